#include "planner.h"

#include <string.h>

static bool is_near_a_curve(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  bool near = t->bend >= 0;
  for (int k = 0; k < 3; k++)
    near |= t->across[k] >= 0 && domain->triangles[t->across[k] / 3].bend >= 0;
  return near;
}

static bool list_owned(dc_planner *p) {
  const dc_plan_request *r = p->request;
  dc_layout *layout = p->layout;
  for (int32_t t = 0; t < r->domain->count; t++)
    layout->owned_count += !r->part || r->part[t] == r->rank;
  layout->owned = DC_NEW(p->pool, int32_t, layout->owned_count);
  layout->slot = DC_NEW(p->pool, int32_t, layout->owned_count);
  p->slot_of = DC_NEW(&p->scratch, int32_t, r->domain->count);
  if (!dc_pool_ok(p->pool, p->error) || !dc_pool_ok(&p->scratch, p->error)) return false;
  for (int32_t t = 0, k = 0; t < r->domain->count; t++) {
    p->slot_of[t] = -1;
    if (!r->part || r->part[t] == r->rank) layout->owned[k++] = t;
  }
  return true;
}

// Walks the Hilbert curve with one open batch of each kind, so that batches near in number are near
// in space, and every stretch of them has its share of the costly kinds.
static bool fill_batches(dc_planner *p) {
  const dc_domain *domain = p->request->domain;
  dc_layout *layout = p->layout;
  dc_plan *plan = &layout->plan;
  int32_t lanes = plan->op.lanes, most = layout->owned_count / lanes + DC_KINDS,
          next_slot[DC_KINDS] = {0};
  int32_t *order = DC_NEW(&p->scratch, int32_t, layout->owned_count);
  plan->op.batches = DC_NEW(p->pool, dc_batch, most);
  plan->triangle = DC_NEW(p->pool, int32_t, most * lanes);
  if (!dc_pool_ok(p->pool, p->error) || !dc_pool_ok(&p->scratch, p->error)) return false;
  memset(plan->triangle, -1, (size_t)(most * lanes) * sizeof *plan->triangle);
  memcpy(order, layout->owned, (size_t)layout->owned_count * sizeof *order);
  if (!dc_hilbert_sort(domain, order, layout->owned_count, p->error)) return false;
  for (int32_t k = 0; k < layout->owned_count; k++) {
    dc_kind kind = dc_kind_of(domain, order[k]);
    if (next_slot[kind] % lanes == 0) {
      next_slot[kind] = plan->op.batch_count * lanes;
      plan->op.batches[plan->op.batch_count++] = (dc_batch){
          .kind = (uint8_t)kind, .layer = kind == DC_ABSORBING ? plan->layer_batch_count++ : 0};
    }
    int32_t slot = p->slot_of[order[k]] = next_slot[kind]++;
    plan->triangle[slot] = order[k];
    plan->op.batches[slot / lanes].shares_vary |= is_near_a_curve(domain, order[k]);
  }
  for (int32_t k = 0; k < layout->owned_count; k++)
    layout->slot[k] = p->slot_of[layout->owned[k]];
  return true;
}

uint32_t dc_trace_index(const dc_planner *p, int32_t cell, int component, int along) {
  const dc_plan *plan = &p->layout->plan;
  return cell < 0
             ? dc_trace_place(&plan->op, (int64_t)(plan->trace_batch_count - 1) * plan->op.lanes, 0,
                              0, along)
             : dc_trace_place(&plan->op, p->slot_of[cell / 3], component, cell % 3, along);
}

static bool link_neighbours(dc_planner *p) {
  dc_plan *plan = &p->layout->plan;
  size_t lanes = (size_t)plan->op.lanes, links = 3 * dc_plan_slots(plan);
  if (dc_plan_traces(plan) > UINT32_MAX)
    return dc_refuse(
        p->error, "%d triangles of degree %d are too many for one rank: run on more, with mpirun",
        p->layout->owned_count, plan->op.n - 1);
  plan->op.neighbour = DC_NEW(p->pool, uint32_t, links);
  if (!dc_pool_ok(p->pool, p->error)) return false;
  for (size_t link = 0; link < links; link++) {
    int32_t triangle = plan->triangle[link / (3 * lanes) * lanes + link % lanes];
    int end = dc_next((int)(link / lanes % 3)); // where the neighbour's edge begins
    int32_t other = triangle < 0 ? -1 : dc_cell_across(plan->domain, 3 * triangle + end, 1);
    plan->op.neighbour[link] = dc_trace_index(p, other, 0, 1);
  }
  return true;
}

static bool allocate_coefficients(dc_planner *p) {
  dc_plan *plan = &p->layout->plan;
  int n = plan->op.n;
  const int sizes[DC_KINDS] = {DC_STRAIGHT_SIZE, dc_curved_size(n),
                               DC_STRAIGHT_SIZE + DC_ABSORBER_SIZE};
  for (dc_batch *batch = plan->op.batches; batch < plan->op.batches + plan->op.batch_count;
       batch++) {
    batch->metric = plan->coefficient_rows;
    batch->shares = batch->metric + sizes[batch->kind];
    plan->coefficient_rows = batch->shares + (batch->shares_vary ? 6 * n : 6);
  }
  plan->op.coefficients =
      dc_pool_alloc(p->pool, (size_t)(plan->coefficient_rows * plan->op.lanes), plan->precision);
  plan->op.corner_mass = dc_pool_alloc(p->pool, 9 * dc_plan_slots(plan), plan->precision);
  plan->op.tables = dc_pool_alloc(p->pool, (size_t)dc_table_size(n), plan->precision);
  return dc_pool_ok(p->pool, p->error);
}

bool dc_plan_build(const dc_plan_request *request, dc_pool *pool, dc_layout *layout,
                   dc_error *error) {
  *layout = (dc_layout){.plan = {.op = {.n = request->basis->n,
                                        .lanes = request->lanes,
                                        .tangents_by_lane = request->tangents_by_lane},
                                 .precision = request->precision,
                                 .basis = request->basis,
                                 .domain = request->domain}};
  dc_planner p = {.request = request, .layout = layout, .pool = pool, .error = error};
  bool ok = list_owned(&p) && fill_batches(&p) && dc_find_fans(&p) && dc_plan_halo(&p) &&
            link_neighbours(&p) && dc_link_fans(&p) && allocate_coefficients(&p);
  dc_pool_free(&p.scratch);
  return ok;
}

int32_t dc_layout_search(const dc_layout *layout, int32_t triangle) {
  int32_t low = 0, high = layout->owned_count;
  while (low < high) {
    int32_t middle = low + (high - low) / 2;
    if (layout->owned[middle] < triangle)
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
  size_t links = 6 * dc_plan_slots(plan), traces = dc_plan_traces(plan);
  size_t edge =
      (size_t)dc_tangent_element(op->n, op->lanes, op->tangents_by_lane, 2 * (op->n - 1), 0);
  return all_below(op->neighbour, links / 2, traces - edge) &&
         all_below(op->corner, links, dc_plan_fan_values(plan)) &&
         all_below(op->fans.trace, 2 * (size_t)op->fans.row_count * (size_t)op->lanes, traces) &&
         all_below(plan->halo.send, (size_t)plan->halo.send_count, traces) &&
         all_below(plan->halo.receive, (size_t)plan->halo.receive_count, traces);
}
