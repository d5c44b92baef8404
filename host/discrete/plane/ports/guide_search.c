// Arnoldi's method on (stiffness - shift × mass)⁻¹ mass gives rough values of β² on both sides of
// the shift, so it finds a plasmon too, which is slower than any plane wave. Each is then refined.
#include "guide_search.h"

#include "dense.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// By the half wavelengths that the section holds.
static int estimate_count(const dc_guide *g, double frequency) {
  double phase = 0;
  for (const dc_guide_element *e = g->elements + g->first_inside; e < g->elements + g->end_inside;
       e++)
    phase += (e->to - e->from) *
             sqrt(fmax(0, dc_plane_square(e, 0, frequency)) * e->across[0] / e->along[0]);
  return (int)ceil(phase / M_PI);
}

static bool has_metal(const dc_guide *g, double frequency) {
  for (const dc_guide_element *e = g->elements; e < g->elements + g->element_count; e++)
    if (e->along[0] + creal(dc_added_weight(e->medium, DC_VECTOR, frequency)) < 0) return true;
  return false;
}

static bool is_lossless(const dc_mode_solver *s) {
  for (int k = 0; k < s->size; k++) {
    size_t diagonal = dc_band_entry(s->width, k, k);
    if (cimag(s->stiffness[diagonal]) != 0 || cimag(s->mass[diagonal]) != 0) return false;
  }
  return true;
}

// Makes x a unit vector at right angles to the first `count` of the basis, and adds its parts along
// them, and then its length, to `parts`. The product is weighed by the diagonal of the mass.
static void extend_basis(const dc_mode_solver *s, const double *weights, double complex *basis,
                         int count, double complex *parts) {
  enum { PASSES = 2 };
  double complex *x = basis + (size_t)count * (size_t)s->size;
  for (int j = 0; j < PASSES * count; j++) {
    const double complex *v = basis + (size_t)(j % count) * (size_t)s->size;
    double complex part = 0;
    for (int k = 0; k < s->size; k++)
      part += weights[k] * conj(v[k]) * x[k];
    for (int k = 0; k < s->size; k++)
      x[k] -= part * v[k];
    parts[j % count] += part;
  }
  double square = 0;
  for (int k = 0; k < s->size; k++)
    square += weights[k] * creal(conj(x[k]) * x[k]);
  for (int k = 0; square > 0 && k < s->size; k++)
    x[k] /= sqrt(square);
  parts[count] = sqrt(square);
}

static int by_descending_square(const void *a, const void *b) {
  double first = creal(*(const double complex *)a), second = creal(*(const double complex *)b);
  return (first < second) - (first > second);
}

static bool guess_squares(const dc_mode_solver *s, int count, double complex *squares,
                          dc_pool *pool, dc_error *error) {
  size_t size = (size_t)s->size, n = (size_t)count;
  double shift = (has_metal(s->guide, s->frequency) ? 1.5 : 1.0001) * s->top,
         *weights = DC_NEW(pool, double, size);
  double complex *basis = DC_NEW(pool, double complex, (n + 1) * size),
                 *projection = DC_NEW(pool, double complex, n *n),
                 *parts = DC_NEW(pool, double complex, n + 1);
  if (!dc_pool_ok(pool, error) || !dc_factor_shifted(s, shift, error)) return false;
  for (int k = 0; k < s->size; k++) {
    weights[k] = cabs(s->mass[dc_band_entry(s->width, k, k)]);
    basis[k] = weights[k] > 0 ? sin((double)k * k + 1) / sqrt(weights[k]) : 0;
  }
  extend_basis(s, weights, basis, 0, parts);
  for (size_t j = 0; j < n; j++) {
    dc_apply_shifted(s, memcpy(basis + (j + 1) * size, basis + j * size, size * sizeof *basis));
    memset(parts, 0, n * sizeof *parts);
    extend_basis(s, weights, basis, (int)j + 1, parts);
    memcpy(projection + j * n, parts, n * sizeof *parts);
  }
  if (!dc_complex_eigenvalues(count, projection, squares, error)) return false;
  // A guess is cut to single precision, so that its last bits, which are LAPACK's, do not count.
  bool real = is_lossless(s);
  for (int k = 0; k < count; k++) {
    double complex square = squares[k] == 0 ? -(double)INFINITY : (shift + 1 / squares[k]) / s->top;
    squares[k] = s->top * (double complex)(float complex)(real ? creal(square) : square);
  }
  qsort(squares, n, sizeof *squares, by_descending_square);
  return true;
}

