#include "layers.h"

#include <math.h>
#include <pthread.h>

static dc_z_basis bases[DC_MAX_PRISM_DEGREE + 1];

// Legendre's polynomial of this degree at x in [-1, 1], and the one before it.
static void legendre(int degree, double x, double values[2]) {
  values[0] = x;
  values[1] = 1;
  for (int k = 2; k <= degree; k++) {
    double next = ((2 * k - 1) * x * values[0] - (k - 1) * values[1]) / k;
    values[1] = values[0];
    values[0] = next;
  }
}

// The nodes are the roots of x P_Q - P_(Q-1), whose slope is (Q + 1) P_Q.
static dc_rule lobatto_rule(int degree) {
  dc_rule rule = {.n = degree + 1};
  for (int k = 0; k <= degree; k++) {
    double x = -cos(M_PI * k / degree), p[2];
    for (int round = 0; round < 12; round++) {
      legendre(degree, x, p);
      x -= (x * p[0] - p[1]) / ((degree + 1) * p[0]);
    }
    rule.x[k] = (1 + x) / 2;
    rule.w[k] = 1 / (degree * (degree + 1) * p[0] * p[0]);
  }
  for (int k = 0; k <= degree; k++) {
    rule.barycentric[k] = 1;
    for (int m = 0; m <= degree; m++)
      if (m != k) rule.barycentric[k] /= rule.x[k] - rule.x[m];
  }
  return rule;
}

// A Gauss node may be a Lobatto node too, so the product rule is spelled out.
static double lagrange_slope(const dc_rule *rule, int node, double x) {
  double value = rule->barycentric[node], slope = 0;
  for (int m = 0; m < rule->n; m++) {
    if (m == node) continue;
    slope = slope * (x - rule->x[m]) + value;
    value *= x - rule->x[m];
  }
  return slope;
}

static void make_bases(void) {
  for (int degree = 1; degree <= DC_MAX_PRISM_DEGREE; degree++) {
    dc_z_basis *z = &bases[degree];
    z->rules[0] = lobatto_rule(degree);
    z->rules[1] = dc_gauss_rule(degree);
    for (int b = 0; b < degree; b++)
      for (int a = 0; a <= degree; a++)
        z->slope[b][a] = lagrange_slope(&z->rules[0], a, z->rules[1].x[b]);
  }
}

const dc_z_basis *dc_z_basis_of(int degree) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, make_bases);
  return &bases[degree];
}

void dc_layers_at(const dc_layers *layers, int plane, int beside[2]) {
  beside[0] = plane ? (plane - 1) / (2 * layers->degree) : 0;
  beside[1] = plane / (2 * layers->degree);
  if (beside[1] == layers->count) beside[1]--;
}

dc_height_place dc_place_height(const dc_layers *layers, double z) {
  const double *heights = layers->heights;
  dc_height_place place = {0};
  for (int layer = layers->inner[0]; layer < layers->inner[1] && place.count < 2; layer++) {
    double share = (z - heights[layer]) / (heights[layer + 1] - heights[layer]);
    if (!(fabs(share - 0.5) < 0.5 + 1e-9)) continue;
    place.layers[place.count] = layer;
    place.places[place.count++] = fmax(0, fmin(share, 1));
  }
  return place;
}

int dc_height_near(const dc_layers *layers, double z) {
  int best = 0;
  for (int k = 1; k <= layers->count; k++)
    if (fabs(layers->heights[k] - z) < fabs(layers->heights[best] - z)) best = k;
  return best;
}

static const dc_rule *rule_of(const dc_layers *layers, int plane) {
  return &dc_z_basis_of(layers->degree)->rules[dc_is_b_plane(plane)];
}

double dc_plane_height(const dc_layers *layers, int plane) {
  int layer = plane / (2 * layers->degree), k = plane % (2 * layers->degree);
  const double *z = layers->heights + layer;
  return k ? z[0] + (z[1] - z[0]) * rule_of(layers, plane)->x[k / 2] : z[0];
}

double dc_plane_sigma(const dc_layers *layers, int plane) {
  const double *z = layers->heights, own = dc_plane_height(layers, plane);
  double low = z[layers->inner[0]], high = z[layers->inner[1]];
  if (own < low) return layers->sigmas[0] * (low - own) / (low - z[0]);
  return own > high ? layers->sigmas[1] * (own - high) / (z[layers->count] - high) : 0;
}

double dc_pml_fading(const dc_layers *layers, double dt) {
  return exp(-layers->shift * dt);
}

double dc_weight_in_layer(const dc_layers *layers, int plane, int layer) {
  int k = plane - dc_plane_of(layers, layer, 0);
  return (layers->heights[layer + 1] - layers->heights[layer]) * rule_of(layers, plane)->w[k / 2];
}

double dc_plane_weight(const dc_layers *layers, int plane) {
  int beside[2];
  dc_layers_at(layers, plane, beside);
  return dc_weight_in_layer(layers, plane, beside[0]) +
         (beside[1] > beside[0] ? dc_weight_in_layer(layers, plane, beside[1]) : 0);
}

// A sheet takes its thickness from the layers on both sides, and weighs only on e.
dc_mixture dc_mixture_of(const dc_layers *layers, int stack, dc_field field, int plane) {
  int beside[2];
  dc_layers_at(layers, plane, beside);
  dc_mixture m = {1, {dc_filling_of(layers, stack, beside[0])}, {1}};
  if (plane % (2 * layers->degree)) return m;
  double weight = dc_plane_weight(layers, plane);
  if (dc_filling_of(layers, stack, beside[1]) != m.fillings[0]) {
    m.fillings[m.count] = dc_filling_of(layers, stack, beside[1]);
    m.shares[m.count++] = dc_weight_in_layer(layers, plane, beside[1]) / weight;
    m.shares[0] -= m.shares[1];
  }
  int sheet = layers->sheets[stack * (layers->count + 1) + plane / (2 * layers->degree)];
  if (!sheet || field == DC_SCALAR) return m;
  double share = layers->fillings[sheet - 1].thickness / weight;
  for (int k = 0; k < m.count; k++)
    m.shares[k] *= fmax(0, 1 - share);
  m.fillings[m.count] = &layers->fillings[sheet - 1];
  m.shares[m.count++] = share;
  return m;
}

bool dc_filling_is_lossy(const dc_filling *filling, dc_field field) {
  return filling->dispersion[field].conductivity > 0 || filling->dispersion[field].pole_count;
}

static bool is_lossy(const dc_filling *filling) {
  return dc_filling_is_lossy(filling, DC_SCALAR) || dc_filling_is_lossy(filling, DC_VECTOR);
}

bool dc_stack_is_lossy(const dc_layers *layers, int stack) {
  const uint16_t *sheets = layers->sheets + stack * (layers->count + 1);
  if (layers->ends[0] <= DC_FIRST_IMPEDANCE || layers->ends[1] <= DC_FIRST_IMPEDANCE) return true;
  for (int k = 0; k <= layers->count; k++) {
    if (k < layers->count && is_lossy(dc_filling_of(layers, stack, k))) return true;
    if (sheets[k] && is_lossy(&layers->fillings[sheets[k] - 1])) return true;
  }
  return false;
}

double dc_flatness(dc_frame f) {
  const double *u = f.tangent[0], *v = f.tangent[1];
  double squares =
      2 * (u[0] * u[0] + u[1] * u[1] + v[0] * v[0] + v[1] * v[1]) - 2 * (u[0] * v[0] + u[1] * v[1]);
  return squares / (sqrt(12) * f.jacobian);
}
