// The scalar jumps across an edge, and each side's value is only as good as the mesh holds a wave.
// But one value there makes the equation of the shared tangential e hold on each side by itself.
// With that balanced scalar, ∫ h e is the power that the method really passes through the edge, and
// its error is of about twice the order.
//
// Let H be a side's inverse mass at a dual node, with t along the edge and n across it. Then
// de_t/dt = H_tt (C_t h - C_t 1 × balanced) + H_tn C_n h on both sides, which gives the value.
#include "edge_taps.h"

#include "mass.h"
#include "plan/layers.h"
#include "reference/space.h"

// A half-edge, from one side.
typedef struct {
  int32_t cell;
  int along; // the vector's component
} bank;

// The masses must keep their ratio at all frequencies, and both sides must hold the same field.
static bool can_balance(const dc_coupler *b, int32_t side) {
  const dc_domain *domain = b->domain;
  int32_t other = domain->triangles[side / 3].across[side % 3];
  if (!b->problem->experiment.choices.balanced || other < 0 || dc_is_sheet(domain, side))
    return false;
  const dc_triangle *front = &domain->triangles[side / 3], *back = &domain->triangles[other / 3];
  if (front->zone != DC_UNSTRETCHED || back->zone != DC_UNSTRETCHED) return false;
  if (b->problem->demands.launch == DC_WAVE_IN_OPEN_BOX &&
      dc_is_behind_launch(domain, side / 3) != dc_is_behind_launch(domain, other / 3))
    return false;
  return dc_same_material(front, back) || (!dc_is_dispersive(domain, front, DC_VECTOR) &&
                                           !dc_is_dispersive(domain, back, DC_VECTOR));
}

// Gives H_tt, and what the side alone would make of the value, as weights of its scalar's nodes. At
// the vertex, where the other component is shared too, those are its own value's.
static double weigh_bank(const dc_coupler *b, bank k, int node, double *weights) {
  const dc_basis *basis = b->basis;
  int n = basis->n, a = k.along ? 0 : node, c = k.along ? node : 0;
  if (node == 0) {
    double at_vertex[DC_MAX_LINE];
    dc_lagrange(&basis->primal, 0, at_vertex);
    for (int m = 0; m < n * n; m++)
      weights[m] = at_vertex[m / n] * at_vertex[m % n];
    return 1;
  }
  dc_symmetric H = dc_vector_inverse_mass(b->domain, basis, k.cell, a, c, 0);
  double own = k.along ? H.yy : H.xx, sum = 0;
  for (int m = 0; m < n * n; m++) {
    weights[m] = dc_curl_entry(basis, m / n, m % n, k.along, a, c) +
                 H.xy / own * dc_curl_entry(basis, m / n, m % n, 1 - k.along, a, c);
    sum += weights[m];
  }
  for (int m = 0; m < n * n; m++)
    weights[m] /= sum;
  return own;
}

// The two sides' parts of the balanced scalar, at a place along the half-edge.
static void tap_balanced(dc_coupler *b, const dc_hit hits[2], int half, double place, int32_t tap) {
  int n = b->basis->n;
  double from_dual[DC_MAX_LINE], sums[2][DC_MAX_CELL] = {{0}};
  dc_lagrange(&b->basis->dual, place, from_dual);
  for (int node = 0; node < n; node++) {
    double weights[2][DC_MAX_CELL], shares[2];
    for (int k = 0; k < 2; k++)
      shares[k] = weigh_bank(b, (bank){hits[k].cell, k ? 1 - half : half}, node, weights[k]);
    for (int k = 0; k < 2; k++)
      for (int m = 0; m < n * n; m++)
        sums[k][m] += from_dual[node] * shares[k] / (shares[0] + shares[1]) * weights[k][m];
  }
  for (int k = 0; k < 2; k++)
    for (int m = 0; m < n * n; m++)
      dc_couple(
          b, false, DC_SCALAR,
          (dc_coupling){0, dc_scalar_tap(n, hits[k].cell % 3, m / n, m % n), tap + k, sums[k][m]},
          hits[k].cell, dc_phase_gap(b, hits[k], hits[0]));
}

// Power leaves a triangle at the rate h e·t, with t counter-clockwise. Its second half-edge runs
// against t.
void dc_tap_edge(dc_coupler *b, int32_t side, int sign, bool both_sides) {
  int n = b->basis->n;
  int32_t *tap = &b->wiring->tap_count;
  bool balanced = can_balance(b, side);
  for (int half = 0; half < 2; half++)
    for (int a = 0; a < n; a++, *tap += DC_TAPS_PER_POINT) {
      dc_hit hits[2];
      int count = dc_edge_point(b->domain, side, half, b->basis->primal.x[a], hits);
      int position = dc_vector_node(n, half, hits[0].cell % 3, half ? 0 : a, half ? a : 0);
      dc_couple(b, false, DC_VECTOR,
                (dc_coupling){0, position, *tap, (half ? -sign : sign) * b->basis->dual.w[a]},
                hits[0].cell, 0);
      if (balanced) tap_balanced(b, hits, half, b->basis->primal.x[a], *tap + 1);
      if (!both_sides) hits[0].share = count = 1;
      for (int k = 0; !balanced && k < count; k++)
        dc_tap_held_scalar(b, hits[k], dc_phase_gap(b, hits[k], hits[0]), *tap + 1 + k);
    }
}
