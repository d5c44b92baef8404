// Each of this rank's sides on the rim reads its results from an edge of a slot that no triangle
// has. That edge is laid out as the neighbour's trace would be.
#include "rim.h"

static bool is_on_rim(const dc_domain *domain, int32_t triangle, int32_t other) {
  return other >= 0 && dc_level_of(domain, triangle) != dc_level_of(domain, other / 3);
}

void dc_place_rim(dc_draft *d) {
  int32_t sides = 0;
  for (int32_t k = 0; d->domain->paces && k < 3 * d->placement->owned_count; k++) {
    int32_t t = d->placement->owned[k / 3];
    sides += is_on_rim(d->domain, t, d->domain->triangles[t].across[k % 3]);
  }
  d->rim_slot = d->slot_count;
  d->slot_count += (sides + 2) / 3;
}

static uint32_t *link_of(const dc_draft *d, int32_t triangle, int edge) {
  size_t lanes = (size_t)d->plan->op.lanes, slot = (size_t)d->slot_of[triangle];
  return &d->plan->op.neighbour[(slot / lanes * 3 + (size_t)edge) * lanes + slot % lanes];
}

// Where one of this rank's half-edges reads the node next to its vertex; see step/traces.h.
static uint32_t result_place(const dc_draft *d, int32_t cell, int component) {
  const dc_operator *op = &d->plan->op;
  return *link_of(d, cell / 3, dc_edge_of(component, cell % 3)) +
         (uint32_t)dc_tangent_element(op->n, op->lanes, op->tangents_by_lane,
                                      (1 - component) * (op->n - 1), 0);
}

// The half-edge between `cell` and the next micro-cell of its fan.
static bool add_half_edge(dc_draft *d, int32_t cell) {
  dc_fans *fans = &d->plan->op.fans;
  const int32_t cells[2] = {dc_cell_across(d->domain, cell, 1), cell}; // by their components
  if (!is_on_rim(d->domain, cell / 3, cells[0])) return true;
  const bool own[2] = {dc_is_own(d, cells[0] / 3), dc_is_own(d, cell / 3)};
  if (!own[0] && !own[1]) return true;
  if (!DC_GROW(d->pool, fans->rims, fans->rim_count) ||
      !DC_GROW(d->pool, d->placement->rim_side, fans->rim_count))
    return dc_pool_ok(d->pool, d->error);
  int fine = dc_level_of(d->domain, cell / 3) > dc_level_of(d->domain, cells[0] / 3);
  d->placement->rim_side[fans->rim_count] = 2 * cells[fine] + fine;
  fans->rims[fans->rim_count++] =
      (dc_rim){dc_trace_index(d, cells[1 - fine], 1 - fine, 1),
               dc_trace_index(d, cells[fine], fine, 1),
               {result_place(d, cells[!own[0]], !own[0]), result_place(d, cells[own[1]], own[1])},
               dc_level_of(d->domain, cells[fine] / 3)};
  return true;
}

bool dc_link_rim(dc_draft *d) {
  dc_operator *op = &d->plan->op;
  op->fans.first_rim = DC_NEW(d->pool, int32_t, op->fans.batch_count + 1);
  if (!dc_pool_ok(d->pool, d->error)) return false;
  if (!d->domain->paces) return true;
  for (int32_t k = 0, sides = 0; k < 3 * d->placement->owned_count; k++) {
    int32_t t = d->placement->owned[k / 3];
    if (!is_on_rim(d->domain, t, d->domain->triangles[t].across[k % 3])) continue;
    *link_of(d, t, k % 3) = dc_trace_place(op, d->rim_slot + sides / 3, 0, sides % 3, 1);
    sides++;
  }
  for (int32_t k = 0; k < op->fans.batch_count * op->lanes; k++) {
    int32_t first = d->placement->fan_cell[k];
    for (int32_t cell = first; cell >= 0; cell = dc_fan_next(d->domain, first, cell))
      if (!add_half_edge(d, cell)) return false;
    op->fans.first_rim[k / op->lanes + 1] = op->fans.rim_count;
  }
  return true;
}
