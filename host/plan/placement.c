#include "placement.h"

int32_t dc_placement_search(const dc_placement *placement, int32_t triangle) {
  int32_t low = 0, high = placement->owned_count;
  while (low < high) {
    int32_t middle = low + (high - low) / 2;
    if (placement->owned[middle] < triangle)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static bool all_below(const uint32_t *indices, size_t count, size_t bound) {
  for (size_t k = 0; k < count; k++)
    if (indices[k] >= bound) return false;
  return true;
}

bool dc_plan_is_valid(const dc_plan *plan) {
  const dc_operator *op = &plan->op;
  size_t links = 6 * dc_plan_slots(plan), traces = dc_plan_traces(plan),
         both = op->deepest ? 2 * traces : traces;
  size_t edge =
      (size_t)dc_tangent_element(op->n, op->lanes, op->tangents_by_lane, 2 * (op->n - 1), 0);
  bool valid = all_below(op->neighbour, links / 2, traces - edge) &&
               all_below(op->corner, links, dc_plan_fan_values(plan));
  for (const dc_reach *r = plan->reach; r <= plan->reach + op->deepest; r++) {
    size_t terms = 2 * (size_t)op->fans.first_row[r->fan_batch_count] * (size_t)op->lanes;
    valid &= all_below(r->fan_terms, terms, both) &&
             all_below(r->halo.send, (size_t)r->halo.send_count, both) &&
             all_below(r->halo.receive, (size_t)r->halo.receive_count, both);
  }
  for (int32_t k = 0; k < op->fans.rim_count; k++) {
    dc_rim rim = op->fans.rims[k];
    valid &= all_below((uint32_t[]){rim.coarse, rim.fine, rim.result[0], rim.result[1]}, 4, traces);
  }
  return valid;
}
