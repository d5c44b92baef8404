// The stand-in is a base, a conductivity and Debye poles of either sign. Their strengths minimise
// the error in the band, plus a penalty wherever the sum has gain or too small a real part.
#include "stand_in.h"

#include "dense.h"
#include "trim.h"

#include <math.h>
#include <string.h>

enum {
  FEWEST_POLES = 2,
  MOST_POLES = 8,
  BASE = 0, // These two terms come before the poles.
  CONDUCTIVITY,
  FIRST_POLE,
  MOST_TERMS = FIRST_POLE + MOST_POLES,
  GUARDS = 120, // frequencies at which the bounds hold
  FITTED_ROWS = 2 * DC_FIT_POINTS,
  ROWS = FITTED_ROWS + 2 * GUARDS
};

// A broken bound weighs this much more than an error in the band.
#define PENALTY 30.0

// In units of the weight, each of the first rows should equal its aim, and the others exceed it.
typedef struct {
  int count; // of terms
  dc_pole poles[MOST_POLES];
  double rows[ROWS][MOST_TERMS], aims[ROWS];
  double strengths[MOST_TERMS];
} problem;

static void set_point(problem *p, int row, double frequency, double centre, double complex aim,
                      const double scales[2]) {
  for (int k = 0; k < p->count; k++) {
    dc_dispersion term = {.conductivity = k == CONDUCTIVITY ? 2 * M_PI * centre : 0,
                          .pole_count = k >= FIRST_POLE,
                          .poles = p->poles + (k >= FIRST_POLE ? k - FIRST_POLE : 0)};
    double complex value = k == BASE ? 1 : dc_dispersive_part(&term, frequency);
    p->rows[row][k] = scales[0] * creal(value);
    p->rows[row + 1][k] = scales[1] * cimag(value);
  }
  p->aims[row] = scales[0] * creal(aim);
  p->aims[row + 1] = scales[1] * cimag(aim);
}

static void set_up(problem *p, double base, const dc_dispersion *d, dc_range range, double least) {
  const double pole_reach = 2, guard_reach = 100, least_share = 0.2;
  double centre = sqrt(range.low * range.high), spread = sqrt(range.high / range.low);
  for (int k = 0; k < p->count - FIRST_POLE; k++) {
    double place = centre * pow(spread * pole_reach, 2.0 * k / (p->count - FIRST_POLE - 1) - 1);
    p->poles[k] = (dc_pole){.kind = DC_DEBYE, .strength = 1, .time = 1 / (2 * M_PI * place)};
  }
  for (int k = 0; k < DC_FIT_POINTS; k++) {
    double f = dc_fit_frequency(range, k);
    double complex weight = base + dc_dispersive_part(d, f);
    set_point(p, 2 * k, f, centre, weight, (double[]){1 / cabs(weight), 1 / cabs(weight)});
  }
  for (int k = 0; k < GUARDS; k++) {
    double x = 2.0 * k / (GUARDS - 1) - 1, ratio = pow(spread * guard_reach, x * fabs(x));
    set_point(p, FITTED_ROWS + 2 * k, centre * ratio, centre, least_share * least,
              (double[]){PENALTY / least, PENALTY / least * fmax(ratio, 1 / ratio)});
  }
}

static double error_at(const problem *p, const double *strengths, int row) {
  double sum = -p->aims[row];
  for (int k = 0; k < p->count; k++)
    sum += p->rows[row][k] * strengths[k];
  return row < FITTED_ROWS ? sum : fmin(sum, 0);
}

static double square_of(const problem *p, const double *strengths) {
  double sum = 0;
  for (int row = 0; row < ROWS; row++)
    sum += pow(error_at(p, strengths, row), 2);
  return sum;
}

