#include "batches.h"

#include "fans.h"
#include "halo.h"
#include "mesh/locate.h"
#include "rim.h"

#include <string.h>

static bool list_owned(dc_draft *d) {
  dc_placement *placement = d->placement;
  for (int32_t t = 0; t < d->domain->count; t++) {
    int level = dc_level_of(d->domain, t);
    placement->owned_count += dc_is_own(d, t);
    if (level > d->plan->op.deepest) d->plan->op.deepest = level;
  }
  placement->owned = DC_NEW(d->pool, int32_t, placement->owned_count);
  placement->slot = DC_NEW(d->pool, int32_t, placement->owned_count);
  d->slot_of = DC_NEW(&d->scratch, int32_t, d->domain->count);
  if (!dc_pool_ok(d->pool, d->error) || !dc_pool_ok(&d->scratch, d->error)) return false;
  for (int32_t t = 0, k = 0; t < d->domain->count; t++) {
    d->slot_of[t] = -1;
    if (dc_is_own(d, t)) placement->owned[k++] = t;
  }
  return true;
}

// What the triangles of a batch have in common.
typedef struct {
  dc_batch header;
  dc_response response;
} batch_kind;

static batch_kind kind_of(const dc_draft *d, int32_t triangle) {
  const dc_triangle *t = &d->domain->triangles[triangle];
  return (batch_kind){{.geometry = (uint8_t)dc_geometry_of(t),
                       .zone = t->zone,
                       .level = (uint8_t)dc_level_of(d->domain, triangle),
                       .halo = dc_is_in_halo(d, triangle)},
                      dc_response_of(d->domain, triangle)};
}

// The batches are numbered group by group, in the order that plan.h gives.
enum { GROUPS = 4 * (DC_MAX_LEVEL + 1) };
static int group_of(const batch_kind *kind) {
  return 4 * (DC_MAX_LEVEL - kind->header.level) + 2 * kind->header.halo +
         dc_responds(&kind->response);
}

// For the batches with one response: a number for each of their kinds.
typedef struct {
  dc_response response;
  int32_t numbers[DC_MAX_LEVEL + 1][DC_GEOMETRIES][DC_ZONES][2];
} tally;

typedef struct {
  int count;
  tally *items;
  int32_t next_batch[GROUPS + 1];
} tallies;

// The numbers start as zeros. Null if there is no memory.
static int32_t *entry_for(dc_draft *d, tallies *all, const batch_kind *kind) {
  const dc_batch *h = &kind->header;
  int k = 0;
  while (k < all->count && !dc_same_response(&all->items[k].response, &kind->response))
    k++;
  if (k == all->count) {
    if (!DC_GROW(&d->scratch, all->items, all->count)) return NULL;
    all->items[all->count++] = (tally){.response = kind->response};
  }
  return &all->items[k].numbers[h->level][h->geometry][h->zone][h->halo];
}

static bool count_batches(dc_draft *d, tallies *counts) {
  d->plan->op.response_count = 1;
  for (int32_t k = 0; k < d->placement->owned_count; k++) {
    batch_kind kind = kind_of(d, d->placement->owned[k]);
    int32_t *count = entry_for(d, counts, &kind);
    if (!count) return dc_pool_ok(&d->scratch, d->error);
    if ((*count)++ % d->plan->op.lanes) continue;
    d->plan->op.response_count += dc_responds(&kind.response);
    counts->next_batch[group_of(&kind) + 1]++;
    for (int level = 0; level <= kind.header.level; level++)
      d->plan->reach[level].batch_count++;
  }
  for (int group = 0; group < GROUPS; group++)
    counts->next_batch[group + 1] += counts->next_batch[group];
  d->plan->op.batch_count = d->plan->reach[0].batch_count;
  d->slot_count = (int32_t)dc_plan_slots(d->plan);
  return true;
}

// Walks the Hilbert curve with one open batch of each kind, so that batches near along the walk are
// near in space, and every stretch of it has its share of the costly kinds. Twins come one after
// the other, and so share a pair of lanes.
static void walk_curve(dc_draft *d, tallies *next_slot, const int32_t *order) {
  dc_plan *plan = d->plan;
  int32_t lanes = plan->op.lanes, opened = 0, responses = 0;
  for (int k = 0; next_slot->items && k < next_slot->count; k++)
    memset(next_slot->items[k].numbers, 0, sizeof next_slot->items[k].numbers);
  for (int32_t k = 0; k < d->placement->owned_count; k++) {
    batch_kind kind = kind_of(d, order[k]);
    int32_t *next = entry_for(d, next_slot, &kind);
    if (*next % lanes == 0) {
      int32_t batch = plan->walk[opened++] = next_slot->next_batch[group_of(&kind)]++;
      *next = batch * lanes;
      kind.header.response = dc_responds(&kind.response) ? ++responses : 0;
      plan->op.batches[batch] = kind.header;
      plan->op.responses[kind.header.response].kind = kind.response;
      plan->has_phases |= kind.response.has_phases;
      plan->responds_in_extra_sweeps |= dc_acts_in_extra_sweeps(&kind.response);
    }
    int32_t slot = d->slot_of[order[k]] = (*next)++;
    plan->triangle[slot] = order[k];
  }
}

