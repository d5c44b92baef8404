// A batch with a response, loads or taps has more inputs than fit in registers, and so has one at a
// pause. Such a block asks for all of them early, so that step/ finds them in the caches. That
// takes two rounds after the first of held.h: what the header points at, and what that points at.
#ifndef DC_CUDA_PREFETCH_H
#define DC_CUDA_PREFETCH_H

#include "held.h"

#include "step/sparse.h"

STEP void prefetch(const void *place) {
#ifdef __CUDACC__
  asm volatile("prefetch.global.L1 [%0];" : : "l"(__cvta_generic_to_global(place)));
#else
  (void)place;
#endif
}

// The threads share out the sectors of 32 bytes.
STEP void prefetch_range(const batch_work *w, const void *first, const void *end) {
  enum { SECTOR = 32 };
  const char *start = (const char *)first - (uintptr_t)first % SECTOR;
  int bytes = (int)((const char *)end - start);
  ROLLED
  for (int offset = (OWN_LINE * w->lanes + w->lane) * SECTOR; offset < bytes;
       offset += 3 * w->n * w->lanes * SECTOR)
    prefetch(start + offset);
}

// `first` points at this thread's lane.
STEP void prefetch_rows(const batch_work *w, const vec *first, int count) {
  prefetch_range(w, first - w->lane, &AT(first, count) - w->lane);
}

// The loads of each field, and then the taps.
enum { SPARSE_LISTS = 4 };
STEP const dc_rows *sparse_list(const batch_work *w, int k) {
  return k < 2 ? &w->sweep->op.loads[k] : &w->sweep->op.taps[k - 2];
}

STEP void prefetch_by_header(const batch_work *w, const uint32_t links[2]) {
  const dc_sweep *sweep = w->sweep;
  prefetch(across_of(w, 0) + links[0]);
  prefetch(across_of(w, 1) + links[1]);
  prefetch(&sweep->op.responses[w->batch.response]);
  prefetch_rows(w, w->metric,
                (int)(w->batch.shares - w->batch.metric) +
                    dc_share_size(w->n, w->batch.shares_vary) + dc_pace_size(w->batch.level));
  if (LEVELLED)
    prefetch_rows(w, w->stages & DC_CORRECT ? &AT(saved_of(w), -dc_scalar_size(w->n)) : w->scalar,
                  dc_scalar_size(w->n));
  if (w->stages & DC_CORRECT) return;
  if (w->batch.zone == DC_ABSORBING) prefetch_rows(w, w->layer, dc_layer_size(w->n));
  if (w->batch.zone == DC_ABSORBING || w->batch.response)
    prefetch_rows(w, rows_at(w, sweep->op.corner_mass, DC_CORNER_SIZE * (int64_t)w->index),
                  DC_CORNER_SIZE);
  if (is_loaded(w)) {
    const double *signals = sweep->signals + (int64_t)w->step * sweep->signal_count;
    prefetch_range(w, signals, signals + sweep->signal_count);
  }
  ROLLED
  for (int k = 0; (w->batch.loaded || w->batch.tapped) && k < SPARSE_LISTS; k++) {
    const dc_rows *list = sparse_list(w, k);
    prefetch_range(w, list->first_row + w->index, list->first_row + w->index + 2);
    prefetch_range(w, list->batch_entry + w->index, list->batch_entry + w->index + 2);
  }
}

STEP void prefetch_by_tables(const batch_work *w) {
  if (w->response) prefetch_rows(w, w->gains, dc_response_rows(w->response, w->n));
  if (w->stages & DC_CORRECT) return;
  if (w->response) {
    const dc_response *r = w->response;
    prefetch_rows(w, w->poles, dc_scalar_state(r, w->n, DC_PAUSED));
    if (r->lossy[DC_SCALAR] && r->in_layer)
      prefetch_rows(w, &AT(w->poles, dc_scalar_state(r, w->n, DC_STRETCHED)), dc_scalar_size(w->n));
  }
  ROLLED
  for (int k = 0; (w->batch.loaded || w->batch.tapped) && k < SPARSE_LISTS; k++) {
    const dc_rows *list = sparse_list(w, k);
    const int64_t *row = list->first_row + w->index, *entry = list->batch_entry + w->index;
    prefetch_range(w, list->first_entry + row[0], list->first_entry + row[1] + 1);
    prefetch_range(w, list->target + row[0], list->target + row[1]);
    prefetch_range(w, list->column + entry[0], list->column + entry[1]);
    prefetch_range(w, list->weight + entry[0], list->weight + entry[1]);
  }
}

#endif
