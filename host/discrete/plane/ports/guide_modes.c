#include "guide_modes.h"

#include "dense.h"

#include <math.h>
#include <string.h>

double dc_power_beyond(const dc_guide *g, const double complex *row, double frequency, int end,
                       double distance) {
  if (!dc_is_open(g, end) || row[DC_SQUARE] == 0) return 0;
  const dc_guide_element *e = &g->elements[end ? g->end_inside : 0];
  double complex
      h = row[DC_UNKNOWNS + dc_guide_unknown(g, end ? g->end_inside : g->first_inside, 0)],
      added = dc_added_weight(e->medium, DC_VECTOR, frequency);
  double decay = creal(csqrt((row[DC_SQUARE] - dc_plane_square(e, 0, frequency)) *
                             (e->across[0] + added) / (e->along[0] + added)));
  double factor = dc_guide_factor(g, end ? e->from : g->elements[g->first_inside].from);
  return fmin(1, factor * cabs(h * h / (e->along[0] + added)) * exp(-2 * decay * distance) /
                     (2 * decay));
}

static size_t band_size(const dc_mode_solver *s) {
  return (size_t)s->size * (size_t)(3 * s->width + 1);
}

bool dc_open_solver(dc_mode_solver *s, const dc_guide *g, int room, dc_pool *pool,
                    dc_error *error) {
  *s = (dc_mode_solver){.guide = g, .size = dc_guide_size(g), .width = dc_guide_width(g)};
  size_t numbers = (size_t)room * dc_row_length(g);
  s->rows = DC_NEW(pool, double complex, numbers);
  s->earlier = DC_NEW(pool, double complex, numbers);
  s->weighted = DC_NEW(pool, double complex, numbers);
  s->stiffness = DC_NEW(pool, double complex, band_size(s));
  s->mass = DC_NEW(pool, double complex, band_size(s));
  s->factors = DC_NEW(pool, double complex, band_size(s));
  s->work = DC_NEW(pool, double complex, s->size);
  s->pivots = DC_NEW(pool, int, s->size);
  return dc_pool_ok(pool, error);
}

void dc_set_frequency(dc_mode_solver *s, double frequency) {
  const dc_guide *g = s->guide;
  s->frequency = frequency;
  s->top = 1e-6 / pow(g->elements[g->element_count - 1].to - g->elements[0].from, 2);
  for (int k = 0; k < g->element_count * DC_GUIDE_POINTS; k++)
    s->top = fmax(
        s->top, dc_plane_square(&g->elements[k / DC_GUIDE_POINTS], k % DC_GUIDE_POINTS, frequency));
  dc_assemble_guide(g, frequency, s->stiffness, s->mass);
}

static void multiply(const dc_mode_solver *s, const double complex *matrix, const double complex *x,
                     double complex *product) {
  for (int i = 0; i < s->size; i++) {
    double complex sum = 0;
    for (int j = i > s->width ? i - s->width : 0; j <= i + s->width && j < s->size; j++)
      sum += matrix[dc_band_entry(s->width, j, i)] * x[j];
    product[i] = sum;
  }
}

// The matrices are symmetric even with losses, so there are no conjugates.
static double complex dot(const dc_mode_solver *s, const double complex *x,
                          const double complex *y) {
  double complex sum = 0;
  for (int k = 0; k < s->size; k++)
    sum += x[k] * y[k];
  return sum;
}

static double complex form(const dc_mode_solver *s, const double complex *matrix,
                           const double complex *x) {
  multiply(s, matrix, x, s->work);
  return dot(s, x, s->work);
}

static double complex *unknowns_of(const dc_mode_solver *s, int mode) {
  return dc_row_of(s, mode) + DC_UNKNOWNS;
}

static double complex *weighted_of(const dc_mode_solver *s, int mode) {
  return s->weighted + (size_t)mode * (size_t)s->size;
}

bool dc_factor_shifted(const dc_mode_solver *s, double complex shift, dc_error *error) {
  for (size_t entry = 0; entry < band_size(s); entry++)
    s->factors[entry] = s->stiffness[entry] - shift * s->mass[entry];
  return dc_factor_banded(s->size, s->width, s->factors, s->pivots, error);
}

