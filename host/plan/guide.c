#include "guide.h"

#include "dense.h"

#include <math.h>
#include <string.h>

enum { WIDTH = DC_GUIDE_DEGREE, SHAPES = DC_GUIDE_DEGREE + 1 };

double complex dc_added_weight(const dc_substance *substance, dc_field field, double frequency) {
  double value[2] = {0, 0};
  if (substance) dc_dispersion_at(&substance->dispersion[field], frequency, value);
  return value[0] + value[1] * (double complex)I;
}

// On [0, 1]: the two hats, with the integrals of Legendre's polynomials between them.
static void shapes_at(double x, double value[SHAPES], double slope[SHAPES]) {
  double legendre[SHAPES] = {1, 2 * x - 1};
  for (int k = 2; k < SHAPES; k++) {
    legendre[k] = ((2 * k - 1) * legendre[1] * legendre[k - 1] - (k - 1) * legendre[k - 2]) / k;
    value[k - 1] = (legendre[k] - legendre[k - 2]) / (2 * (2 * k - 1));
    slope[k - 1] = legendre[k - 1];
  }
  value[0] = 1 - x;
  value[WIDTH] = x;
  slope[0] = -1;
  slope[WIDTH] = 1;
}

static size_t band_size(const dc_guide *g) {
  return (size_t)g->size * (3 * WIDTH + 1);
}

// An end of impedance 0 keeps its unknown at zero.
static void close_end(const dc_guide *g, int end) {
  int node = end ? g->size - 1 : 0;
  if (g->impedances[end] > 0) {
    g->stiffness[dc_band_entry(WIDTH, node, node)] +=
        2 * M_PI * g->frequency / g->impedances[end] * (double complex)I;
    return;
  }
  for (int k = 0; k <= WIDTH; k++) {
    size_t row = dc_band_entry(WIDTH, node, end ? node - k : k),
           column = dc_band_entry(WIDTH, end ? node - k : k, node);
    g->mass[row] = g->mass[column] = 0;
    g->stiffness[row] = g->stiffness[column] = k == 0;
  }
}

// stiffness h = β² mass h
static void assemble(const dc_guide *g) {
  double square = pow(2 * M_PI * g->frequency, 2);
  memset(g->stiffness, 0, band_size(g) * sizeof *g->stiffness);
  memset(g->mass, 0, band_size(g) * sizeof *g->mass);
  for (int k = 0; k < g->element_count; k++) {
    const dc_guide_element *e = &g->elements[k];
    double complex scalar = dc_added_weight(e->substance, DC_SCALAR, g->frequency),
                   vector = dc_added_weight(e->substance, DC_VECTOR, g->frequency);
    for (int p = 0; p < DC_GUIDE_POINTS; p++) {
      double value[SHAPES], slope[SHAPES], length = e->to - e->from, weight = g->rule.w[p] * length;
      double complex inertia = weight * square * (e->scalar[p] + scalar),
                     shear = weight / (length * length * (e->across[p] + vector)),
                     flow = weight / (e->along[p] + vector);
      shapes_at(g->rule.x[p], value, slope);
      for (int i = 0; i < SHAPES; i++)
        for (int j = 0; j < SHAPES; j++) {
          size_t entry = dc_band_entry(WIDTH, WIDTH * k + i, WIDTH * k + j);
          g->stiffness[entry] += inertia * (value[i] * value[j]) - shear * (slope[i] * slope[j]);
          g->mass[entry] += flow * (value[i] * value[j]);
        }
    }
  }
  close_end(g, 0);
  close_end(g, 1);
}

// Leaves matrix × y in `work`, and gives the product of x with it, without conjugates.
static double complex form(const dc_guide *g, const double complex *matrix, const double complex *x,
                           const double complex *y) {
  double complex sum = 0;
  for (int i = 0; i < g->size; i++) {
    g->work[i] = 0;
    for (int j = i > WIDTH ? i - WIDTH : 0; j <= i + WIDTH && j < g->size; j++)
      g->work[i] += matrix[dc_band_entry(WIDTH, j, i)] * y[j];
    sum += x[i] * g->work[i];
  }
  return sum;
}

static double complex *vector_of(const dc_guide *g, int mode) {
  return g->vectors + (size_t)mode * (size_t)g->size;
}

// Takes away the modes before it, and gives its Rayleigh quotient. Leaves mass × it in `work`.
static double complex settle(const dc_guide *g, int mode) {
  double complex *x = vector_of(g, mode);
  for (int other = 0; other < mode; other++) {
    double complex *v = vector_of(g, other),
                   along = form(g, g->mass, x, v) / form(g, g->mass, v, v);
    for (int k = 0; k < g->size; k++)
      x[k] -= along * v[k];
  }
  double complex scale = 1 / csqrt(form(g, g->mass, x, x));
  for (int k = 0; k < g->size; k++)
    x[k] *= scale;
  double complex stiffness = form(g, g->stiffness, x, x);
  return stiffness / form(g, g->mass, x, x);
}

// Inverse iteration, until β² moves by less than `tolerance`. If it `follows`, so does the shift.
static bool iterate(const dc_guide *g, int mode, double complex shift, bool follows,
                    double tolerance, dc_error *error) {
  g->squares[mode] = settle(g, mode);
  for (int k = 0; k < (follows ? 20 : 5000); k++) {
    double complex before = g->squares[mode];
    if (follows) shift = before + 100 * tolerance;
    for (size_t entry = 0; (follows || k == 0) && entry < band_size(g); entry++)
      g->factors[entry] = g->stiffness[entry] - shift * g->mass[entry];
    if ((follows || k == 0) && !dc_factor_banded(g->size, WIDTH, g->factors, g->pivots, error))
      return false;
    dc_solve_banded(g->size, WIDTH, g->factors, g->pivots, g->work);
    memcpy(vector_of(g, mode), g->work, (size_t)g->size * sizeof *g->work);
    g->squares[mode] = settle(g, mode);
    if (cabs(g->squares[mode] - before) < tolerance) break;
  }
  return true;
}

