// Poles are added one at a time. For given places of the poles, their strengths follow from linear
// least squares, and Levenberg and Marquardt's method moves the places.
#include "fit.h"

#include "dense.h"

#include <math.h>
#include <string.h>

enum {
  ROWS = 2 * DC_FIT_POINTS,
  BASE = 0, // These two columns come before those of the poles.
  CONDUCTIVITY,
  FIRST_POLE,
  COLUMNS = FIRST_POLE + DC_MOST_FITTED_POLES,
  MOST_PLACES = 2 * DC_MOST_FITTED_POLES,
  KINDS = DC_DEBYE + 1
};

typedef struct {
  int count;
  dc_pole poles[DC_MOST_FITTED_POLES]; // of unit strength
  double factors[COLUMNS];
  double residuals[ROWS], square; // in units of the tolerances
} model;

typedef struct {
  const dc_fit_wish *wish;
  double frequencies[DC_FIT_POINTS], centre;
  bool lossy, failed;
  dc_error *error;
} fitter;

double dc_fit_frequency(dc_range range, int k) {
  return range.low * pow(range.high / range.low, (1 - cos(M_PI * k / (DC_FIT_POINTS - 1))) / 2);
}

double complex dc_dispersive_part(const dc_dispersion *dispersion, double frequency) {
  double value[2];
  dc_dispersion_at(dispersion, frequency, value);
  return value[0] + value[1] * (double complex)I;
}

static void put_point(const fitter *f, int k, double complex value, double *rows) {
  rows[2 * k] = creal(value) / f->wish->tolerances[k][0];
  rows[2 * k + 1] = cimag(value) / f->wish->tolerances[k][1];
}

// Scales the column to unit length, and gives the length that it had.
static double fill_column(const fitter *f, model *m, int column, double *rows) {
  dc_dispersion term = {.conductivity = column == CONDUCTIVITY,
                        .pole_count = column >= FIRST_POLE,
                        .poles = m->poles + (column >= FIRST_POLE ? column - FIRST_POLE : 0)};
  double square = 0;
  for (int k = 0; k < DC_FIT_POINTS; k++)
    put_point(f, k, column == BASE ? 1 : dc_dispersive_part(&term, f->frequencies[k]), rows);
  for (int row = 0; row < ROWS; row++)
    square += rows[row] * rows[row];
  for (int row = 0; row < ROWS; row++)
    rows[row] /= sqrt(square);
  return sqrt(square);
}

// Finds the factors. Each time that some come out negative, the worst column is left out.
static void solve(fitter *f, model *m) {
  double columns[COLUMNS][ROWS], lengths[COLUMNS], matrix[COLUMNS][ROWS], solution[ROWS];
  int used[COLUMNS], count = 0;
  for (int k = 0; k < DC_FIT_POINTS; k++)
    put_point(f, k, f->wish->values[k] - f->wish->least_base, m->residuals);
  for (int column = 0; column < FIRST_POLE + m->count; column++) {
    lengths[column] = fill_column(f, m, column, columns[column]);
    if (column != CONDUCTIVITY || f->lossy) used[count++] = column;
  }
  while (count > 0) {
    for (int k = 0; k < count; k++)
      memcpy(matrix[k], columns[used[k]], sizeof matrix[k]);
    memcpy(solution, m->residuals, sizeof solution);
    f->failed |= !dc_real_least_squares(ROWS, count, matrix[0], solution, 1e-13, f->error);
    int worst = 0;
    for (int k = 1; k < count; k++)
      if (solution[k] < solution[worst]) worst = k;
    if (solution[worst] >= 0) break;
    used[worst] = used[--count];
  }
  memset(m->factors, 0, sizeof m->factors);
  for (int k = 0; k < count; k++) {
    m->factors[used[k]] = solution[k] / lengths[used[k]];
    for (int row = 0; row < ROWS; row++)
      m->residuals[row] -= solution[k] * columns[used[k]][row];
  }
  m->square = 0;
  for (int row = 0; row < ROWS; row++)
    m->square += m->residuals[row] * m->residuals[row];
}

// The numbers of a model that may move. A damping of zero stays so.
static int list_places(model *m, double *places[MOST_PLACES]) {
  int count = 0;
  for (dc_pole *p = m->poles; p < m->poles + m->count; p++) {
    if (p->kind == DC_DEBYE) places[count++] = &p->time;
    if (p->kind == DC_LORENTZ) places[count++] = &p->frequency;
    if (p->damping > 0) places[count++] = &p->damping;
  }
  return count;
}