void dc_apply_shifted(const dc_mode_solver *s, double complex *x) {
  multiply(s, s->mass, x, s->work);
  dc_solve_banded(s->size, s->width, s->factors, s->pivots, s->work);
  memcpy(x, s->work, (size_t)s->size * sizeof *x);
}

// Takes away the modes before it, scales it, and gives it its Rayleigh quotient.
static void settle(const dc_mode_solver *s, int mode) {
  double complex *x = unknowns_of(s, mode), *weighted = weighted_of(s, mode);
  for (int other = 0; other < mode; other++) {
    double complex along = dot(s, x, weighted_of(s, other)), *v = unknowns_of(s, other);
    for (int k = 0; k < s->size; k++)
      x[k] -= along * v[k];
  }
  multiply(s, s->mass, x, weighted);
  double complex scale = 1 / csqrt(dot(s, x, weighted));
  for (int k = 0; k < s->size; k++) {
    x[k] *= scale;
    weighted[k] *= scale;
  }
  dc_row_of(s, mode)[DC_SQUARE] = form(s, s->stiffness, x);
}

// A shift keeps this far from its eigenvalue, in units of `top`, so that the matrix is regular.
#define CLEARANCE 1e-9

// Rayleigh's quotient iteration, from a mode that is settled.
static bool refine(const dc_mode_solver *s, int mode, dc_error *error) {
  enum { MOST_ITERATIONS = 20 };
  double complex *row = dc_row_of(s, mode);
  for (int k = 0; k < MOST_ITERATIONS; k++) {
    double complex before = row[DC_SQUARE];
    if (!dc_factor_shifted(s, before + CLEARANCE * s->top, error)) return false;
    dc_apply_shifted(s, row + DC_UNKNOWNS);
    settle(s, mode);
    if (cabs(row[DC_SQUARE] - before) < CLEARANCE * fmax(s->top, cabs(before))) break;
  }
  return true;
}

bool dc_mode_near(const dc_mode_solver *s, int mode, double complex square, dc_error *error) {
  enum { ITERATIONS = 3 };
  double complex *x = unknowns_of(s, mode);
  if (!dc_factor_shifted(s, square + CLEARANCE * s->top, error)) return false;
  for (int k = 0; k < s->size; k++)
    x[k] = sin((double)k * k + mode * k + 1);
  for (int k = 0; k < ITERATIONS; k++) {
    dc_apply_shifted(s, x);
    settle(s, mode);
  }
  return refine(s, mode, error);
}

bool dc_is_bound(const dc_mode_solver *s, int mode) {
  const dc_guide *g = s->guide;
  for (int end = 0; end < 2; end++) {
    double plane = dc_plane_square(&g->elements[end ? g->element_count - 1 : 0], 0, s->frequency);
    if (dc_is_open(g, end) && !(creal(dc_row_of(s, mode)[DC_SQUARE]) > fmax(0, plane) * (1 + 1e-9)))
      return false;
  }
  return true;
}

// Between periodic walls, two modes may have the same β. This makes them a cosine and a sine.
static void turn_pairs(const dc_mode_solver *s) {
  const double equal = 1e-6; // in units of `top`; the elements part a pair by less
  for (int mode = 0; s->guide->periodic && mode + 1 < s->count; mode++) {
    double complex *first = unknowns_of(s, mode), *second = unknowns_of(s, mode + 1);
    if (cabs(dc_row_of(s, mode)[DC_SQUARE] - dc_row_of(s, mode + 1)[DC_SQUARE]) > equal * s->top)
      continue;
    double complex length = csqrt(first[0] * first[0] + second[0] * second[0]);
    if (length == 0) continue;
    double complex cosine = first[0] / length, sine = second[0] / length;
    for (int k = 0; k < s->size; k++) {
      double complex turned = cosine * first[k] + sine * second[k];
      second[k] = cosine * second[k] - sine * first[k];
      first[k] = turned;
    }
    settle(s, mode);
    settle(s, mode + 1);
  }
}

static void lose_mode(const dc_mode_solver *s, int mode) {
  memset(dc_row_of(s, mode), 0, dc_row_length(s->guide) * sizeof *s->rows);
  memset(weighted_of(s, mode), 0, (size_t)s->size * sizeof *s->weighted);
}

