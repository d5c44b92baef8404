#include "guide.h"

#include "dense.h"
#include "surface.h"

#include <math.h>
#include <string.h>

enum { DEGREE = DC_GUIDE_DEGREE, SHAPES = DC_GUIDE_SHAPES };

double complex dc_added_weight(const dc_medium *medium, dc_field field, double frequency) {
  double value[2] = {0, 0};
  if (medium) dc_dispersion_at(&medium->dispersion[field], frequency, value);
  return value[0] + value[1] * (double complex)I;
}

double dc_plane_square(const dc_guide_element *e, int point, double frequency) {
  double complex scalar = e->scalar[point] + dc_added_weight(e->medium, DC_SCALAR, frequency),
                 vector = e->along[point] + dc_added_weight(e->medium, DC_VECTOR, frequency);
  return pow(2 * M_PI * frequency, 2) * creal(scalar * vector);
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
  value[DEGREE] = x;
  slope[0] = -1;
  slope[DEGREE] = 1;
}

double dc_guide_factor(const dc_guide *g, double s) {
  if (!g->axis.exists) return 1;
  return g->axis.scaled == DC_SCALAR && s > 0 ? 1 / (2 * M_PI * s) : 2 * M_PI * s;
}

int dc_guide_size(const dc_guide *g) {
  return DEGREE * g->element_count + !g->periodic;
}

int dc_guide_width(const dc_guide *g) {
  return g->periodic ? 2 * DEGREE : DEGREE;
}

// A periodic section is a ring. Its two halves take turns, which keeps the matrices banded.
int dc_guide_unknown(const dc_guide *g, int element, int shape) {
  int size = dc_guide_size(g), node = (DEGREE * element + shape) % size;
  if (!g->periodic) return node;
  return 2 * node < size ? 2 * node : 2 * (size - node) - 1;
}

// An end of impedance 0 keeps its unknown at zero.
static void close_end(const dc_guide *g, int end, double frequency, double complex *stiffness,
                      double complex *mass) {
  int node = end ? dc_guide_size(g) - 1 : 0;
  const dc_wall *wall = &g->walls[end];
  if (isinf(wall->impedance)) return;
  double value[2];
  dc_wall_impedance(wall, frequency, value);
  double complex impedance =
      (value[0] + value[1] * (double complex)I) * (wall->relative ? g->matched[end] : 1);
  if (impedance != 0) {
    double s = end ? g->elements[g->element_count - 1].to : g->elements[0].from;
    stiffness[dc_band_entry(DEGREE, node, node)] +=
        2 * M_PI * frequency * dc_guide_factor(g, s) * (double complex)I / impedance;
    return;
  }
  for (int k = 0; k <= DEGREE; k++) {
    size_t row = dc_band_entry(DEGREE, node, end ? node - k : k),
           column = dc_band_entry(DEGREE, end ? node - k : k, node);
    mass[row] = mass[column] = 0;
    stiffness[row] = stiffness[column] = k == 0;
  }
}

void dc_assemble_guide(const dc_guide *g, double frequency, double complex *stiffness,
                       double complex *mass) {
  int width = dc_guide_width(g);
  size_t bytes = (size_t)dc_guide_size(g) * (size_t)(3 * width + 1) * sizeof *mass;
  double square = pow(2 * M_PI * frequency, 2), value[DC_GUIDE_POINTS][SHAPES],
         slope[DC_GUIDE_POINTS][SHAPES];
  dc_rule rule = dc_gauss_rule(DC_GUIDE_POINTS);
  for (int p = 0; p < DC_GUIDE_POINTS; p++)
    shapes_at(rule.x[p], value[p], slope[p]);
  memset(stiffness, 0, bytes);
  memset(mass, 0, bytes);
  for (int k = 0; k < g->element_count; k++) {
    const dc_guide_element *e = &g->elements[k];
    double complex scalar = dc_added_weight(e->medium, DC_SCALAR, frequency),
                   vector = dc_added_weight(e->medium, DC_VECTOR, frequency);
    int unknowns[SHAPES];
    for (int i = 0; i < SHAPES; i++)
      unknowns[i] = dc_guide_unknown(g, k, i);
    for (int p = 0; p < DC_GUIDE_POINTS; p++) {
      double length = e->to - e->from, s = e->from + rule.x[p] * length,
             weight = rule.w[p] * length * dc_guide_factor(g, s);
      double complex inertia = weight * square * (e->scalar[p] + scalar),
                     shear = weight / (length * length * (e->across[p] + vector)),
                     flow = weight / (e->along[p] + vector);
      if (g->axis.m)
        inertia -= weight * pow(g->axis.m / s, 2) / (sqrt(e->along[p] * e->across[p]) + vector);
      for (int i = 0; i < SHAPES; i++)
        for (int j = 0; j < SHAPES; j++) {
          size_t entry = dc_band_entry(width, unknowns[i], unknowns[j]);
          double product = value[p][i] * value[p][j];
          stiffness[entry] += inertia * product - shear * (slope[p][i] * slope[p][j]);
          mass[entry] += flow * product;
        }
    }
  }
  for (int end = 0; !g->periodic && end < 2; end++)
    close_end(g, end, frequency, stiffness, mass);
}

int dc_element_at(const dc_guide *g, double s) {
  int low = 0, high = g->element_count - 1;
  while (low < high) {
    int middle = (low + high) / 2;
    if (s > g->elements[middle].to)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

dc_guide_place dc_place_in_guide(const dc_guide *g, int element, double s) {
  const dc_guide_element *e = &g->elements[element];
  dc_guide_place place;
  shapes_at((s - e->from) / (e->to - e->from), place.values, place.slopes);
  for (int k = 0; k < SHAPES; k++) {
    place.unknowns[k] = dc_guide_unknown(g, element, k);
    place.slopes[k] /= e->to - e->from;
  }
  return place;
}

double complex dc_value_at(const dc_guide_place *place, const double complex *unknowns) {
  double complex sum = 0;
  for (int k = 0; k < SHAPES; k++)
    sum += place->values[k] * unknowns[place->unknowns[k]];
  return sum;
}

double complex dc_slope_at(const dc_guide_place *place, const double complex *unknowns) {
  double complex sum = 0;
  for (int k = 0; k < SHAPES; k++)
    sum += place->slopes[k] * unknowns[place->unknowns[k]];
  return sum;
}