static double clamp(double x, double least, double most) {
  return fmax(least, fmin(x, most));
}

// A line far above the band would take the place of the base, and so shorten the step.
static void confine(const fitter *f, dc_pole *p) {
  const double reach = 1e4, highest_line = 6, least_width = 0.03;
  dc_range r = f->wish->range;
  if (p->kind == DC_DEBYE) p->time = clamp(p->time, 1 / (reach * r.high), reach / r.low);
  if (p->damping > 0) p->damping = clamp(p->damping, r.low / reach, reach * r.high);
  if (p->kind != DC_LORENTZ) return;
  p->frequency = clamp(p->frequency, r.low / reach, highest_line * r.high);
  if (p->damping > 0)
    p->damping = fmax(p->damping, least_width * p->frequency);
  else
    p->frequency = p->frequency > f->centre ? fmax(p->frequency, r.high * f->wish->gap)
                                            : fmin(p->frequency, r.low / f->wish->gap);
}

// The shifts are those of the places' logarithms.
static model shifted(fitter *f, model m, const double *shifts) {
  double *places[MOST_PLACES];
  int count = list_places(&m, places);
  for (int k = 0; k < count; k++)
    *places[k] *= exp(clamp(shifts[k], -1, 1));
  for (int k = 0; k < m.count; k++)
    confine(f, &m.poles[k]);
  solve(f, &m);
  return m;
}

static double miss_of(const model *m) {
  double miss = 0;
  for (int row = 0; row < ROWS; row++)
    miss = fmax(miss, fabs(m->residuals[row]));
  return miss;
}

// One step, with as much restraint as it needs to gain anything. Says whether it gained much.
static bool improve(fitter *f, model *m, double *restraint) {
  enum { TALL = ROWS + MOST_PLACES, TRIES = 6 };
  const double nudge = 1e-6, slow = 0.99;
  double *places[MOST_PLACES], slopes[MOST_PLACES][TALL] = {{0}}, matrix[MOST_PLACES][TALL];
  int count = list_places(m, places);
  for (int k = 0; k < count; k++) {
    double shifts[MOST_PLACES] = {0};
    shifts[k] = nudge;
    model near = shifted(f, *m, shifts);
    for (int row = 0; row < ROWS; row++)
      slopes[k][row] = (m->residuals[row] - near.residuals[row]) / nudge;
  }
  for (int tries = 0; count > 0 && tries < TRIES; tries++, *restraint *= 4) {
    double shifts[TALL] = {0}, before = m->square;
    memcpy(shifts, m->residuals, sizeof m->residuals);
    memcpy(matrix, slopes, sizeof matrix);
    for (int k = 0; k < count; k++)
      matrix[k][ROWS + k] = *restraint * sqrt(m->square);
    f->failed |= !dc_real_least_squares(TALL, count, matrix[0], shifts, 1e-13, f->error);
    model next = shifted(f, *m, shifts);
    if (!(next.square < before)) continue;
    *m = next;
    *restraint /= 3;
    return m->square < slow * before;
  }
  return false;
}

static void polish(fitter *f, model *m) {
  enum { MOST_STEPS = 40 };
  double restraint = 0.3;
  for (int k = 0; k < MOST_STEPS && miss_of(m) > 1; k++)
    if (!improve(f, m, &restraint)) break;
}

// Keeps the best model with one more pole, for each kind of pole.
static void try_pole(fitter *f, model m, dc_pole pole, model best[KINDS]) {
  if (!f->lossy && (pole.damping > 0 || pole.kind == DC_DEBYE)) return;
  confine(f, &pole);
  m.poles[m.count++] = pole;
  solve(f, &m);
  if (m.square < best[pole.kind].square) best[pole.kind] = m;
}

