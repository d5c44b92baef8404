// Finds the fans around this rank's vertices, and links them with the batches.
#include "planner.h"

int32_t dc_fan_next(const dc_domain *domain, int32_t first, int32_t cell) {
  int32_t next = dc_cell_across(domain, cell, 1);
  return next == first ? -1 : next;
}

// The micro-cell at a wall, or else the lowest: the same on any rank and for any lanes.
static int32_t first_of_fan(const dc_domain *domain, int32_t start) {
  int32_t lowest = start;
  for (int32_t cell = start;;) {
    int32_t before = dc_cell_across(domain, cell, 0);
    if (before < 0) return cell;
    if (before == start) return lowest;
    cell = before;
    lowest = cell < lowest ? cell : lowest;
  }
}

// In the order of their last triangles, so that the fans of a batch are ready at the same time.
bool dc_find_fans(dc_planner *p) {
  const dc_plan *plan = &p->layout->plan;
  bool *seen = DC_NEW(&p->scratch, bool, 3 * plan->domain->count);
  size_t cells = 3 * dc_plan_slots(plan);
  int32_t *end = DC_NEW(&p->scratch, int32_t, cells);
  if (!dc_pool_ok(&p->scratch, p->error)) return false;
  p->fans = end += cells;
  while (cells--) {
    int32_t start = 3 * plan->triangle[cells / 3] + (int32_t)(cells % 3);
    if (start < 0 || seen[start]) continue;
    int32_t first = *--p->fans = first_of_fan(plan->domain, start);
    for (int32_t cell = first; cell >= 0; cell = dc_fan_next(plan->domain, first, cell))
      seen[cell] = true;
  }
  p->fan_count = (int32_t)(end - p->fans);
  return true;
}

static int32_t count_half_edges(const dc_domain *domain, int32_t first) {
  int32_t count = dc_cell_across(domain, first, 0) < 0;
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
    count++;
  return count;
}

static void link_fan(dc_planner *p, int32_t fan) {
  dc_operator *op = &p->layout->plan.op;
  const dc_domain *domain = p->request->domain;
  size_t lanes = (size_t)op->lanes, lane = (size_t)fan % lanes,
         first_row = (size_t)op->fans.first_row[fan / op->lanes];
  int32_t first = p->fans[fan], count = count_half_edges(domain, first);
  for (int32_t j = 0, cell = first; cell >= 0; j++, cell = dc_fan_next(domain, first, cell)) {
    size_t slot = (size_t)p->slot_of[cell / 3], batch = slot / lanes;
    bool own = batch < (size_t)op->batch_count;
    if (own) op->batches[batch].fan_row = (int32_t)(first_row + (size_t)count * lane / lanes);
    for (int component = 0; component < 2; component++) {
      size_t row = first_row + (size_t)((j + component) % count),
             half_edge = 3 * (size_t)component + (size_t)cell % 3;
      op->fans.trace[(2 * row + (size_t)component) * lanes + lane] =
          dc_trace_index(p, cell, component, 0);
      if (own)
        op->corner[(batch * 6 + half_edge) * lanes + slot % lanes] = (uint32_t)(row * lanes + lane);
    }
  }
}

bool dc_link_fans(dc_planner *p) {
  dc_plan *plan = &p->layout->plan;
  dc_fans *fans = &plan->op.fans;
  int lanes = plan->op.lanes;
  fans->batch_count = (p->fan_count + lanes - 1) / lanes;
  fans->first_row = DC_NEW(p->pool, int32_t, fans->batch_count + 1);
  p->layout->fan_cell = DC_NEW(p->pool, int32_t, fans->batch_count * lanes);
  if (!dc_pool_ok(p->pool, p->error)) return false;
  for (int32_t fan = 0; fan < fans->batch_count * lanes; fan++) {
    p->layout->fan_cell[fan] = fan < p->fan_count ? p->fans[fan] : -1;
    int32_t end = fans->first_row[fan / lanes] +
                  (fan < p->fan_count ? count_half_edges(plan->domain, p->fans[fan]) : 0);
    if (end > fans->row_count) fans->row_count = fans->first_row[fan / lanes + 1] = end;
  }
  size_t values = (size_t)fans->row_count * (size_t)lanes, links = 6 * dc_plan_slots(plan);
  fans->trace = DC_NEW(p->pool, uint32_t, 2 * values);
  fans->factors = dc_pool_alloc(p->pool, DC_FAN_FACTORS * values, plan->precision);
  plan->op.corner = DC_NEW(p->pool, uint32_t, links);
  if (!dc_pool_ok(p->pool, p->error)) return false;
  uint32_t zero = dc_trace_index(p, -1, 0, 0);
  for (size_t k = 0; k < 2 * values; k++)
    fans->trace[k] = zero;
  for (size_t k = 0; k < links; k++)
    plan->op.corner[k] = (uint32_t)values;
  for (int32_t fan = p->fan_count - 1; fan >= 0; fan--) // so that a batch's first fan sets fan_row
    link_fan(p, fan);
  return true;
}
