#include "matrix_market.h"

#include <stdlib.h>

static int compare_places(const void *left, const void *right) {
  const dc_entry *a = left, *b = right;
  return a->row != b->row ? (a->row > b->row) - (a->row < b->row)
                          : (a->column > b->column) - (a->column < b->column);
}

// Numbers what is kept from 1, and the rest 0. Gives the number kept.
static int64_t renumber(int64_t size, const bool *deleted, int64_t *numbers) {
  int64_t kept = 0;
  for (int64_t k = 0; k < size; k++)
    numbers[k] = deleted && deleted[k] ? 0 : ++kept;
  return kept;
}

// Readers disagree on repeated entries, so they are added up here.
static void add_repeats(dc_triplets *m) {
  qsort(m->entries, (size_t)m->count, sizeof *m->entries, compare_places);
  int64_t count = 0;
  for (const dc_entry *e = m->entries; e < m->entries + m->count; e++)
    if (count && !compare_places(e, &m->entries[count - 1]))
      m->entries[count - 1].value += e->value;
    else
      m->entries[count++] = *e;
  m->count = count;
}

bool dc_write_matrix(dc_folder *folder, const char *name, const dc_triplets *matrix,
                     const bool *deleted_rows, const bool *deleted_columns, dc_error *error) {
  dc_pool pool = {0};
  int64_t *rows = DC_NEW(&pool, int64_t, matrix->rows),
          *columns = DC_NEW(&pool, int64_t, matrix->columns);
  dc_triplets kept = {.entries = DC_NEW(&pool, dc_entry, matrix->count)};
  dc_file file;
  bool ok = dc_pool_ok(&pool, error) && dc_file_open(&file, folder, name, error);
  if (ok) {
    kept.rows = renumber(matrix->rows, deleted_rows, rows);
    kept.columns = renumber(matrix->columns, deleted_columns, columns);
    for (const dc_entry *e = matrix->entries; e < matrix->entries + matrix->count; e++)
      if (rows[e->row] && columns[e->column])
        kept.entries[kept.count++] = (dc_entry){rows[e->row], columns[e->column], e->value};
    add_repeats(&kept);
    fprintf(file.out, "%%%%MatrixMarket matrix coordinate real general\n%lld %lld %lld\n",
            (long long)kept.rows, (long long)kept.columns, (long long)kept.count);
    for (const dc_entry *e = kept.entries; e < kept.entries + kept.count; e++)
      fprintf(file.out, "%lld %lld %.17g\n", (long long)e->row, (long long)e->column, e->value);
    ok = dc_file_close(&file, error);
  }
  dc_pool_free(&pool);
  return ok;
}