// A Lorentz pole has twice the state of the others, and has to be so much better to be taken.
static model with_another_pole(fitter *f, const model *m) {
  enum { STARTS = 9 };
  const double lorentz_handicap = 4;
  dc_range r = f->wish->range;
  model best[KINDS] = {*m, *m, *m};
  try_pole(f, *m, (dc_pole){DC_DRUDE, 1, f->centre, 0, 0}, best);
  for (int k = 0; k < STARTS; k++) {
    double place = r.low / 8 * pow(64 * r.high / r.low, k / (STARTS - 1.0));
    try_pole(f, *m, (dc_pole){DC_DEBYE, 1, 0, 0, 1 / (2 * M_PI * place)}, best);
    try_pole(f, *m, (dc_pole){DC_DRUDE, 1, f->centre, place, 0}, best);
    try_pole(f, *m, (dc_pole){DC_LORENTZ, 1, place, 0, 0}, best);
    try_pole(f, *m, (dc_pole){DC_LORENTZ, 1, place, place / 2, 0}, best);
  }
  for (int kind = KINDS - 1; kind >= 0; kind--) {
    if (best[kind].count > m->count) polish(f, &best[kind]);
    if (miss_of(&best[kind]) <= 1) return best[kind];
  }
  const model *light = &best[best[DC_DRUDE].square < best[DC_DEBYE].square ? DC_DRUDE : DC_DEBYE];
  bool stuck = light->count == m->count;
  return stuck || lorentz_handicap * best[DC_LORENTZ].square < light->square ? best[DC_LORENTZ]
                                                                             : *light;
}

static void drop_idle_poles(model *m) {
  int kept = 0;
  for (int k = 0; k < m->count; k++) {
    if (m->factors[FIRST_POLE + k] == 0) continue;
    m->factors[FIRST_POLE + kept] = m->factors[FIRST_POLE + k];
    m->poles[kept++] = m->poles[k];
  }
  m->count = kept;
}

static model grow(fitter *f, model m) {
  const double worthwhile = 0.9;
  int most = f->wish->most_poles;
  solve(f, &m);
  for (int k = 0; k < 2 * most && m.count < most && miss_of(&m) > 1; k++) {
    double before = m.square;
    m = with_another_pole(f, &m);
    drop_idle_poles(&m);
    if (!(m.square < worthwhile * before)) break;
  }
  return m;
}

// A loss that is the same over a wide band, beside a constant real part, has to end just outside
// that band. So it takes a row of overlapping lines, and lossless poles on either side.
static model comb(fitter *f, int lines) {
  const double margin = 1.15;
  dc_range r = {f->wish->range.low / margin, f->wish->range.high * margin};
  double spacing = log(r.high / r.low) / (lines - 1);
  model m = {.count = 2,
             .poles = {{DC_DRUDE, 1, f->centre, 0, 0}, {DC_LORENTZ, 1, 2 * r.high, 0, 0}}};
  for (int k = 0; k < lines; k++) {
    double x = (double)k / (lines - 1),
           place = r.low * pow(r.high / r.low, (x + pow(sin(M_PI * x / 2), 2)) / 2),
           width = fmin(2.5, 0.6 + fmin(k, lines - 1 - k)) * spacing;
    m.poles[m.count++] = (dc_pole){DC_LORENTZ, 1, place, width * place, 0};
  }
  solve(f, &m);
  polish(f, &m);
  drop_idle_poles(&m);
  return m;
}

bool dc_fit_weight(const dc_fit_wish *wish, dc_pool *pool, dc_fit *fit, dc_error *error) {
  fitter f = {.wish = wish, .centre = sqrt(wish->range.low * wish->range.high), .error = error};
  for (int k = 0; k < DC_FIT_POINTS; k++) {
    f.frequencies[k] = dc_fit_frequency(wish->range, k);
    f.lossy |= cimag(wish->values[k]) > 0;
  }
  model m = grow(&f, (model){0});
  for (int lines = 2; f.lossy && lines + 2 <= wish->most_poles && miss_of(&m) > 1;
       lines += 1 + lines / 6) {
    model other = comb(&f, lines);
    if (miss_of(&other) < miss_of(&m)) m = other;
  }
  m = grow(&f, m);
  dc_pole *poles = DC_NEW(pool, dc_pole, m.count);
  if (f.failed || !dc_pool_ok(pool, error)) return false;
  *fit = (dc_fit){wish->least_base + m.factors[BASE],
                  {.conductivity = m.factors[CONDUCTIVITY], .poles = poles},
                  isfinite(m.square) ? miss_of(&m) : (double)INFINITY};
  for (int kind = 0; kind < KINDS; kind++)
    for (int k = 0; k < m.count; k++) {
      if ((int)m.poles[k].kind != kind) continue;
      m.poles[k].strength = m.factors[FIRST_POLE + k];
      poles[fit->dispersion.pole_count++] = m.poles[k];
    }
  return true;
}
