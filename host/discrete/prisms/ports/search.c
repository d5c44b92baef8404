#include "search.h"

#include "solve/modes/krylov.h"

#include <stdlib.h>
#include <string.h>

// A shift keeps this far above the first mode, in units of `top`.
#define CLEARANCE 0.01

// The modes near a shift, by descending β².
typedef struct {
  const dc_section_equations *e;
  size_t size, length; // of a shape, and of a row
  int count;
  double complex *rows, *work;
} finding;

static double complex *row_of(const finding *f, int mode) {
  return f->rows + (size_t)mode * f->length;
}
static double complex *x_of(const finding *f, int mode) {
  return row_of(f, mode) + DC_SHAPES;
}
static double complex *y_of(const finding *f, int mode) {
  return x_of(f, mode) + f->size;
}

static double share_at(const dc_port_section *s, const double complex *row, int32_t k) {
  return dc_site_area(s, s->site_of[k]) * cabs(row[DC_SHAPES + k] * row[DC_SHAPES + s->size + k]);
}

static bool lies_beyond(const dc_port_section *s, int32_t k, int axis, int end, int node) {
  int own = dc_node_of_site(s, s->site_of[k], axis);
  return end ? own > node : own < node;
}

double dc_share_beyond(const dc_port_section *s, const double complex *row, int axis, int end,
                       int node) {
  double sum = 0;
  for (int32_t k = 0; k < s->size; k++)
    if (lies_beyond(s, k, axis, end, node)) sum += share_at(s, row, k);
  return sum;
}

double dc_share_outside(const dc_port_section *s, const double complex *row) {
  double sum = 0;
  for (int32_t k = 0; k < s->size; k++) {
    bool outside = false;
    for (int m = 0; m < 4; m++)
      outside |= lies_beyond(s, k, m / 2, m % 2, dc_aperture_node(s, m / 2, m % 2));
    if (outside) sum += share_at(s, row, k);
  }
  return sum;
}

// The search's vectors are scaled by the roots of the areas.
static void solve_for(const finding *f, const double *vector, double complex *x) {
  for (size_t k = 0; k < f->size; k++)
    x[k] = dc_row_get(dc_row_shape_for(f->size, 2), vector, k) * (1 / sqrt(f->e->areas[k]));
  dc_solve_equations(f->e, x);
}

static void apply_inverse(void *context, const double *in, double *out) {
  const finding *f = context;
  solve_for(f, in, f->work);
  for (size_t k = 0; k < f->size; k++)
    dc_row_set(dc_row_shape_for(f->size, 2), out, k, f->work[k] * sqrt(f->e->areas[k]));
}

static double distance_from_shift(const void *context, dc_complex value) {
  (void)context;
  return 1 / cabs(value);
}

static int by_descending_square(const void *a, const void *b) {
  double first = creal(*(const double complex *)a), second = creal(*(const double complex *)b);
  return (first < second) - (first > second);
}

// Jacobi's rotation, for two products at once: the power and the precedence.
static void part_pair(const finding *f, int i, int j) {
  const int pairs[3][2] = {{i, i}, {j, j}, {i, j}};
  double complex power[3], order[3];
  for (int k = 0; k < 3; k++) {
    power[k] = dc_section_product(f->e, x_of(f, pairs[k][0]), y_of(f, pairs[k][1]));
    order[k] = dc_precedence(f->e, x_of(f, pairs[k][0]), x_of(f, pairs[k][1]));
  }
  double complex a = order[0] * power[2] - power[0] * order[2],
                 b = order[1] * power[2] - power[1] * order[2],
                 half = (order[0] * power[1] - order[1] * power[0]) / 2,
                 root = csqrt(half * half + a * b),
                 divisor = cabs(half + root) > cabs(half - root) ? half + root : half - root;
  if (divisor == 0) return;
  a /= divisor;
  b /= divisor;
  double complex *u = x_of(f, i), *v = x_of(f, j);
  for (size_t k = 0; k < 2 * f->size; k++) {
    double complex turned = u[k] - a * v[k];
    v[k] += b * u[k];
    u[k] = turned;
  }
}

// Modes of about the same β may come in any mixture and order. This makes them the same at every
// port and frequency. Until a mode is settled, its β² serves to sort it.
static void part_equals(const finding *f, int first, int end) {
  enum { SWEEPS = 4 };
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int i = first; i < end; i++)
      for (int j = i + 1; j < end; j++)
        part_pair(f, i, j);
  for (int k = first; k < end; k++)
    row_of(f, k)[DC_SQUARE] = cabs(dc_precedence(f->e, x_of(f, k), x_of(f, k)) /
                                   dc_section_product(f->e, x_of(f, k), x_of(f, k)));
  qsort(row_of(f, first), (size_t)(end - first), f->length * sizeof *f->rows, by_descending_square);
}

