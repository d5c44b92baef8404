#include "attach.h"

#include <stdlib.h>

typedef struct {
  int32_t batch, target, column;
  int64_t origin; // its place among the couplings, which fixes the order of every sum
} entry;

static int compare_entries(const void *a, const void *b) {
  const entry *p = a, *q = b;
  if (p->batch != q->batch) return p->batch - q->batch;
  if (p->target != q->target) return p->target - q->target;
  return p->column != q->column ? p->column - q->column
                                : (p->origin > q->origin) - (p->origin < q->origin);
}

static size_t list_entries(const dc_placement *placement, const dc_couplings *couplings, bool loads,
                           entry *entries) {
  int lanes = placement->plan.op.lanes;
  size_t count = 0;
  for (int64_t k = 0; k < couplings->count; k++) {
    const dc_coupling *c = &couplings->items[k];
    int32_t place = dc_placement_search(placement, c->triangle);
    if (place == placement->owned_count || placement->owned[place] != c->triangle) continue;
    int32_t slot = placement->slot[place], element = c->position * lanes + slot % lanes;
    entries[count++] =
        (entry){slot / lanes, loads ? element : c->channel, loads ? c->channel : element, k};
  }
  qsort(entries, count, sizeof *entries, compare_entries);
  return count;
}

static void fill_rows(dc_operator *op, const dc_couplings *couplings, const entry *entries,
                      size_t count, bool loads, dc_rows *rows) {
  for (const entry *e = entries; e < entries + count; e++) {
    bool new_row = e == entries || e->batch != e[-1].batch || e->target != e[-1].target;
    if (new_row) {
      rows->target[rows->row_count++] = e->target;
      rows->first_row[e->batch + 1]++;
      *(loads ? &op->batches[e->batch].loaded : &op->batches[e->batch].tapped) = 1;
    }
    if (new_row || e->column != e[-1].column) rows->column[rows->entry_count++] = e->column;
    rows->weight[rows->entry_count - 1] += couplings->items[e->origin].weight;
    rows->first_entry[rows->row_count] = rows->entry_count;
  }
  for (int32_t b = 0; b < op->batch_count; b++) {
    rows->first_row[b + 1] += rows->first_row[b];
    rows->batch_entry[b + 1] = rows->first_entry[rows->first_row[b + 1]];
  }
}

static bool build_rows(dc_placement *placement, const dc_couplings *couplings, bool loads,
                       dc_pool *pool, dc_rows *rows, dc_error *error) {
  dc_pool scratch = {0};
  entry *entries = DC_NEW(&scratch, entry, couplings->count);
  if (!dc_pool_ok(&scratch, error)) return false;
  size_t count = list_entries(placement, couplings, loads, entries);
  *rows = (dc_rows){.first_row = DC_NEW(pool, int64_t, placement->plan.op.batch_count + 1),
                    .first_entry = DC_NEW(pool, int64_t, count + 1),
                    .batch_entry = DC_NEW(pool, int64_t, placement->plan.op.batch_count + 1),
                    .target = DC_NEW(pool, int32_t, count),
                    .column = DC_NEW(pool, int32_t, count),
                    .weight = DC_NEW(pool, double, count)};
  bool ok = dc_pool_ok(pool, error);
  if (ok) fill_rows(&placement->plan.op, couplings, entries, count, loads, rows);
  dc_pool_free(&scratch);
  return ok;
}

bool dc_plan_attach(const dc_wiring *wiring, dc_pool *pool, dc_placement *placement,
                    dc_error *error) {
  dc_plan *plan = &placement->plan;
  plan->signal_count = DC_LOAD_PARTS * wiring->signal_count;
  plan->tap_count = wiring->tap_count;
  bool ok = true;
  for (int field = 0; ok && field < 2; field++)
    ok = build_rows(placement, &wiring->loads[field], true, pool, &plan->op.loads[field], error) &&
         build_rows(placement, &wiring->taps[field], false, pool, &plan->op.taps[field], error);
  return ok;
}