bool dc_refine_modes(const dc_mode_solver *s, dc_error *error) {
  for (int mode = 0; mode < s->count; mode++) {
    bool present = dc_row_of(s, mode)[DC_SQUARE] != 0;
    if (present) settle(s, mode);
    if (present && !refine(s, mode, error)) return false;
    if (!present || !dc_is_bound(s, mode)) lose_mode(s, mode);
  }
  turn_pairs(s);
  return true;
}

// Gives the least overlap of a mode with what it was.
static bool take_step(dc_mode_solver *s, double frequency, double *likeness, dc_error *error) {
  size_t length = dc_row_length(s->guide);
  dc_set_frequency(s, frequency);
  if (!dc_refine_modes(s, error)) return false;
  *likeness = 1;
  for (int mode = 0; mode < s->count; mode++) {
    const double complex *earlier = s->earlier + (size_t)mode * length;
    if (earlier[DC_SQUARE] == 0) continue;
    double overlap = creal(dot(s, earlier + DC_UNKNOWNS, weighted_of(s, mode)) /
                           csqrt(form(s, s->mass, earlier + DC_UNKNOWNS)));
    for (int k = 0; overlap < 0 && k < s->size; k++)
      unknowns_of(s, mode)[k] *= -1;
    *likeness = fmin(*likeness, fabs(overlap));
  }
  return true;
}

bool dc_follow_modes(dc_mode_solver *s, double frequency, dc_error *error) {
  const double longest = 0.25, shortest = 0.002; // steps of the frequency's logarithm
  const double alike = 0.97;
  size_t bytes = (size_t)s->count * dc_row_length(s->guide) * sizeof *s->rows;
  double step = longest;
  while (s->frequency != frequency) {
    double from = s->frequency, likeness,
           to = fmax(from * exp(-step), fmin(frequency, from * exp(step)));
    memcpy(s->earlier, s->rows, bytes);
    if (!take_step(s, to, &likeness, error)) return false;
    step = fabs(log(to / from));
    if (likeness >= alike || step <= shortest) {
      step = fmin(longest, fmax(shortest, 2 * step));
      continue;
    }
    memcpy(s->rows, s->earlier, bytes);
    s->frequency = from;
    step /= 2;
  }
  return true;
}

// Rayleigh's quotient is stationary, so a mode's present shape serves on both sides.
static void find_slopes(dc_mode_solver *s) {
  double change = 1e-4 * s->frequency;
  for (int mode = 0; mode < s->count; mode++)
    dc_row_of(s, mode)[DC_SQUARE_SLOPE] = 0;
  for (int side = -1; side <= 1; side += 2) {
    dc_assemble_guide(s->guide, s->frequency + side * change, s->stiffness, s->mass);
    for (int mode = 0; mode < s->count; mode++) {
      double complex *row = dc_row_of(s, mode);
      if (row[DC_SQUARE] == 0) continue;
      double complex stiffness = form(s, s->stiffness, row + DC_UNKNOWNS);
      row[DC_SQUARE_SLOPE] += side * stiffness / form(s, s->mass, row + DC_UNKNOWNS) / (2 * change);
    }
  }
}

bool dc_solve_modes_at(dc_mode_solver *s, const dc_mode_table *t, double frequency,
                       dc_error *error) {
  int start = dc_sample_above(t, frequency);
  memcpy(s->rows, dc_sample_of(t, start, 0), (size_t)s->count * t->row_length * sizeof *s->rows);
  s->frequency = t->frequencies[start];
  return dc_follow_modes(s, frequency, error);
}

static bool solve_sample(void *solver, const dc_mode_table *t, double frequency, dc_error *error) {
  if (t->sample_count > 0 && !dc_solve_modes_at(solver, t, frequency, error)) return false;
  find_slopes(solver);
  return true;
}

dc_mode_source dc_source_of_line(dc_mode_solver *s, double tolerance) {
  const double finer =
      1e-3; // for β², whose error grows with the length of a guide, and at a cut-on
  return (dc_mode_source){.solver = s,
                          .solve = solve_sample,
                          .rows = s->rows,
                          .top = &s->top,
                          .count = s->count,
                          .row_length = dc_row_length(s->guide),
                          .first_unknown = DC_UNKNOWNS,
                          .nodes = 9,
                          .tolerance = tolerance,
                          .square_tolerance = finer * tolerance};
}