static bool fill_batches(dc_draft *d) {
  dc_placement *placement = d->placement;
  dc_plan *plan = d->plan;
  tallies kinds = {0};
  if (!count_batches(d, &kinds)) return false;
  int32_t *order = DC_NEW(&d->scratch, int32_t, placement->owned_count);
  plan->op.batches = DC_NEW(d->pool, dc_batch, plan->op.batch_count);
  plan->op.responses = DC_NEW(d->pool, dc_batch_response, plan->op.response_count);
  plan->walk = DC_NEW(d->pool, int32_t, plan->op.batch_count);
  plan->triangle = DC_NEW(d->pool, int32_t, dc_plan_slots(plan));
  if (!dc_pool_ok(d->pool, d->error) || !dc_pool_ok(&d->scratch, d->error)) return false;
  memset(plan->triangle, -1, dc_plan_slots(plan) * sizeof *plan->triangle);
  memcpy(order, placement->owned, (size_t)placement->owned_count * sizeof *order);
  if (!dc_hilbert_sort(d->domain, order, placement->owned_count, d->error)) return false;
  walk_curve(d, &kinds, order);
  for (int32_t k = 0; k < placement->owned_count; k++)
    placement->slot[k] = d->slot_of[placement->owned[k]];
  return true;
}

static bool place_traces(dc_draft *d) {
  dc_plan *plan = d->plan;
  dc_place_ghosts(d);
  dc_place_rim(d);
  plan->trace_batch_count = (d->slot_count + plan->op.lanes - 1) / plan->op.lanes + 1;
  return (plan->op.deepest ? 2 : 1) * dc_plan_traces(plan) <= UINT32_MAX ||
         dc_refuse(d->error,
                   "%d triangles of degree %d are too many for one rank: run on more, with mpirun",
                   d->placement->owned_count, plan->op.n - 1);
}

static bool link_neighbours(dc_draft *d) {
  dc_plan *plan = d->plan;
  size_t lanes = (size_t)plan->op.lanes, links = 3 * dc_plan_slots(plan);
  plan->op.neighbour = DC_NEW(d->pool, uint32_t, links);
  if (!dc_pool_ok(d->pool, d->error)) return false;
  for (size_t link = 0; link < links; link++) {
    int32_t triangle = plan->triangle[link / (3 * lanes) * lanes + link % lanes];
    int end = dc_next((int)(link / lanes % 3)); // where the neighbour's edge begins
    int32_t other = triangle < 0 ? -1 : dc_cell_across(plan->domain, 3 * triangle + end, 1);
    plan->op.neighbour[link] = dc_trace_index(d, other, 0, 1);
  }
  return true;
}

bool dc_link_batches(const dc_plan_request *request, int trace_planes, dc_pool *pool,
                     dc_placement *placement, dc_error *error) {
  *placement = (dc_placement){.plan = {.op = {.n = request->basis->n,
                                              .lanes = request->lanes,
                                              .tangents_by_lane = request->tangents_by_lane,
                                              .trace_planes = trace_planes,
                                              .fans.set_count = 1},
                                       .precision = request->precision,
                                       .basis = request->basis,
                                       .domain = request->domain}};
  dc_draft d = {.domain = request->domain,
                .rank = request->rank,
                .part = request->part,
                .placement = placement,
                .plan = &placement->plan,
                .pool = pool,
                .error = error};
  bool ok = list_owned(&d) && fill_batches(&d) && dc_find_fans(&d) && place_traces(&d);
  ok = ok && dc_plan_halo(&d) && link_neighbours(&d) && dc_link_fans(&d) && dc_link_rim(&d);
  dc_pool_free(&d.scratch);
  return ok;
}

bool dc_allocate_coefficients(dc_plan *plan, dc_pool *pool, dc_error *error) {
  dc_operator *op = &plan->op;
  size_t lanes = (size_t)op->lanes, sets = (size_t)op->fans.set_count, size = plan->precision;
  op->coefficients = dc_pool_alloc(pool, (size_t)plan->coefficient_rows * lanes, size);
  op->tables = dc_pool_alloc(pool, (size_t)plan->table_size, size);
  op->fans.factors =
      dc_pool_alloc(pool, sets * DC_FAN_FACTORS * (size_t)op->fans.row_count * lanes, size);
  op->fans.rim_shares =
      dc_pool_alloc(pool, sets * (size_t)op->fans.rim_count * (size_t)(op->n - 1), size);
  return dc_pool_ok(pool, error);
}
