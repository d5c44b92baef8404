#include "mode_table.h"

#include <math.h>
#include <string.h>

double complex dc_wave_number(const double complex *row) {
  double complex number = csqrt(row[DC_SQUARE]);
  return cimag(number) < -1e-6 * cabs(number) ? -number : number;
}

typedef struct {
  dc_mode_source source;
  dc_mode_table *table;
  int room; // of samples
  dc_pool *pool;
  dc_error *error;
} builder;

int dc_sample_above(const dc_mode_table *t, double frequency) {
  int start = 0;
  for (int k = 1; k < t->sample_count; k++)
    if (t->frequencies[k] >= frequency && t->frequencies[k] < t->frequencies[start]) start = k;
  return start;
}

static bool add_sample(builder *b, double frequency) {
  dc_mode_table *t = b->table;
  size_t bytes = (size_t)t->mode_count * t->row_length * sizeof *t->rows;
  if (!b->source.solve(b->source.solver, t, frequency, b->error)) return false;
  if (t->sample_count == b->room) {
    DC_GROW(b->pool, t->frequencies, b->room);
    t->rows = dc_pool_grow(b->pool, t->rows, (size_t)b->room++, bytes);
    if (!dc_pool_ok(b->pool, b->error)) return false;
  }
  t->frequencies[t->sample_count] = frequency;
  memcpy(dc_sample_of(t, t->sample_count++, 0), b->source.rows, bytes);
  return true;
}

// By the last term of Chebyshev's series for each number of a row. A mode that is lost on the way
// is never smooth.
static bool is_smooth(const builder *b, int first, int mode) {
  const dc_mode_table *t = b->table;
  int nodes = b->source.nodes;
  double largest = 0, worst = 0;
  for (size_t k = 0; k < t->row_length; k++) {
    double complex term = 0;
    for (int node = 0; node < nodes; node++) {
      double weight = (node % 2 ? -1.0 : 1.0) / (node == 0 || node == nodes - 1 ? 2 : 1);
      term += weight / (nodes - 1) * dc_sample_of(t, first + node, mode)[k];
    }
    if (k == DC_SQUARE && cabs(term) > b->source.square_tolerance * *b->source.top) return false;
    if (k < b->source.first_unknown) continue;
    largest = fmax(largest, cabs(dc_sample_of(t, first, mode)[k]));
    worst = fmax(worst, cabs(term));
  }
  return worst <= b->source.tolerance * largest;
}

// The band's frequencies from `high` down to `low`.
static bool cover(builder *b, int low, int high) {
  dc_mode_table *t = b->table;
  int first = t->sample_count, nodes = b->source.nodes;
  double middle = (t->band[high] + t->band[low]) / 2, reach = t->band[high] - middle;
  if (high - low < nodes || reach < 1e-12 * middle) {
    for (int f = high; f >= low; f--) {
      t->stencils[f] = (dc_stencil){t->sample_count, 1};
      if (!add_sample(b, t->band[f])) return false;
    }
    return true;
  }
  for (int node = 0; node < nodes; node++)
    if (!add_sample(b, node ? middle + reach * cos(M_PI * node / (nodes - 1)) : t->band[high]))
      return false;
  bool smooth = true;
  for (int mode = 0; smooth && mode < t->mode_count; mode++)
    smooth = is_smooth(b, first, mode);
  for (int f = low; f <= high; f++)
    t->stencils[f] = (dc_stencil){first, nodes};
  if (smooth) return true;
  t->sample_count = first + 1;
  return cover(b, (low + high) / 2 + 1, high) && cover(b, low, (low + high) / 2);
}

bool dc_tabulate_modes(dc_mode_source s, const double *band, int count, dc_pool *pool,
                       dc_mode_table *t, dc_error *error) {
  *t = (dc_mode_table){.mode_count = s.count,
                       .row_length = s.row_length,
                       .band = band,
                       .stencils = DC_NEW(pool, dc_stencil, count)};
  return dc_pool_ok(pool, error) && cover(&(builder){s, t, 0, pool, error}, 0, count - 1);
}

void *dc_kept_copy(dc_pool *pool, const void *items, size_t count, size_t size) {
  void *copy = dc_pool_alloc(pool, count, size);
  return copy ? memcpy(copy, items, count * size) : NULL;
}

void dc_keep_table(dc_mode_table *t, int frequencies, dc_pool *pool) {
  size_t samples = (size_t)t->sample_count;
  t->stencils = dc_kept_copy(pool, t->stencils, (size_t)frequencies, sizeof *t->stencils);
  t->frequencies = dc_kept_copy(pool, t->frequencies, samples, sizeof *t->frequencies);
  t->rows =
      dc_kept_copy(pool, t->rows, samples * (size_t)t->mode_count * t->row_length, sizeof *t->rows);
}

void dc_interpolate_between(const dc_mode_table *t, dc_stencil stencil, int mode, double frequency,
                            size_t length, double complex *row) {
  const double *nodes = t->frequencies + stencil.first;
  memset(row, 0, length * sizeof *row);
  for (int node = 0; node < stencil.count; node++) {
    const double complex *sample = dc_sample_of(t, stencil.first + node, mode);
    double weight = 1;
    for (int other = 0; other < stencil.count; other++)
      if (other != node) weight *= (frequency - nodes[other]) / (nodes[node] - nodes[other]);
    for (size_t k = 0; k < length; k++)
      row[k] += weight * sample[k];
  }
}

void dc_interpolate_mode(const dc_mode_table *t, int mode, int f, size_t length,
                         double complex *row) {
  dc_interpolate_between(t, t->stencils[f], mode, t->band[f], length, row);
}