// Where a weight changes its sign, the elements have modes of their own, which are as short as the
// elements allow.
static bool is_resolved(const dc_guide *g, const double complex *row) {
  const double most_radians = 12; // that an element holds
  double largest = 0, length = 0;
  for (int k = 0; k < g->element_count; k++)
    for (int shape = 0; shape <= DC_GUIDE_DEGREE; shape += DC_GUIDE_DEGREE) {
      double value = cabs(row[DC_UNKNOWNS + dc_guide_unknown(g, k, shape)]);
      if (value > largest) length = 0;
      if (value >= largest) length = fmax(length, g->elements[k].to - g->elements[k].from);
      largest = fmax(largest, value);
    }
  return cabs(dc_wave_number(row)) * length < most_radians;
}

// Of lobes that are about as large, the first decides the sign.
static void choose_sign(const dc_guide *g, double complex *row) {
  enum { SAMPLES = 12 };
  double complex scale = 1 / csqrt(dc_wave_number(row)), value = 0;
  double largest = 0;
  for (int pass = 0; pass < 2; pass++)
    for (int k = SAMPLES * g->first_inside;
         k < SAMPLES * g->end_inside && !(pass && cabs(value) >= 0.99 * largest); k++) {
      const dc_guide_element *e = &g->elements[k / SAMPLES];
      double s = e->from + (e->to - e->from) * (k % SAMPLES) / (SAMPLES - 1);
      dc_guide_place place = dc_place_in_guide(g, k / SAMPLES, s);
      double complex here = scale * dc_value_at(&place, row + DC_UNKNOWNS);
      if (g->axis.scaled == DC_SCALAR) here *= dc_guide_factor(g, s); // the physical field
      largest = fmax(largest, cabs(here));
      if (pass) value = here;
    }
  for (size_t k = DC_UNKNOWNS; creal(value) < 0 && k < dc_row_length(g); k++)
    row[k] *= -1;
}

static double least_square(const dc_mode_solver *s) {
  const dc_guide *g = s->guide;
  double least = -s->top;
  for (int end = 0; end < 2; end++)
    if (dc_is_open(g, end))
      least = fmax(fmax(least, 0),
                   dc_plane_square(&g->elements[end ? g->element_count - 1 : 0], 0, s->frequency));
  return least;
}

// Arnoldi's method sees a periodic section's pair of equal modes as one, so each guess serves
// twice. A guess whose mode is taken gives some other one, which does no harm.
static bool refine_guesses(dc_mode_solver *s, const double complex *guesses, int count,
                           dc_error *error) {
  int tries = s->guide->periodic ? 2 : 1;
  double least = least_square(s);
  bool metal = has_metal(s->guide, s->frequency);
  for (int k = 0; k < tries * count && creal(guesses[k / tries]) > least && s->count < count; k++) {
    const double complex *row = dc_row_of(s, s->count);
    if (!dc_mode_near(s, s->count, guesses[k / tries], error)) return false;
    if (creal(row[DC_SQUARE]) > least && dc_is_bound(s, s->count) &&
        (!metal || creal(row[DC_SQUARE]) < s->top || is_resolved(s->guide, row)))
      s->count++;
  }
  return true;
}

bool dc_search_modes(dc_mode_solver *s, const dc_guide *g, double frequency, dc_pool *pool,
                     dc_error *error) {
  enum { LEAST_STEPS = 30, STEPS_A_MODE = 5, STEPS_FOR_PLASMONS = 50 };
  int steps = LEAST_STEPS + STEPS_A_MODE * estimate_count(g, frequency) +
              (has_metal(g, frequency) ? STEPS_FOR_PLASMONS : 0);
  steps = (int)fmin(steps, dc_guide_size(g) - 2);
  double complex *guesses = DC_NEW(pool, double complex, steps);
  if (!dc_open_solver(s, g, steps, pool, error)) return false;
  dc_set_frequency(s, frequency);
  if (!guess_squares(s, steps, guesses, pool, error)) return false;
  if (!refine_guesses(s, guesses, steps, error)) return false;
  qsort(s->rows, (size_t)s->count, dc_row_length(g) * sizeof *s->rows, by_descending_square);
  if (!dc_refine_modes(s, error)) return false;
  for (int mode = 0; mode < s->count; mode++)
    choose_sign(g, dc_row_of(s, mode));
  return true;
}
