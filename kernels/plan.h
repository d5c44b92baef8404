// A plan: everything that a back end needs, as flat arrays. The host builds it; back ends read it.
//
// Triangles are dealt into batches of `lanes`, and every array is [batch][position][lane], with the
// positions of layout.h. Arrays of `void` hold numbers of the plan's precision. Lanes without a
// triangle have zero coefficients, so their fields stay zero.
#ifndef DC_PLAN_H
#define DC_PLAN_H

#include "basis.h"
#include "domain.h"
#include "layout.h"

#include <stddef.h>
#include <stdint.h>

// The value is the size of a number.
typedef enum { DC_SINGLE = 4, DC_DOUBLE = 8 } dc_precision;

typedef enum { DC_SCALAR, DC_VECTOR } dc_field;

typedef enum { DC_PLAIN, DC_CURVED, DC_ABSORBING, DC_KINDS } dc_kind;

static inline dc_kind dc_kind_of(const dc_domain *domain, int32_t triangle) {
  return triangle >= domain->inner_count         ? DC_ABSORBING
         : domain->triangles[triangle].bend >= 0 ? DC_CURVED
                                                 : DC_PLAIN;
}

// The relative time of a step, for sharing out the work.
static inline int dc_kind_cost(dc_kind kind) {
  return kind == DC_PLAIN ? 10 : kind == DC_CURVED ? 18 : 20;
}

typedef struct {
  int64_t metric;  // its first row of coefficients; an absorber follows the metric
  int64_t shares;  // the row of H_own / (H_own + H_neighbour), for each half-edge
  int32_t layer;   // its index among the absorbing batches
  int32_t fan_row; // for prefetching: about where the fans that it completes begin
  uint8_t kind;
  uint8_t shares_vary; // the shares are [half-edge][along], as a curved triangle is near
  uint8_t halo;        // another rank reads its traces
  uint8_t sparse;      // it has loads or taps
} dc_batch;

// A sparse matrix whose rows are grouped by batch. No two rows of a batch have one target.
typedef struct {
  int64_t row_count, entry_count;
  int64_t *first_row;   // [batch + 1]
  int64_t *first_entry; // [row + 1]
  int32_t *target;      // [row]
  int32_t *column;      // [entry]
  double *weight;       // [entry]
} dc_rows;

// The half-edges around one vertex form a fan, whose mass is tridiagonal and cyclic. Fans are dealt
// into batches too, with a row for each half-edge. The factors are those of M / (dt z_0²) = L D Lᵀ,
// with half-edge 0, the hub, eliminated last.
enum { DC_FAN_PIVOT, DC_FAN_LOWER, DC_FAN_HUB, DC_FAN_FACTORS }; // 1 / D_j, L_(j,j-1), L_(0,j)
typedef struct {
  int32_t batch_count, row_count;
  int32_t *first_row; // [batch + 1]
  uint32_t *trace;    // [row][side][lane]: the two terms of the right-hand side
  void *factors;      // [row][DC_FAN_FACTORS][lane]
} dc_fans;

// One tap's Fourier transform: spectra[first_sum + f] += sample × phase[first_phase + f], complex.
typedef struct {
  int32_t tap, count, first_phase;
  int64_t first_sum;
} dc_transform;

// The arrays that a sweep reads. A back end with its own memory holds a copy of them there.
typedef struct {
  int n, lanes;
  bool tangents_by_lane; // see layout.h
  int32_t batch_count;
  dc_batch *batches;
  void *tables;
  void *coefficients;  // [row][lane]
  void *corner_mass;   // [batch][cell][3][lane]: (dt H z_0²)⁻¹ at the vertex
  uint32_t *neighbour; // [batch][edge][lane]: the first of the tangents across it
  uint32_t *corner;    // [batch][half-edge][lane]: its place among the fans' rows
  dc_fans fans;
  // By dc_field. A load adds weight × signal[column] to Cᵀh, or to C e in the places of e_ξ; its
  // target is an element of the batch's vector. A tap is sample[target] = Σ weight × field[column].
  dc_rows loads[2], taps[2];
} dc_operator;

// The traces that cross to and from other ranks, in the order of the messages.
typedef struct {
  int32_t send_count, receive_count;
  uint32_t *send, *receive;
} dc_halo;

typedef struct {
  dc_operator op;
  dc_precision precision;
  int32_t layer_batch_count;
  int32_t trace_batch_count; // its own batches, then other ranks' triangles, then one of zeros
  int64_t coefficient_rows;
  dc_halo halo;

  int32_t signal_count, phase_count;
  int32_t tap_count, probe_tap_count; // the probes' taps come first
  int32_t transform_count;
  dc_transform *transforms;
  int64_t spectrum_count;

  // What the coefficients were made from. Only the reference back end reads these.
  const dc_basis *basis;
  const dc_domain *domain;
  int32_t *triangle; // [batch][lane], or -1
  double dt;
  bool absorb;        // false: the layers are lossless
  bool freeze_layers; // their scalar keeps its value
} dc_plan;

// Numbers in the arrays of a running simulation.
static inline size_t dc_plan_slots(const dc_plan *plan) {
  return (size_t)plan->op.batch_count * (size_t)plan->op.lanes;
}
static inline size_t dc_plan_scalars(const dc_plan *plan) {
  return dc_plan_slots(plan) * (size_t)dc_scalar_size(plan->op.n);
}
static inline size_t dc_plan_vectors(const dc_plan *plan) {
  return dc_plan_slots(plan) * (size_t)dc_vector_size(plan->op.n);
}
static inline size_t dc_plan_layer_values(const dc_plan *plan) {
  return (size_t)plan->layer_batch_count * (size_t)(plan->op.lanes * dc_layer_size(plan->op.n));
}
static inline size_t dc_plan_traces(const dc_plan *plan) {
  return (size_t)plan->trace_batch_count * (size_t)(plan->op.lanes * dc_trace_size(plan->op.n));
}
static inline size_t dc_plan_fan_values(const dc_plan *plan) { // the last row stays zero
  return ((size_t)plan->op.fans.row_count + 1) * (size_t)plan->op.lanes;
}

// Where a node of a half-edge is among the traces. Node 0 is its term of the vertex.
static inline uint32_t dc_trace_place(const dc_operator *op, int64_t slot, int component, int cell,
                                      int along) {
  int n = op->n, lane = (int)(slot % op->lanes);
  int element = along ? dc_tangent_element(n, op->lanes, op->tangents_by_lane,
                                           dc_tangent_node(n, component, cell, along), lane)
                      : dc_vertex_term(n, component, cell) * op->lanes + lane;
  return (uint32_t)((slot - lane) * dc_trace_size(n) + element);
}

static inline double dc_real_get(const void *array, dc_precision precision, size_t index) {
  return precision == DC_DOUBLE ? ((const double *)array)[index]
                                : (double)((const float *)array)[index];
}
static inline void dc_real_set(void *array, dc_precision precision, size_t index, double value) {
  if (precision == DC_DOUBLE)
    ((double *)array)[index] = value;
  else
    ((float *)array)[index] = (float)value;
}

#endif
