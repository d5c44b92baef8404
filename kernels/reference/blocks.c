#include "blocks.h"

void dc_triplets_add(dc_triplets *matrix, dc_pool *pool, int64_t row, int64_t column,
                     double value) {
  if (pool->refused == 0 && DC_GROW(pool, matrix->entries, matrix->count))
    matrix->entries[matrix->count++] = (dc_entry){row, column, value};
}

int64_t dc_set_find(int64_t *parent, int64_t k) {
  while (parent[k] != k)
    k = parent[k] = parent[parent[k]];
  return k;
}

void dc_set_join(int64_t *parent, int64_t a, int64_t b) {
  a = dc_set_find(parent, a);
  b = dc_set_find(parent, b);
  parent[a > b ? a : b] = a > b ? b : a;
}

static bool is_kept(const dc_entry *entry, const bool *deleted) {
  return !deleted || (!deleted[entry->row] && !deleted[entry->column]);
}

// Gives each unknown its block and its place in that, and counts the blocks' sizes and values.
static void number_blocks(const dc_triplets *matrix, const bool *deleted, int64_t *parent,
                          int64_t *block, int64_t *place, dc_blocks *blocks) {
  for (int64_t k = 0; k < blocks->size; k++)
    parent[k] = k;
  for (int64_t e = 0; e < matrix->count; e++)
    if (is_kept(&matrix->entries[e], deleted))
      dc_set_join(parent, matrix->entries[e].row, matrix->entries[e].column);
  for (int64_t k = 0; k < blocks->size; k++) {
    if (deleted && deleted[k]) continue;
    int64_t root = dc_set_find(parent, k);
    block[k] = root == k ? blocks->count++ : block[root];
    place[k] = blocks->first[block[k] + 1]++;
  }
  for (int64_t b = 0; b < blocks->count; b++) {
    blocks->first_value[b + 1] =
        blocks->first_value[b] + blocks->first[b + 1] * blocks->first[b + 1];
    blocks->first[b + 1] += blocks->first[b];
  }
  for (int64_t k = 0; k < blocks->size; k++)
    if (!deleted || !deleted[k]) blocks->members[blocks->first[block[k]] + place[k]] = k;
}

bool dc_blocks_build(const dc_triplets *matrix, const bool *deleted, dc_pool *pool,
                     dc_blocks *blocks, dc_error *error) {
  dc_pool scratch = {0};
  int64_t size = matrix->rows;
  int64_t *parent = DC_NEW(&scratch, int64_t, size), *block = DC_NEW(&scratch, int64_t, size),
          *place = DC_NEW(&scratch, int64_t, size);
  *blocks = (dc_blocks){.size = size,
                        .first = DC_NEW(pool, int64_t, size + 1),
                        .members = DC_NEW(pool, int64_t, size),
                        .first_value = DC_NEW(pool, int64_t, size + 1)};
  bool ok = dc_pool_ok(&scratch, error) && dc_pool_ok(pool, error);
  if (ok) {
    number_blocks(matrix, deleted, parent, block, place, blocks);
    blocks->values = DC_NEW(pool, double, blocks->first_value[blocks->count]);
    ok = dc_pool_ok(pool, error);
  }
  for (int64_t e = 0; ok && e < matrix->count; e++) {
    const dc_entry *entry = &matrix->entries[e];
    if (!is_kept(entry, deleted)) continue;
    int64_t b = block[entry->row], n = blocks->first[b + 1] - blocks->first[b];
    blocks->values[blocks->first_value[b] + place[entry->row] * n + place[entry->column]] +=
        entry->value;
  }
  dc_pool_free(&scratch);
  return ok;
}

// Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix.
static void invert(double *a, int64_t n) {
  for (int64_t k = 0; k < n; k++) {
    double *pivot_row = a + k * n, scale = 1 / pivot_row[k];
    pivot_row[k] = 1;
    for (int64_t j = 0; j < n; j++)
      pivot_row[j] *= scale;
    for (int64_t i = 0; i < n; i++) {
      double *row = a + i * n, factor = row[k];
      if (i == k || factor == 0) continue;
      row[k] = 0;
#pragma omp simd
      for (int64_t j = 0; j < n; j++)
        row[j] -= factor * pivot_row[j];
    }
  }
}

void dc_blocks_invert(dc_blocks *blocks) {
  for (int64_t b = 0; b < blocks->count; b++)
    invert(blocks->values + blocks->first_value[b], blocks->first[b + 1] - blocks->first[b]);
}

void dc_blocks_apply(const dc_blocks *blocks, double scale, const double *x, double *y) {
  const double *value = blocks->values;
  for (int64_t b = 0; b < blocks->count; b++)
    for (int64_t i = blocks->first[b]; i < blocks->first[b + 1]; i++) {
      double sum = 0;
      for (int64_t j = blocks->first[b]; j < blocks->first[b + 1]; j++)
        sum += *value++ * x[blocks->members[j]];
      y[blocks->members[i]] += scale * sum;
    }
}

void dc_blocks_list(const dc_blocks *blocks, dc_pool *pool, dc_triplets *matrix) {
  *matrix = (dc_triplets){.rows = blocks->size, .columns = blocks->size};
  const double *value = blocks->values;
  for (int64_t b = 0; b < blocks->count; b++)
    for (int64_t i = blocks->first[b]; i < blocks->first[b + 1]; i++)
      for (int64_t j = blocks->first[b]; j < blocks->first[b + 1]; j++)
        dc_triplets_add(matrix, pool, blocks->members[i], blocks->members[j], *value++);
}
