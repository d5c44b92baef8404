// A plan: everything that a back end needs, as flat arrays. The host builds it; back ends read it.
//
// Triangles are dealt into batches of `lanes`, and every array is [batch][position][lane], with the
// positions of layout.h. Arrays of `void` hold numbers of the plan's precision. Lanes without a
// triangle have zero coefficients, so their fields stay zero.
#ifndef DC_PLAN_H
#define DC_PLAN_H

#include "basis.h"
#include "prisms/layout.h"

#include <stddef.h>
#include <stdint.h>

// The value is the size of a number.
typedef enum { DC_SINGLE = 4, DC_DOUBLE = 8 } dc_precision;

// The state of a run is a table of blocks. Whatever allocates, copies or stores it goes through
// the table. The first two are the fields, which every triangle has.
enum { DC_LAYER = DC_VECTOR + 1, DC_RESPONSE, DC_BLOCKS };

const char *dc_block_name(int block); // in a checkpoint

// The numbers of one triangle in a block, which may be none.
int dc_block_size(int block, int n, dc_zone zone, const dc_response *response);
int dc_triangle_block_size(int block, int n, const dc_domain *domain, int32_t triangle);

// A "curved" triangle has a metric for each node. So has one with varying weights, an impedance
// wall or a sheet, and every one about an axis.
typedef enum { DC_STRAIGHT, DC_CURVED, DC_GEOMETRIES } dc_geometry;

static inline dc_geometry dc_geometry_of(const dc_triangle *t) {
  bool varies = t->bend >= 0 || t->grading || t->revolved;
  return varies || dc_has_impedance(t) || dc_has_sheet(t) ? DC_CURVED : DC_STRAIGHT;
}

// The relative time of a sweep, for sharing out the work. Layers and losses act only in the first
// sweep of a step.
enum { DC_PLAIN_COST = 10 };
typedef struct {
  int first, extra;
} dc_cost;

dc_cost dc_cost_of(dc_geometry geometry, dc_zone zone, const dc_response *response);
dc_cost dc_triangle_cost(const dc_domain *domain, int32_t triangle);

static inline int dc_step_cost(dc_cost cost, int level) {
  return cost.first + ((1 << level) - 1) * cost.extra;
}

// The triangles of a batch have one geometry, zone, response and level. Deeper levels come first.
// Within a level, the batches stand together by `halo`, and then by whether they have a response.
typedef struct {
  int64_t metric; // its first row of coefficients; an absorber follows the metric
  int64_t shares; // the row of H_own / (H_own + H_neighbour), for each half-edge
  int32_t state;  // its index among the absorbing batches
  int32_t saved;  // the index of the first of its `level` saved scalars
  uint8_t geometry, zone, level;
  uint8_t shares_vary;    // the shares are [half-edge][along], as a curved triangle is near
  uint8_t halo;           // another rank reads its traces
  uint8_t loaded, tapped; // it has loads; it has taps
  int32_t response;       // its entry among the operator's; 0 for none
} dc_batch;

typedef struct {
  dc_response kind;
  int64_t state, coefficients; // its first rows
} dc_batch_response;

// A sparse matrix whose rows are grouped by batch. No two rows of a batch have one target.
typedef struct {
  int64_t row_count, entry_count;
  int64_t *first_row;   // [batch + 1]
  int64_t *first_entry; // [row + 1]
  int64_t *batch_entry; // [batch + 1]: the first entry of its first row, for prefetching
  int32_t *target;      // [row]
  int32_t *column;      // [entry]
  double *weight;       // [entry]
} dc_rows;

// A signal is the sum of two parts. With levels, the first is a scalar load's fall over the step.
// The extra sweeps need it to see the whole of h'', which is smooth where its terms are not.
typedef enum { DC_LOAD_FALL, DC_LOAD_REST, DC_LOAD_PARTS } dc_load_part;

// A half-edge of the rim, which is where two levels meet. Its tangential components T are brought
// up to date after each sweep of its finer side, and both sides take them over whole. The indices
// are those of the node next to the vertex, in one buffer of traces.
typedef struct {
  uint32_t coarse, fine; // each side's trace
  uint32_t result[2];    // where the two sides read T
  int32_t level;         // of the finer side
} dc_rim;

// The half-edges around one vertex form a fan, whose mass is tridiagonal and cyclic. Fans are dealt
// into batches too, with a row for each half-edge, and by the deepest level among their triangles.
// The factors are those of M / (dt z_0²) = L D Lᵀ. Half-edge 0 is eliminated last, so L is
// bidiagonal with a border.
enum { DC_FAN_PIVOT, DC_FAN_LOWER, DC_FAN_BORDER, DC_FAN_FACTORS }; // 1 / D_j, L_(j,j-1), L_(0,j)
typedef struct {
  int32_t batch_count, row_count, rim_count;
  int32_t set_count;  // of factors and shares: one for each plane of materials
  int32_t *first_row; // [batch + 1]
  void *factors;      // [set][row][DC_FAN_FACTORS][lane]
  int32_t *first_rim; // [batch + 1]: a half-edge of the rim goes with the fan of its vertex
  dc_rim *rims;
  void *rim_shares; // [set][rim][along - 1]: the finer side's share
} dc_fans;

// A batch's part of a block of the state.
typedef struct {
  int64_t first;
  int count;
} dc_row_range;

// What a plan on prisms has besides. In the plane it is all zeros.
typedef struct {
  dc_column_shape shape;
  dc_row_range *rows;     // [batch][block]
  dc_plane_entry *planes; // [batch][plane]
  int32_t *fan_set;       // for each plane that has traces
} dc_columns;

