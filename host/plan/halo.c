// Works out which traces cross between ranks. A fan on a boundary is solved by every rank that has
// a part of it, so each needs the others' terms of its right-hand side. Across an edge it needs the
// tangential components too. Both ends sort a message alike, so no lists are exchanged.
#include "planner.h"

#include <stdlib.h>

typedef struct {
  int32_t rank, cell, component, along;
} crossing;

typedef struct {
  int32_t count;
  crossing *items;
} crossings;

static int compare_crossings(const void *a, const void *b) {
  const crossing *p = a, *q = b;
  if (p->rank != q->rank) return p->rank - q->rank;
  if (p->cell != q->cell) return p->cell - q->cell;
  return p->component != q->component ? p->component - q->component : p->along - q->along;
}

// Lists what `cell` tells the rank of `reader`, another micro-cell of its fan.
static void add_crossings(dc_planner *p, crossings *list, int32_t peer, int32_t cell,
                          int32_t reader) {
  for (int component = 0; component < 2; component++) {
    int nodes =
        dc_cell_across(p->request->domain, cell, component) == reader ? p->request->basis->n : 1;
    for (int along = 0; along < nodes && p->scratch.refused == 0; along++)
      if (DC_GROW(&p->scratch, list->items, list->count))
        list->items[list->count++] = (crossing){peer, cell, component, along};
  }
}

static void cross_fan(dc_planner *p, int32_t first, crossings *sent, crossings *received,
                      int32_t *next_slot) {
  const dc_plan_request *r = p->request;
  for (int32_t other = first; other >= 0; other = dc_fan_next(r->domain, first, other)) {
    int32_t peer = r->part[other / 3];
    if (peer == r->rank) continue;
    if (p->slot_of[other / 3] < 0) p->slot_of[other / 3] = (*next_slot)++;
    for (int32_t own = first; own >= 0; own = dc_fan_next(r->domain, first, own)) {
      if (r->part[own / 3] != r->rank) continue;
      p->layout->plan.op.batches[p->slot_of[own / 3] / r->lanes].halo = 1;
      add_crossings(p, sent, peer, own, other);
      add_crossings(p, received, peer, other, own);
    }
  }
}

static bool pack_messages(dc_planner *p, const crossings *list, uint32_t **indices, int32_t *count,
                          dc_message **messages, int *message_count) {
  if (list->count) qsort(list->items, (size_t)list->count, sizeof *list->items, compare_crossings);
  *indices = DC_NEW(p->pool, uint32_t, list->count);
  for (int32_t k = 0; k < list->count && p->pool->refused == 0; k++) {
    const crossing *c = &list->items[k];
    if (k && !compare_crossings(c, c - 1)) continue;
    if (!k || c->rank != c[-1].rank) {
      if (!DC_GROW(p->pool, *messages, *message_count)) break;
      (*messages)[(*message_count)++] = (dc_message){c->rank, *count, 0};
    }
    (*messages)[*message_count - 1].count++;
    (*indices)[(*count)++] = dc_trace_index(p, c->cell, c->component, c->along);
  }
  return dc_pool_ok(p->pool, p->error);
}

bool dc_plan_halo(dc_planner *p) {
  dc_plan *plan = &p->layout->plan;
  dc_messages *m = &p->layout->messages;
  crossings sent = {0}, received = {0};
  int32_t next_slot = plan->op.batch_count * plan->op.lanes;
  for (int32_t fan = 0; p->request->part && fan < p->fan_count; fan++)
    cross_fan(p, p->fans[fan], &sent, &received, &next_slot);
  plan->trace_batch_count = (next_slot + plan->op.lanes - 1) / plan->op.lanes + 1;
  return dc_pool_ok(&p->scratch, p->error) &&
         pack_messages(p, &sent, &plan->halo.send, &plan->halo.send_count, &m->sends,
                       &m->send_count) &&
         pack_messages(p, &received, &plan->halo.receive, &plan->halo.receive_count, &m->receives,
                       &m->receive_count);
}
