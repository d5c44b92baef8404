// A fan on a boundary is solved by every rank that has
// a part of it, so each needs the others' terms of its right-hand side. Across an edge it needs the
// tangential components too. Both ends sort a message alike, so no lists are exchanged.
#include "halo.h"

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
static void add_crossings(dc_draft *d, crossings *list, int32_t peer, int32_t cell,
                          int32_t reader) {
  for (int component = 0; component < 2; component++) {
    int nodes = dc_cell_across(d->domain, cell, component) == reader ? d->plan->op.n : 1;
    for (int along = 0; along < nodes && d->scratch.refused == 0; along++)
      if (DC_GROW(&d->scratch, list->items, list->count))
        list->items[list->count++] = (crossing){peer, cell, component, along};
  }
}

static void cross_fan(dc_draft *d, int32_t first, crossings *sent, crossings *received) {
  for (int32_t other = first; other >= 0; other = dc_fan_next(d->domain, first, other)) {
    if (dc_is_own(d, other / 3)) continue;
    for (int32_t own = first; own >= 0; own = dc_fan_next(d->domain, first, own)) {
      if (!dc_is_own(d, own / 3)) continue;
      add_crossings(d, sent, d->part[other / 3], own, other);
      add_crossings(d, received, d->part[other / 3], other, own);
    }
  }
}

// Of the sorted crossings, those that a sweep of this level writes.
static bool pack_messages(dc_draft *d, const crossings *list, int level, uint32_t **indices,
                          int32_t *count, dc_message **messages, int *message_count) {
  const dc_operator *op = &d->plan->op;
  uint32_t plane_size = (uint32_t)(op->lanes * dc_trace_size(op->n));
  *indices = DC_NEW(d->pool, uint32_t, (int64_t)list->count * op->trace_planes);
  for (int32_t k = 0; k < list->count && d->pool->refused == 0; k++) {
    const crossing *c = &list->items[k];
    if ((k && !compare_crossings(c, c - 1)) || dc_level_of(d->domain, c->cell / 3) < level)
      continue;
    if (!*message_count || c->rank != (*messages)[*message_count - 1].rank) {
      if (!DC_GROW(d->pool, *messages, *message_count)) break;
      (*messages)[(*message_count)++] = (dc_message){c->rank, *count, 0};
    }
    (*messages)[*message_count - 1].count += op->trace_planes;
    uint32_t first = dc_written_index(d, level, c->cell, c->component, c->along);
    for (uint32_t plane = 0; plane < (uint32_t)op->trace_planes; plane++)
      (*indices)[(*count)++] = first + plane * plane_size;
  }
  return dc_pool_ok(d->pool, d->error);
}

void dc_place_ghosts(dc_draft *d) {
  for (int32_t k = 0; d->part && k < d->plan->op.fans.batch_count * d->plan->op.lanes; k++) {
    int32_t first = d->placement->fan_cell[k];
    for (int32_t cell = first; cell >= 0; cell = dc_fan_next(d->domain, first, cell))
      if (d->slot_of[cell / 3] < 0) d->slot_of[cell / 3] = d->slot_count++;
  }
}

bool dc_plan_halo(dc_draft *d) {
  crossings lists[2] = {{0}, {0}}, *sent = lists, *received = lists + 1;
  for (int32_t k = 0; d->part && k < d->plan->op.fans.batch_count * d->plan->op.lanes; k++)
    cross_fan(d, d->placement->fan_cell[k], sent, received);
  bool ok = dc_pool_ok(&d->scratch, d->error);
  for (int k = 0; ok && k < 2; k++)
    if (lists[k].count)
      qsort(lists[k].items, (size_t)lists[k].count, sizeof(crossing), compare_crossings);
  for (int level = 0; ok && level <= d->plan->op.deepest; level++) {
    dc_halo *halo = &d->plan->reach[level].halo;
    dc_messages *m = &d->placement->messages[level];
    ok = pack_messages(d, sent, level, &halo->send, &halo->send_count, &m->sends, &m->send_count) &&
         pack_messages(d, received, level, &halo->receive, &halo->receive_count, &m->receives,
                       &m->receive_count);
  }
  return ok;
}

bool dc_is_in_halo(const dc_draft *d, int32_t triangle) {
  for (int k = 0; d->part && k < 3; k++) {
    int32_t first = dc_first_of_fan(d->domain, 3 * triangle + k);
    for (int32_t cell = first; cell >= 0; cell = dc_fan_next(d->domain, first, cell))
      if (!dc_is_own(d, cell / 3)) return true;
  }
  return false;
}
