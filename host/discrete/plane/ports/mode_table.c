#include "mode_table.h"

#include <math.h>
#include <string.h>

enum { NODES = 9 }; // Chebyshev's, of a part of the band

#define FINER 1e-3 // for β², whose error grows with the length of a guide, and at a cut-on

typedef struct {
  dc_mode_solver *solver;
  dc_mode_table *table;
  double tolerance;
  int room; // of samples
  dc_pool *pool;
  dc_error *error;
} builder;

// It starts from the nearest sample above, where every mode that it can find is present.
bool dc_solve_modes_at(dc_mode_solver *s, const dc_mode_table *t, double frequency,
                       dc_error *error) {
  int start = 0;
  for (int k = 1; k < t->sample_count; k++)
    if (t->frequencies[k] >= frequency && t->frequencies[k] < t->frequencies[start]) start = k;
  memcpy(s->rows, dc_sample_of(t, start, 0), (size_t)s->count * t->row_length * sizeof *s->rows);
  s->frequency = t->frequencies[start];
  return dc_follow_modes(s, frequency, error);
}

static bool add_sample(builder *b, double frequency) {
  dc_mode_table *t = b->table;
  size_t bytes = (size_t)t->mode_count * t->row_length * sizeof *t->rows;
  if (t->sample_count > 0 && !dc_solve_modes_at(b->solver, t, frequency, b->error)) return false;
  if (t->sample_count == b->room) {
    DC_GROW(b->pool, t->frequencies, b->room);
    t->rows = dc_pool_grow(b->pool, t->rows, (size_t)b->room++, bytes);
    if (!dc_pool_ok(b->pool, b->error)) return false;
  }
  dc_find_slopes(b->solver);
  t->frequencies[t->sample_count] = frequency;
  memcpy(dc_sample_of(t, t->sample_count++, 0), b->solver->rows, bytes);
  return true;
}

// By the last term of Chebyshev's series for each number of a row. A mode that is lost on the way
// is never smooth.
static bool is_smooth(const builder *b, int first, int mode) {
  const dc_mode_table *t = b->table;
  double largest = 0, worst = 0;
  for (size_t k = 0; k < t->row_length; k++) {
    double complex term = 0;
    for (int node = 0; node < NODES; node++) {
      double weight = (node % 2 ? -1.0 : 1.0) / (node == 0 || node == NODES - 1 ? 2 : 1);
      term += weight / (NODES - 1) * dc_sample_of(t, first + node, mode)[k];
    }
    if (k == DC_SQUARE && cabs(term) > FINER * b->tolerance * b->solver->top) return false;
    if (k < DC_UNKNOWNS) continue;
    largest = fmax(largest, cabs(dc_sample_of(t, first, mode)[k]));
    worst = fmax(worst, cabs(term));
  }
  return worst <= b->tolerance * largest;
}

// The band's frequencies from `high` down to `low`.
static bool cover(builder *b, int low, int high) {
  dc_mode_table *t = b->table;
  int first = t->sample_count;
  double middle = (t->band[high] + t->band[low]) / 2, reach = t->band[high] - middle;
  if (high - low < NODES || reach < 1e-12 * middle) {
    for (int f = high; f >= low; f--) {
      t->stencils[f] = (dc_stencil){t->sample_count, 1};
      if (!add_sample(b, t->band[f])) return false;
    }
    return true;
  }
  for (int node = 0; node < NODES; node++)
    if (!add_sample(b, node ? middle + reach * cos(M_PI * node / (NODES - 1)) : t->band[high]))
      return false;
  bool smooth = true;
  for (int mode = 0; smooth && mode < t->mode_count; mode++)
    smooth = is_smooth(b, first, mode);
  for (int f = low; f <= high; f++)
    t->stencils[f] = (dc_stencil){first, NODES};
  if (smooth) return true;
  t->sample_count = first + 1;
  return cover(b, (low + high) / 2 + 1, high) && cover(b, low, (low + high) / 2);
}

bool dc_tabulate_modes(dc_mode_solver *s, const double *band, int count, double tolerance,
                       dc_pool *pool, dc_mode_table *t, dc_error *error) {
  *t = (dc_mode_table){.mode_count = s->count,
                       .row_length = dc_row_length(s->guide),
                       .band = band,
                       .stencils = DC_NEW(pool, dc_stencil, count)};
  return dc_pool_ok(pool, error) &&
         cover(&(builder){s, t, tolerance, 0, pool, error}, 0, count - 1);
}

void dc_interpolate_mode(const dc_mode_table *t, int mode, int f, size_t length,
                         double complex *row) {
  dc_stencil stencil = t->stencils[f];
  const double *nodes = t->frequencies + stencil.first;
  memset(row, 0, length * sizeof *row);
  for (int node = 0; node < stencil.count; node++) {
    const double complex *sample = dc_sample_of(t, stencil.first + node, mode);
    double weight = 1;
    for (int other = 0; other < stencil.count; other++)
      if (other != node) weight *= (t->band[f] - nodes[other]) / (nodes[node] - nodes[other]);
    for (size_t k = 0; k < length; k++)
      row[k] += weight * sample[k];
  }
}