// Newton's method on the rows that count at present, with steps that are halved until they gain.
static bool minimise(problem *p, dc_error *error) {
  enum { MOST_STEPS = 200, MOST_HALVINGS = 30 };
  for (int step = 0; step < MOST_STEPS; step++) {
    double matrix[MOST_TERMS * ROWS], change[ROWS], trial[MOST_TERMS];
    int rows[ROWS], count = 0;
    for (int row = 0; row < ROWS; row++)
      if (row < FITTED_ROWS || error_at(p, p->strengths, row) < 0) rows[count++] = row;
    for (int m = 0; m < count; m++) {
      change[m] = -error_at(p, p->strengths, rows[m]);
      for (int k = 0; k < p->count; k++)
        matrix[k * count + m] = p->rows[rows[m]][k];
    }
    if (!dc_real_least_squares(count, p->count, matrix, change, 1e-10, error)) return false;
    double before = square_of(p, p->strengths), after = before;
    for (int halvings = 0; halvings < MOST_HALVINGS && !(after < before); halvings++) {
      for (int k = 0; k < p->count; k++)
        trial[k] = p->strengths[k] + ldexp(change[k], -halvings);
      after = square_of(p, trial);
    }
    if (!(after < (1 - 1e-9) * before)) break;
    memcpy(p->strengths, trial, sizeof trial);
  }
  return true;
}

// A step δ in a weight w reflects δ / 4w.
static double reflection_of(const problem *p) {
  double worst = 0;
  for (int row = 0; row < ROWS; row += 2)
    worst = fmax(worst, hypot(error_at(p, p->strengths, row), error_at(p, p->strengths, row + 1)));
  return worst / 4;
}

// Large terms that cancel would not do so in single precision.
static bool is_moderate(const problem *p, double least) {
  const double most = 500;
  for (int k = 0; k < p->count; k++)
    if (!(fabs(p->strengths[k]) < most * least)) return false;
  return p->strengths[BASE] > 0;
}

static bool fit_poles(double base, const dc_dispersion *dispersion, dc_range range,
                      double reflection, dc_pool *pool, dc_fit *stand_in, dc_error *error) {
  // Poles in the PML cost little, so even a rough run gets as faint an echo as a plain index has.
  double enough = fmin(0.25, 2e-4 / reflection);
  double least = INFINITY;
  for (int k = 0; k < DC_FIT_POINTS; k++)
    least = fmin(least, base + creal(dc_dispersive_part(dispersion, dc_fit_frequency(range, k))));
  *stand_in = (dc_fit){.dispersion.poles = DC_NEW(pool, dc_pole, MOST_POLES), .miss = INFINITY};
  if (!dc_pool_ok(pool, error)) return false;
  dc_dispersion *d = &stand_in->dispersion;
  for (int poles = FEWEST_POLES; least > 0 && poles <= MOST_POLES && stand_in->miss > enough;
       poles++) {
    problem p = {.count = FIRST_POLE + poles};
    set_up(&p, base, dispersion, range, least);
    if (!minimise(&p, error)) return false;
    if (!is_moderate(&p, least) || !(reflection_of(&p) / reflection < stand_in->miss)) continue;
    stand_in->miss = reflection_of(&p) / reflection;
    stand_in->base = p.strengths[BASE];
    d->conductivity = fmax(0, p.strengths[CONDUCTIVITY]) * 2 * M_PI * sqrt(range.low * range.high);
    d->pole_count = poles;
    for (int k = 0; k < poles; k++) {
      d->poles[k] = p.poles[k];
      d->poles[k].strength = p.strengths[FIRST_POLE + k];
    }
  }
  return true;
}

bool dc_find_stand_in(double base, const dc_dispersion *dispersion, dc_range range, double accuracy,
                      dc_pool *pool, dc_stand_in *stand_in, dc_error *error) {
  const double by_damping = 0.02;
  dc_fit *fit = &stand_in->fit;
  *fit = (dc_fit){.miss = INFINITY};
  if (dispersion && !fit_poles(base, dispersion, range, accuracy, pool, fit, error)) return false;
  stand_in->reflection = fmin(fit->miss * accuracy, by_damping);
  stand_in->exists = stand_in->reflection < by_damping;
  if (!stand_in->exists) return true;
  return dc_find_trim((dc_stepped_weight){.base = fit->base, .dispersion = &fit->dispersion}, range,
                      0, &fit->dispersion.trim, error);
}