// Of a plane wave in an element's material; 0 in a metal.
static double plane_square(const dc_guide *g, int element, int point) {
  const dc_guide_element *e = &g->elements[element];
  double complex scalar = e->scalar[point] + dc_added_weight(e->substance, DC_SCALAR, g->frequency),
                 vector = e->along[point] + dc_added_weight(e->substance, DC_VECTOR, g->frequency);
  return fmax(0, pow(2 * M_PI * g->frequency, 2) * creal(scalar * vector));
}

// The first search starts from just above the slowest plane wave.
static bool solve(dc_guide *g, double frequency, dc_error *error) {
  bool first = g->frequency == 0, ok = true;
  double top = 1e-6 / pow(g->elements[g->element_count - 1].to - g->elements[0].from, 2);
  g->frequency = frequency;
  assemble(g);
  for (int k = 0; k < g->element_count * DC_GUIDE_POINTS; k++)
    top = fmax(top, plane_square(g, k / DC_GUIDE_POINTS, k % DC_GUIDE_POINTS));
  for (int mode = 0; ok && mode < g->mode_count; mode++) {
    for (int k = 0; first && k < g->size; k++)
      vector_of(g, mode)[k] = sin((double)k * k + mode * k) + (k % WIDTH == 0);
    ok = (!first || iterate(g, mode, 1.0001 * top, false, 1e-9 * top, error)) &&
         iterate(g, mode, 0, true, 1e-11 * top, error);
  }
  return ok;
}

double complex dc_guide_scalar(const dc_guide *g, int mode, int element, double s) {
  const dc_guide_element *e = &g->elements[element];
  double value[SHAPES], slope[SHAPES];
  double complex sum = 0;
  shapes_at((s - e->from) / (e->to - e->from), value, slope);
  for (int k = 0; k < SHAPES; k++)
    sum += value[k] * vector_of(g, mode)[WIDTH * element + k];
  return sum;
}

// Of lobes that are about as large, the first decides the sign.
static void normalise(const dc_guide *g, int mode) {
  enum { SAMPLES = 12 };
  double complex scale = 1 / csqrt(csqrt(g->squares[mode]) / (2 * M_PI * g->frequency)), value = 0;
  double largest = 0;
  for (int pass = 0; pass < 2; pass++)
    for (int k = SAMPLES * g->first_inside;
         k < SAMPLES * g->end_inside && !(pass && cabs(value) >= 0.99 * largest); k++) {
      const dc_guide_element *e = &g->elements[k / SAMPLES];
      double complex here =
          scale * dc_guide_scalar(g, mode, k / SAMPLES,
                                  e->from + (e->to - e->from) * (k % SAMPLES) / (SAMPLES - 1));
      largest = fmax(largest, cabs(here));
      if (pass) value = here;
    }
  for (int k = 0; k < g->size; k++)
    vector_of(g, mode)[k] *= creal(value) < 0 ? -scale : scale;
}

static bool allocate(dc_guide *g, dc_pool *pool, dc_error *error) {
  g->size = WIDTH * g->element_count + 1;
  g->rule = dc_gauss_rule(DC_GUIDE_POINTS);
  g->squares = DC_NEW(pool, double complex, g->mode_count);
  g->vectors = DC_NEW(pool, double complex, g->mode_count * g->size);
  g->stiffness = DC_NEW(pool, double complex, band_size(g));
  g->mass = DC_NEW(pool, double complex, band_size(g));
  g->factors = DC_NEW(pool, double complex, band_size(g));
  g->work = DC_NEW(pool, double complex, g->size);
  g->pivots = DC_NEW(pool, int, g->size);
  return dc_pool_ok(pool, error);
}

bool dc_tune_guide(dc_guide *g, double frequency, dc_pool *pool, dc_error *error) {
  const double stride = 1.02; // short enough for each mode to keep to itself
  bool ok = g->frequency > 0 || (allocate(g, pool, error) && solve(g, frequency, error));
  do
    ok = ok && solve(g, fmax(g->frequency / stride, fmin(frequency, g->frequency * stride)), error);
  while (ok && g->frequency != frequency);
  for (int mode = 0; ok && mode < g->mode_count; mode++)
    normalise(g, mode);
  return ok;
}

bool dc_is_guided(const dc_guide *g, int mode) {
  double lowest =
      fmax(g->first_inside > 0 ? plane_square(g, 0, 0) : 0,
           g->end_inside < g->element_count ? plane_square(g, g->element_count - 1, 0) : 0);
  return creal(g->squares[mode]) > lowest * (1 + 1e-9);
}

double dc_power_outside(const dc_guide *g, int mode) {
  double powers[2] = {0, 0};
  for (int k = 0; k < g->element_count; k++) {
    const dc_guide_element *e = &g->elements[k];
    double complex added = dc_added_weight(e->substance, DC_VECTOR, g->frequency);
    for (int p = 0; p < DC_GUIDE_POINTS; p++) {
      double complex h = dc_guide_scalar(g, mode, k, e->from + (e->to - e->from) * g->rule.x[p]);
      powers[k < g->first_inside || k >= g->end_inside] +=
          g->rule.w[p] * (e->to - e->from) * cabs(h * h / (e->along[p] + added));
    }
  }
  return powers[1] / (powers[0] + powers[1]);
}
