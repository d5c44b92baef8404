#include "tables.h"

#include "prisms/masses.h"

#include <math.h>

static void put(const dc_plan *plan, int place, double value) {
  dc_real_set(plan->op.tables, plan->precision, (size_t)place, value);
}

// The Radau rules are exact for B, so its inverse is m_a's values at the primal nodes turned round:
// B⁻¹[a][j] = l_j(y_a) / w_j.
static void set_matrices(const dc_plan *plan) {
  const dc_basis *basis = plan->basis;
  int n = basis->n;
  double at_dual[DC_MAX_PRISM_LINE][DC_MAX_LINE];
  for (int a = 0; a < n; a++)
    dc_lagrange(&basis->primal, basis->dual.x[a], at_dual[a]);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      double slope = 0;
      for (int a = 0; a < n; a++)
        slope += basis->D[i][a] * at_dual[a][j] / basis->primal.w[j];
      put(plan, (DC_PAIRING * n + i) * n + j, basis->B[i][j]);
      put(plan, (DC_WEAK_SLOPE * n + i) * n + j, basis->D[i][j]);
      put(plan, (DC_PRIMAL_SLOPE * n + i) * n + j, slope);
    }
}

enum { MOST_NODES = 3 * DC_MAX_PRISM_CELL };

static double dot(int count, const double *weights, const double *a, const double *b) {
  double sum = 0;
  for (int k = 0; k < count; k++)
    sum += weights[k] * a[k] * b[k];
  return sum;
}

// Gram and Schmidt's steps, taken twice, on the monomials of an equilateral triangle.
static void set_polynomials(const dc_plan *plan) {
  enum { MOST = DC_MAX_PRISM_LINE * (DC_MAX_PRISM_LINE + 1) / 2 };
  dc_triangle even = {.corner = {{2, 0}, {-1, sqrt(3)}, {-1, -sqrt(3)}}, .bend = -1};
  dc_domain domain = {.count = 1, .triangles = &even};
  int n = plan->basis->n, nodes = n * n, count = 3 * nodes;
  double weights[MOST_NODES] = {0}, values[MOST][MOST_NODES] = {{0}};
  for (int total = 0, done = 0; total < n; total++)
    for (int power = 0; power <= total; power++, done++) {
      double *own = values[done];
      for (int k = 0; k < count; k++) {
        dc_prism_node node = dc_node_at(&domain, plan->basis, false, k / nodes, k / n % n, k % n);
        weights[k] = node.weight * node.frame.jacobian;
        own[k] = pow(node.frame.x[0], power) * pow(node.frame.x[1], total - power);
      }
      for (int turn = 0; turn < 2 * done; turn++) {
        double share = dot(count, weights, own, values[turn % done]);
        for (int k = 0; k < count; k++)
          own[k] -= share * values[turn % done][k];
      }
      double norm = sqrt(dot(count, weights, own, own));
      for (int k = 0; k < count; k++) {
        own[k] /= norm;
        for (int weighted = 0; weighted < 2; weighted++)
          put(plan, dc_polynomial_table(n, weighted, k / nodes) + done * nodes + k % nodes,
              weighted ? weights[k] * own[k] : own[k]);
      }
    }
}

static void set_layer(const dc_plan *plan, int layer) {
  const dc_layers *layers = plan->domain->layers;
  dc_column_shape shape = plan->op.columns.shape;
  double thickness = layers->heights[layer + 1] - layers->heights[layer];
  for (int b = 0; b < shape.degree; b++)
    for (int a = 0; a <= shape.degree; a++) {
      double slope = dc_z_basis_of(shape.degree)->slope[b][a] / thickness;
      put(plan, dc_layer_table(shape, layer, false) + b * (shape.degree + 1) + a, slope);
      put(plan, dc_layer_table(shape, layer, true) + a * shape.degree + b,
          slope * dc_plane_weight(layers, dc_plane_of(layers, layer, 2 * b + 1)) /
              dc_plane_weight(layers, dc_plane_of(layers, layer, 2 * a)));
    }
}

void dc_set_prism_tables(const dc_plan *plan) {
  dc_column_shape shape = plan->op.columns.shape;
  set_matrices(plan);
  set_polynomials(plan);
  for (int layer = 0; layer < shape.layers; layer++)
    set_layer(plan, layer);
  double fading = dc_pml_fading(plan->domain->layers, dc_lossy_step(plan));
  for (int plane = 0; plane < dc_plane_count(shape); plane++) {
    double a = dc_plane_sigma(plan->domain->layers, plane) * dc_lossy_step(plan) / 2;
    put(plan, dc_plane_table(shape, plane), 1 / (1 + a));
    put(plan, dc_plane_table(shape, plane) + 1, 2 * a * fading);
    put(plan, dc_plane_table(shape, plane) + 2, fading);
  }
}
