#include "fans.h"

#include <string.h>

static int32_t count_half_edges(const dc_domain *domain, int32_t first) {
  int32_t count = dc_cell_across(domain, first, 0) < 0;
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
    count++;
  return count;
}

typedef struct {
  int32_t first, level;
} fan;

// Fills `fans` from its end backwards, in the order of their last triangles along the walk, so that
// the fans of a batch are ready at the same time. Gives the first.
static fan *list_fans(const dc_draft *d, bool *seen, fan *end) {
  const dc_plan *plan = d->plan;
  size_t batch_cells = 3 * (size_t)plan->op.lanes;
  for (size_t k = 3 * dc_plan_slots(plan); k--;) {
    size_t slot = ((size_t)plan->walk[k / batch_cells] * batch_cells + k % batch_cells) / 3;
    int32_t start = 3 * plan->triangle[slot] + (int32_t)(k % 3);
    if (start < 0 || seen[start]) continue;
    *--end = (fan){dc_first_of_fan(d->domain, start), 0};
    for (int32_t cell = end->first; cell >= 0; cell = dc_fan_next(d->domain, end->first, cell)) {
      seen[cell] = true;
      if (dc_level_of(d->domain, cell / 3) > end->level)
        end->level = dc_level_of(d->domain, cell / 3);
    }
  }
  return end;
}

bool dc_find_fans(dc_draft *d) {
  dc_plan *plan = d->plan;
  bool *seen = DC_NEW(&d->scratch, bool, 3 * d->domain->count);
  fan *end = DC_NEW(&d->scratch, fan, 3 * dc_plan_slots(plan));
  if (!dc_pool_ok(&d->scratch, d->error)) return false;
  end += 3 * dc_plan_slots(plan);
  const fan *first = list_fans(d, seen, end);
  int32_t lanes = plan->op.lanes, counts[DC_MAX_LEVEL + 1] = {0}, next[DC_MAX_LEVEL + 1] = {0},
          batches = 0;
  for (const fan *f = first; f < end; f++)
    counts[f->level]++;
  for (int level = plan->op.deepest; level >= 0; level--) {
    next[level] = batches * lanes;
    plan->reach[level].fan_batch_count = batches += (counts[level] + lanes - 1) / lanes;
  }
  plan->op.fans.batch_count = batches;
  int32_t *cells = d->placement->fan_cell = DC_NEW(d->pool, int32_t, batches * lanes);
  if (!dc_pool_ok(d->pool, d->error)) return false;
  memset(cells, -1, (size_t)(batches * lanes) * sizeof *cells);
  for (const fan *f = first; f < end; f++)
    cells[next[f->level]++] = f->first;
  return true;
}

static void link_fan(const dc_draft *d, int32_t index) {
  dc_operator *op = &d->plan->op;
  size_t lanes = (size_t)op->lanes, lane = (size_t)index % lanes,
         first_row = (size_t)op->fans.first_row[index / op->lanes];
  int32_t first = d->placement->fan_cell[index], count = count_half_edges(d->domain, first);
  for (int32_t j = 0, cell = first; cell >= 0; j++, cell = dc_fan_next(d->domain, first, cell)) {
    size_t slot = (size_t)d->slot_of[cell / 3], batch = slot / lanes;
    for (int component = 0; component < 2; component++) {
      size_t row = first_row + (size_t)((j + component) % count),
             half_edge = 3 * (size_t)component + (size_t)cell % 3;
      for (int level = 0; level <= dc_level_of(d->domain, cell / 3); level++)
        d->plan->reach[level].fan_terms[(2 * row + (size_t)component) * lanes + lane] =
            dc_written_index(d, level, cell, component, 0);
      if (dc_is_own(d, cell / 3))
        op->corner[(batch * 6 + half_edge) * lanes + slot % lanes] = (uint32_t)(row * lanes + lane);
    }
  }
}

static uint32_t *filled_links(const dc_draft *d, size_t count, uint32_t value) {
  uint32_t *links = DC_NEW(d->pool, uint32_t, count);
  for (size_t k = 0; links && k < count; k++)
    links[k] = value;
  return links;
}

bool dc_link_fans(dc_draft *d) {
  dc_plan *plan = d->plan;
  dc_fans *fans = &plan->op.fans;
  const int32_t *cells = d->placement->fan_cell;
  int lanes = plan->op.lanes;
  fans->first_row = DC_NEW(d->pool, int32_t, fans->batch_count + 1);
  if (!dc_pool_ok(d->pool, d->error)) return false;
  for (int32_t k = 0; k < fans->batch_count * lanes; k++) {
    int32_t end =
        fans->first_row[k / lanes] + (cells[k] >= 0 ? count_half_edges(d->domain, cells[k]) : 0);
    if (end > fans->row_count) fans->row_count = fans->first_row[k / lanes + 1] = end;
  }
  size_t values = (size_t)fans->row_count * (size_t)lanes;
  plan->op.corner = filled_links(d, 6 * dc_plan_slots(plan), (uint32_t)values);
  for (dc_reach *r = plan->reach; r <= plan->reach + plan->op.deepest; r++)
    r->fan_terms = filled_links(d, 2 * (size_t)fans->first_row[r->fan_batch_count] * (size_t)lanes,
                                dc_trace_index(d, -1, 0, 0));
  if (!dc_pool_ok(d->pool, d->error)) return false;
  for (int32_t k = 0; k < fans->batch_count * lanes; k++)
    if (cells[k] >= 0) link_fan(d, k);
  return true;
}
