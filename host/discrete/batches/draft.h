// A plan while it is being built: what the planner's steps share.
#ifndef DC_BATCHES_DRAFT_H
#define DC_BATCHES_DRAFT_H

#include "plan/placement.h"
#include "pool.h"

typedef struct {
  const dc_domain *domain;
  int rank;
  const int32_t *part; // [triangle]: its rank; null if there is one rank
  dc_placement *placement;
  dc_plan *plan;
  dc_pool *pool, scratch;
  dc_error *error;
  int32_t *slot_of;   // [triangle], for other ranks' too if their traces come here; else -1
  int32_t slot_count; // of traces, so far
  int32_t rim_slot;   // the first of those that hold the rim's results
} dc_draft;

static inline bool dc_is_own(const dc_draft *d, int32_t triangle) {
  return !d->part || d->part[triangle] == d->rank;
}

// Where a node of a half-edge's trace is; a negative cell gives a place that stays zero.
static inline uint32_t dc_trace_index(const dc_draft *d, int32_t cell, int component, int along) {
  const dc_operator *op = &d->plan->op;
  return cell < 0 ? dc_trace_place(op, (int64_t)(d->plan->trace_batch_count - 1) * op->lanes, 0, 0,
                                   along)
                  : dc_trace_place(op, d->slot_of[cell / 3], component, cell % 3, along);
}

// The same for what a sweep of this level writes, as dc_reach counts it.
static inline uint32_t dc_written_index(const dc_draft *d, int level, int32_t cell, int component,
                                        int along) {
  int own = dc_level_of(d->domain, cell / 3);
  return dc_trace_index(d, own < level ? -1 : cell, component, along) +
         (uint32_t)(level > 0 && own == level ? dc_plan_traces(d->plan) : 0);
}

#endif
