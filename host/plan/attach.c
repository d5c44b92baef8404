// Turns the instruments' couplings into the plan's sparse rows.
#include "planner.h"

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

static size_t list_entries(const dc_layout *layout, const dc_couplings *couplings, bool loads,
                           entry *entries) {
  int lanes = layout->plan.op.lanes;
  size_t count = 0;
  for (int64_t k = 0; k < couplings->count; k++) {
    const dc_coupling *c = &couplings->items[k];
    int32_t place = dc_layout_search(layout, c->triangle);
    if (place == layout->owned_count || layout->owned[place] != c->triangle) continue;
    int32_t slot = layout->slot[place], element = c->position * lanes + slot % lanes;
    entries[count++] =
        (entry){slot / lanes, loads ? element : c->channel, loads ? c->channel : element, k};
  }
  qsort(entries, count, sizeof *entries, compare_entries);
  return count;
}

static void fill_rows(dc_operator *op, const dc_couplings *couplings, const entry *entries,
                      size_t count, dc_rows *rows) {
  for (const entry *e = entries; e < entries + count; e++) {
    bool new_row = e == entries || e->batch != e[-1].batch || e->target != e[-1].target;
    if (new_row) {
      rows->target[rows->row_count++] = e->target;
      rows->first_row[e->batch + 1]++;
      op->batches[e->batch].sparse = 1;
    }
    if (new_row || e->column != e[-1].column) rows->column[rows->entry_count++] = e->column;
    rows->weight[rows->entry_count - 1] += couplings->items[e->origin].weight;
    rows->first_entry[rows->row_count] = rows->entry_count;
  }
  for (int32_t b = 0; b < op->batch_count; b++)
    rows->first_row[b + 1] += rows->first_row[b];
}

static bool build_rows(dc_layout *layout, const dc_couplings *couplings, bool loads, dc_pool *pool,
                       dc_rows *rows, dc_error *error) {
  dc_pool scratch = {0};
  entry *entries = DC_NEW(&scratch, entry, couplings->count);
  if (!dc_pool_ok(&scratch, error)) return false;
  size_t count = list_entries(layout, couplings, loads, entries);
  *rows = (dc_rows){.first_row = DC_NEW(pool, int64_t, layout->plan.op.batch_count + 1),
                    .first_entry = DC_NEW(pool, int64_t, count + 1),
                    .target = DC_NEW(pool, int32_t, count),
                    .column = DC_NEW(pool, int32_t, count),
                    .weight = DC_NEW(pool, double, count)};
  bool ok = dc_pool_ok(pool, error);
  if (ok) fill_rows(&layout->plan.op, couplings, entries, count, rows);
  dc_pool_free(&scratch);
  return ok;
}

static void add_transforms(const dc_case *c, const dc_instruments *instruments, const dc_rows *taps,
                           dc_plan *plan) {
  for (int64_t row = 0; row < taps->row_count; row++) {
    int32_t tap = taps->target[row];
    if (tap < plan->probe_tap_count) continue;
    int flux = 0;
    while (tap >= instruments->flux_tap[flux + 1])
      flux++;
    const dc_flux *f = &c->fluxes[flux];
    plan->transforms[plan->transform_count++] = (dc_transform){
        tap, f->count, f->first,
        instruments->flux_sum[flux] + (int64_t)(tap - instruments->flux_tap[flux]) * f->count};
  }
}

bool dc_plan_attach(const dc_case *c, const dc_instruments *instruments, dc_pool *pool,
                    dc_layout *layout, dc_error *error) {
  dc_plan *plan = &layout->plan;
  plan->signal_count = c->source_count;
  plan->phase_count = c->frequency_count;
  plan->probe_tap_count = instruments->flux_tap[0];
  plan->tap_count = instruments->flux_tap[c->flux_count];
  plan->spectrum_count = instruments->flux_sum[c->flux_count];
  plan->transforms = DC_NEW(pool, dc_transform, plan->tap_count - plan->probe_tap_count);
  for (int field = 0; field < 2; field++) {
    if (!build_rows(layout, &instruments->loads[field], true, pool, &plan->op.loads[field],
                    error) ||
        !build_rows(layout, &instruments->taps[field], false, pool, &plan->op.taps[field], error))
      return false;
    add_transforms(c, instruments, &plan->op.taps[field], plan);
  }
  return true;
}
