// Across a face, h has two values. Their mean is taken, by the masses of e behind them: that is the
// value for which the equation of e holds on each side by itself.
#include "faces.h"

#include "couplings.h"

#include <math.h>

static dc_patch_coupling next_tap(const dc_coupler *b, dc_field field, int plane, int32_t cell) {
  return (dc_patch_coupling){false, field, plane, cell, b->wiring->tap_count + (field == DC_SCALAR),
                             0};
}

// The scalar, or the component along the half-edge, at the place of primal node `along` on it.
static void tap_trace(dc_coupler *b, dc_patch_coupling c, int half_edge, int along, double share) {
  int n = b->basis->n, components = dc_components_on(dc_shape_in(b->problem), DC_SCALAR, c.plane);
  double at_edge[DC_MAX_LINE];
  dc_lagrange(&b->basis->primal, 0, at_edge);
  for (int k = 0; k < n; k++)
    dc_couple_row(
        b, c, (components - 1) * half_edge * n * n + (half_edge ? k * n + along : along * n + k),
        share * at_edge[k]);
}

// Power leaves at the rate h e·t for a vector e, and -e h·t for a scalar one, with t
// counter-clockwise. A side's second half-edge runs against t.
static void tap_wall_plane(dc_coupler *b, int32_t side, int plane, double weight) {
  int n = b->basis->n, components = dc_components_on(dc_shape_in(b->problem), DC_VECTOR, plane);
  for (int half = 0; half < 2; half++) {
    dc_hit hits[2];
    int count = dc_edge_point(b->domain, side, half, 0.5, hits);
    for (int a = 0; a < n; a++, b->wiring->tap_count += DC_TAPS_PER_POINT) {
      dc_couple_row(b, next_tap(b, DC_VECTOR, plane, hits[0].cell),
                    (components - 1) * half * n * n + (half ? a : a * n),
                    (half == (components == 2) ? -weight : weight) * b->basis->dual.w[a]);
      for (int k = 0; k < count; k++) {
        dc_patch_coupling c = next_tap(b, DC_SCALAR, plane, hits[k].cell);
        c.channel += k;
        c.phase = dc_phase_gap(b, hits[k], hits[0]);
        tap_trace(b, c, k ? 1 - half : half, a, hits[k].share);
      }
    }
  }
}

void dc_tap_wall(dc_coupler *b, int32_t side, int sign, const double z[2]) {
  const dc_layers *layers = b->domain->layers;
  dc_column_shape shape = dc_shape_in(b->problem);
  for (int plane = 0; plane < dc_plane_count(shape); plane++) {
    int beside[2];
    double weight = 0;
    dc_layers_at(layers, plane, beside);
    for (int layer = beside[0]; layer <= beside[1]; layer++)
      if (dc_layer_is_within(layers, layer, z)) weight += dc_weight_in_layer(layers, plane, layer);
    if (weight > 0 && dc_is_dual(shape, DC_VECTOR, plane))
      tap_wall_plane(b, side, plane, sign * weight);
  }
}

// What each B plane beside an A plane gives to h there.
typedef struct {
  int plane, count;
  int planes[2 * DC_MAX_PRISM_DEGREE];
  double weights[2 * DC_MAX_PRISM_DEGREE];
} lid;

// For h at a layer's bottom or top. Inside a material, the weights are those of the equation of e,
// whose other terms cancel in the mean of the two sides. That doubles the order.
static void weigh_b_planes(int degree, int end, bool is_inside, double *weights) {
  const dc_z_basis *z = dc_z_basis_of(degree);
  dc_lagrange(&z->rules[1], end, weights);
  for (int k = 0; is_inside && k < degree; k++)
    weights[k] = (2 * end - 1) * z->rules[1].w[k] * z->slope[k][end * degree];
}

static lid lid_at(const dc_layers *layers, int stack, double z) {
  int height = 0;
  for (int k = 1; k <= layers->count; k++)
    if (fabs(layers->heights[k] - z) < fabs(layers->heights[height] - z)) height = k;
  lid l = {.plane = dc_plane_of(layers, height, 0)};
  double masses[2] = {0, 0}, values[DC_MAX_LINE];
  for (int side = 0; side < 2; side++)
    if (height - 1 + side >= 0 && height - 1 + side < layers->count)
      masses[side] = dc_weight_in_layer(layers, l.plane, height - 1 + side) *
                     dc_filling_of(layers, stack, height - 1 + side)->weights[DC_VECTOR];
  bool is_inside = masses[0] > 0 && masses[1] > 0 &&
                   !layers->sheets[stack * (layers->count + 1) + height] &&
                   dc_filling_of(layers, stack, height - 1)->material ==
                       dc_filling_of(layers, stack, height)->material;
  for (int side = 0; side < 2; side++) {
    weigh_b_planes(layers->degree, 1 - side, is_inside, values);
    double share = masses[1 - side] > 0 ? masses[1 - side] / (masses[0] + masses[1]) : 1;
    for (int k = 0; masses[side] > 0 && k < layers->degree; k++) {
      l.planes[l.count] = dc_plane_of(layers, height - 1 + side, 2 * k + 1);
      l.weights[l.count++] = share * values[k];
    }
  }
  return l;
}

// Component c of e at the point (dual node a, primal node j), times the point's weight. Maxwell's
// power is e_ξ h_η - e_η h_ξ, and that of sound p v_z J.
static void tap_lid_point(dc_coupler *b, dc_patch_coupling tap, int c, int a, int j, double sign) {
  const dc_basis *basis = b->basis;
  int n = basis->n;
  double from_primal[DC_MAX_LINE], weight = sign * basis->dual.w[a];
  if (!b->domain->layers->acoustic) {
    for (int k = 0; k < n; k++)
      dc_couple_row(b, tap, (c * n + a) * n + k, (c ? -weight : weight) * basis->B[j][k]);
    return;
  }
  dc_lagrange(&basis->primal, basis->dual.x[a], from_primal);
  weight *= basis->primal.w[j] *
            dc_cell_frame(b->domain, tap.cell, basis->dual.x[a], basis->primal.x[j]).jacobian;
  for (int i = 0; i < n; i++)
    dc_couple_row(b, tap, i * n + j, weight * from_primal[i]);
}

void dc_tap_lid(dc_coupler *b, int32_t triangle, int sign, double z) {
  lid l = lid_at(b->domain->layers, b->domain->triangles[triangle].stack, z);
  int n = b->basis->n, components = dc_sloped_components(dc_shape_in(b->problem));
  for (int line = 0; line < 3 * components * n; line++) {
    int32_t cell = 3 * triangle + line / (components * n);
    int c = line / n % components, j = line % n;
    for (int a = 0; a < n; a++, b->wiring->tap_count += DC_TAPS_PER_POINT) {
      tap_lid_point(b, next_tap(b, DC_VECTOR, l.plane, cell), c, a, j, sign);
      for (int k = 0; k < l.count; k++)
        dc_couple_row(b, next_tap(b, DC_SCALAR, l.planes[k], cell),
                      ((components - 1 - c) * n + a) * n + j, l.weights[k]);
    }
  }
}