// The arrays that a sweep reads. A back end with its own memory holds a copy of them there.
typedef struct {
  int n, lanes;
  bool tangents_by_lane; // see layout.h
  int deepest;           // level: a step has 2^deepest sweeps, so this is 0 for plain leapfrog
  int trace_planes;      // Traces are [batch][plane], and the fans' values [plane][row].
  int32_t batch_count;
  dc_batch *batches;
  int32_t response_count;
  dc_batch_response *responses; // the first is empty
  void *tables;
  void *coefficients;  // [row][lane]
  void *corner_mass;   // [batch][dc_corner_entry][lane]: (dt H z_0²)⁻¹ at the vertex
  uint32_t *neighbour; // [batch][edge][lane]: the first of the tangents across it
  uint32_t *corner;    // [batch][half-edge][lane]: its place among the fans' rows
  dc_fans fans;
  dc_columns columns;
  // By dc_field. A load adds weight × signal[column] to Cᵀh, or to C e in the places of e_ξ; its
  // target is an element of the batch's vector. A tap is sample[target] = Σ weight × field[column],
  // with the scalar's columns as dc_scalar_tap gives them.
  dc_rows loads[2], taps[2];
} dc_operator;

// The traces that cross to and from other ranks, in the order of the messages.
typedef struct {
  int32_t send_count, receive_count;
  uint32_t *send, *receive;
} dc_halo;

// What a sweep of level m reaches: the triangles of that level and deeper, and their fans. The
// indices count from the buffer that the sweep's deeper triangles write; those of level m write the
// buffer after it.
typedef struct {
  int32_t batch_count, fan_batch_count;
  uint32_t *fan_terms; // [row][side][lane]: the two terms of a right-hand side; zero if idle
  dc_halo halo;
} dc_reach;

// What the coefficients are made for.
typedef struct {
  double dt;
  bool absorb;        // false: layers, media and walls are lossless, and have their base weights
  bool freeze_layers; // the scalar keeps its value outside the user's triangles
} dc_stepping;

typedef struct {
  dc_operator op;
  dc_precision precision;
  dc_reach reach[DC_MAX_LEVEL + 1];
  int32_t *walk;                 // the batches in their order along a Hilbert curve
  int64_t block_rows[DC_BLOCKS]; // on this rank
  int block_width[DC_BLOCKS];    // the most numbers that a triangle has, on any rank
  bool has_phases;               // some batch of this rank has
  bool responds_in_extra_sweeps; // some batch of this rank does
  int32_t saved_count;           // scalars of a batch
  int32_t
      trace_batch_count; // its own batches, other ranks' triangles and the rim, then one of zeros
  int64_t coefficient_rows;
  int table_size;
  int32_t signal_count, tap_count; // each signal counts once for each dc_load_part

  // What the coefficients were made from. Only the reference back end reads these.
  const dc_basis *basis;
  const dc_domain *domain; // of twins, if the fields are complex
  int32_t *triangle;       // [batch][lane], or -1
  dc_stepping stepping;
} dc_plan;

// Numbers in the arrays of a running simulation.
static inline size_t dc_plan_slots(const dc_plan *plan) {
  return (size_t)plan->op.batch_count * (size_t)plan->op.lanes;
}
static inline size_t dc_plan_values(const dc_plan *plan, int block) {
  return (size_t)plan->block_rows[block] * (size_t)plan->op.lanes;
}
static inline size_t dc_batch_traces(const dc_operator *op) {
  return (size_t)(op->trace_planes * op->lanes) * (size_t)dc_trace_size(op->n);
}
static inline size_t dc_plan_traces(const dc_plan *plan) { // in one of the two buffers
  return (size_t)plan->trace_batch_count * dc_batch_traces(&plan->op);
}
static inline size_t dc_plan_fan_values(const dc_plan *plan) { // of one plane; the last row is zero
  return ((size_t)plan->op.fans.row_count + 1) * (size_t)plan->op.lanes;
}

static inline const dc_response *dc_batch_kind(const dc_operator *op, int32_t batch) {
  return &op->responses[op->batches[batch].response].kind;
}
static inline dc_cost dc_batch_cost(const dc_operator *op, int32_t batch) {
  return dc_cost_of((dc_geometry)op->batches[batch].geometry, (dc_zone)op->batches[batch].zone,
                    dc_batch_kind(op, batch));
}

dc_row_range dc_batch_rows(const dc_operator *op, int32_t batch, int block);

// The step that the masses and media are made for.
static inline double dc_lossy_step(const dc_plan *plan) {
  return plan->stepping.absorb ? plan->stepping.dt : 0;
}

// The level of sweep j of a step: 0 for the first, and then deepest - ctz(j).
static inline int dc_sweep_level(int deepest, int j) {
  return j ? deepest - __builtin_ctz((unsigned)j) : 0;
}

// Where a node of a half-edge is among the traces of the first plane. Node 0 is its term of the
// vertex.
static inline uint32_t dc_trace_place(const dc_operator *op, int64_t slot, int component, int cell,
                                      int along) {
  int n = op->n, lane = (int)(slot % op->lanes);
  int element = along ? dc_tangent_element(n, op->lanes, op->tangents_by_lane,
                                           dc_tangent_node(n, component, cell, along), lane)
                      : dc_vertex_term(n, component, cell) * op->lanes + lane;
  return (uint32_t)((slot - lane) * op->trace_planes * dc_trace_size(n) + element);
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