// Rayleigh's quotient, in which y is the left eigenvector.
static double complex square_of(const dc_section_equations *e, const double complex *row,
                                double complex *work) {
  dc_apply_equations(e, row + DC_SHAPES, work);
  return dc_section_product(e, row + DC_SHAPES + e->section->size, work);
}

static void settle(const finding *f, int mode) {
  double complex *row = row_of(f, mode), *x = x_of(f, mode), *y = y_of(f, mode),
                 scale = 1 / csqrt(dc_section_product(f->e, x, x)),
                 product = scale * dc_section_product(f->e, x, y), inverse = 1 / product;
  row[DC_ADMITTANCE] = scale * product;
  for (size_t k = 0; k < f->size; k++) {
    x[k] *= scale;
    y[k] *= inverse;
  }
  row[DC_SQUARE] = square_of(f->e, row, f->work);
  if (f->e->is_lossless && fabs(cimag(row[DC_SQUARE])) < 1e-6 * f->e->top)
    for (size_t k = 0; k < f->length; k++)
      row[k] = creal(row[k]);
}

// Up to so many within `reach` of the shift at which the equations are factored, and their equals.
// One more solve takes the last roughness out of each.
static bool find_modes(const dc_section_solver *s, int count, double reach, dc_pool *pool,
                       finding *f, dc_error *error) {
  const dc_section_equations *e = &s->equations;
  double equal = 0.05 * fmin(s->accuracy, DC_USUAL_ACCURACY) * e->top;
  *f = (finding){e, (size_t)e->section->size, dc_section_row_length(e->section),
                 .work = DC_NEW(pool, double complex, e->section->size)};
  dc_wanted wanted = {distance_from_shift, .count = count, .limit = reach, .tie = 0.01,
                      .tolerance = 1e-8};
  dc_eigenpairs pairs;
  if (!dc_pool_ok(pool, error) ||
      !dc_find_eigenpairs(&(dc_linear_map){f->size, apply_inverse, f, 1}, &wanted, pool, &pairs,
                          error))
    return false;
  f->count = pairs.count;
  f->rows = DC_NEW(pool, double complex, (size_t)f->count * f->length);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < f->count; k++) {
    row_of(f, k)[DC_SQUARE] = e->shift + 1 / pairs.values[k];
    solve_for(f, pairs.vectors + (size_t)k * dc_row_size(dc_row_shape_for(f->size, 2)), x_of(f, k));
    dc_find_partner(e, x_of(f, k), y_of(f, k));
  }
  qsort(f->rows, (size_t)f->count, f->length * sizeof *f->rows, by_descending_square);
  for (int first = 0, end = 1; first < f->count; first = end++) {
    while (end < f->count && cabs(row_of(f, end)[DC_SQUARE] - row_of(f, first)[DC_SQUARE]) < equal)
      end++;
    if (end > first + 1) part_equals(f, first, end);
  }
  for (int k = 0; k < f->count; k++)
    settle(f, k);
  return true;
}

// A line of two conductors has a mode at the very β of its cladding.
static double least_square(const dc_section_equations *e) {
  return e->is_open ? (1 - 1e-6) * e->least : -e->top;
}

// The walls beyond the open ends have modes too, in a slab that goes on there.
static bool is_guided(const dc_section_equations *e, const double complex *row) {
  return !e->is_open ||
         (creal(row[DC_SQUARE]) > least_square(e) && dc_share_outside(e->section, row) < 0.5);
}

static void reverse(const dc_port_section *s, double complex *row) {
  for (size_t k = DC_SHAPES; k < dc_section_row_length(s); k++)
    row[k] *= -1;
}

// The main component decides, and of its lobes that are about as large, the first. The other
// component may be larger in the corners of a core.
static void choose_sign(const dc_section_equations *e, double complex *row) {
  const dc_port_section *s = e->section;
  const double complex *x = row + DC_SHAPES;
  double sums[2] = {0, 0}, largest[2] = {0, 0};
  for (int32_t k = 0; k < s->size; k++) {
    int component = dc_node_of_site(s, s->site_of[k], DC_UP) % 2;
    sums[component] += e->areas[k] * pow(cabs(x[k]), 2);
    largest[component] = fmax(largest[component], cabs(x[k]));
  }
  int main = sums[1] > 1.1 * sums[0];
  for (int32_t k = 0; k < s->size; k++)
    if (dc_node_of_site(s, s->site_of[k], DC_UP) % 2 == main && cabs(x[k]) > 0.8 * largest[main]) {
      if (creal(x[k] * dc_mode_scale(row, e->frequency)) < 0) reverse(s, row);
      return;
    }
}

