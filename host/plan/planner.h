// Builds one rank's plan, and keeps what the host needs to know about it.
#ifndef DC_PLANNER_H
#define DC_PLANNER_H

#include "instruments.h"
#include "plan.h"

// A run of the halo's numbers that goes to or comes from one rank.
typedef struct {
  int rank;
  int32_t first, count;
} dc_message;

typedef struct {
  int send_count, receive_count;
  dc_message *sends, *receives;
} dc_messages;

typedef struct {
  dc_plan plan;
  int32_t owned_count;
  int32_t *owned;    // this rank's triangles, ascending
  int32_t *slot;     // [owned]: batch × lanes + lane
  int32_t *fan_cell; // [fan batch][lane]: a fan's first micro-cell, or -1
  dc_messages messages;
} dc_layout;

typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  dc_precision precision;
  int lanes;
  bool tangents_by_lane;
  int rank;
  const int32_t *part; // [triangle]: its rank; null if there is one rank
} dc_plan_request;

// Lays out the batches, fans and halo. The coefficients wait for dc_plan_set_step.
bool dc_plan_build(const dc_plan_request *request, dc_pool *pool, dc_layout *layout,
                   dc_error *error);

// Adds the loads, taps and transforms on this rank's triangles.
bool dc_plan_attach(const dc_case *c, const dc_instruments *instruments, dc_pool *pool,
                    dc_layout *layout, dc_error *error);

// Computes every coefficient for the plan's `dt`, `absorb` and `freeze_layers`.
void dc_plan_set_step(dc_layout *layout, int threads);

// The place in `owned` of the first triangle that is not below `triangle`.
int32_t dc_layout_search(const dc_layout *layout, int32_t triangle);

// Every index is in range.
bool dc_plan_is_valid(const dc_plan *plan);

// ---- Between the planner's own files

typedef struct {
  const dc_plan_request *request;
  dc_layout *layout;
  dc_pool *pool, scratch;
  dc_error *error;
  int32_t *slot_of; // [triangle], for other ranks' too if their traces come here; else -1
  int32_t fan_count;
  int32_t *fans; // the first micro-cell of each
} dc_planner;

// Micro-cell j of a fan lies between its half-edges j and j + 1. A wall ends it, or else its first
// micro-cell does; then this gives a negative number.
int32_t dc_fan_next(const dc_domain *domain, int32_t first, int32_t cell);

bool dc_find_fans(dc_planner *p);
bool dc_plan_halo(dc_planner *p);
bool dc_link_fans(dc_planner *p);

// Also gives the factors f of layout.h.
void dc_set_tables(const dc_plan *plan, double *f);

// Where a node of a half-edge's trace is; a negative cell gives a place that stays zero.
uint32_t dc_trace_index(const dc_planner *p, int32_t cell, int component, int along);

#endif