// A plasmon is slower than any plane wave.
bool dc_search_section(dc_section_solver *s, double frequency, int most, dc_pool *pool,
                       dc_error *error) {
  dc_section_equations *e = &s->equations;
  s->count = 0;
  dc_tune_equations(e, frequency);
  if (e->top == 0) return true;
  double shift = (e->has_metal ? 1.5 : 1 + CLEARANCE) * e->top;
  finding f;
  if (!dc_factor_equations(e, shift, error)) return false;
  if (!find_modes(s, most, shift - least_square(e), pool, &f, error)) return false;
  s->rows = f.rows;
  for (; s->count < f.count && s->count < most && is_guided(e, row_of(&f, s->count)); s->count++)
    choose_sign(e, row_of(&f, s->count));
  return true;
}

// Takes the mode that is most like an earlier one out of the finding, if they overlap by so much.
static bool take_match(const finding *f, const double complex *earlier, double least,
                       double complex *row) {
  int best = -1;
  bool reversed = false;
  for (int k = 0; k < f->count; k++) {
    if (row_of(f, k)[DC_SQUARE] == 0) continue;
    double complex forth = dc_section_product(f->e, earlier + DC_SHAPES, y_of(f, k)),
                   back = dc_section_product(f->e, earlier + DC_SHAPES + f->size, x_of(f, k));
    if (!(cabs(forth * back) > least)) continue;
    least = cabs(forth * back);
    reversed = creal(back) < 0;
    best = k;
  }
  if (best < 0) return false;
  if (reversed) reverse(f->e->section, row_of(f, best));
  if (is_guided(f->e, row_of(f, best))) memcpy(row, row_of(f, best), f->length * sizeof *row);
  row_of(f, best)[DC_SQUARE] = 0;
  return true;
}

// Other modes may have come between the wanted ones, and then a second search takes more.
static bool match_modes(dc_section_solver *s, const double complex *earlier, dc_pool *pool,
                        dc_error *error) {
  const dc_section_equations *e = &s->equations;
  size_t length = dc_section_row_length(e->section);
  double reach = e->is_open ? e->shift - least_square(e) : (double)INFINITY;
  for (int round = 0;; round++) {
    finding f;
    bool has_all = true;
    if (!find_modes(s, round ? 2 * s->count + 4 : s->count, reach, pool, &f, error)) return false;
    for (size_t at = 0; at < (size_t)s->count * length; at += length) {
      memset(s->rows + at, 0, length * sizeof *s->rows);
      if (earlier[at + DC_SQUARE] != 0)
        has_all &= take_match(&f, earlier + at, round ? 0.1 : 0.5, s->rows + at);
    }
    if (has_all || round) return true;
  }
}

// An index falls with the frequency, so the earlier one gives a shift just above the first mode.
bool dc_follow_section(dc_section_solver *s, const dc_mode_table *table, int first,
                       double frequency, dc_error *error) {
  dc_section_equations *e = &s->equations;
  int start = dc_sample_above(table, frequency);
  dc_tune_equations(e, frequency);
  double square = e->is_open ? e->least : -(double)INFINITY;
  for (int mode = first; mode < first + s->count; mode++)
    square = fmax(square, creal(dc_sample_of(table, start, mode)[DC_SQUARE]) *
                              pow(frequency / table->frequencies[start], 2));
  dc_pool pool = {0};
  bool ok = dc_factor_equations(e, square + CLEARANCE * e->top, error) &&
            match_modes(s, dc_sample_of(table, start, first), &pool, error);
  dc_pool_free(&pool);
  return ok;
}

// Rayleigh's quotient is stationary, so a mode's present shape serves on both sides.
static bool solve_sample(void *solver, const dc_mode_table *table, double frequency,
                         dc_error *error) {
  dc_section_solver *s = solver;
  dc_section_equations *e = &s->equations;
  if (table->sample_count > 0 && !dc_follow_section(s, table, 0, frequency, error)) return false;
  dc_pool pool = {0};
  double complex *work = DC_NEW(&pool, double complex, e->section->size);
  if (!dc_pool_ok(&pool, error)) return false;
  double change = 1e-4 * frequency;
  for (int side = -1; side <= 1; side += 2) {
    dc_tune_equations(e, frequency + side * change);
    for (int mode = 0; mode < s->count; mode++) {
      double complex *row = s->rows + (size_t)mode * table->row_length;
      row[DC_SQUARE_SLOPE] += side * square_of(e, row, work) / (2 * change);
    }
  }
  dc_pool_free(&pool);
  return true;
}

dc_mode_source dc_source_of_section(dc_section_solver *s, const dc_frequency_band *band) {
  const double narrow = 1.15; // a ratio of frequencies over which five nodes usually do
  double accuracy = fmax(1e-5, s->accuracy);
  return (dc_mode_source){.solver = s,
                          .solve = solve_sample,
                          .rows = s->rows,
                          .top = &s->equations.top,
                          .count = s->count,
                          .row_length = dc_section_row_length(s->equations.section),
                          .first_unknown = DC_SHAPES,
                          .nodes = band->high < narrow * band->low ? 5 : 9,
                          .tolerance = 0.1 * accuracy,
                          .square_tolerance = 0.003 * accuracy};
}
