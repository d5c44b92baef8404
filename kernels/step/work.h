// One batch's share of a sweep. The headers of this folder hold all the arithmetic of a step, for
// CPUs and GPUs alike. Whoever includes them defines:
//
//   real, vec         a number, and the numbers that one thread computes with at a time
//   STEP, OUT_OF_LINE the qualifiers of a function that is inlined, and of one that is not
//   LEVELLED          1 for the kernels of levelled steps, and 0 for those of plain leapfrog
//   WIDTH             lanes in a vec
//   cells_in_a_turn   how many of a triangle's micro-cells go through the stages together: 1 or 3
//   UNROLL, UNROLL_LINE, ROLLED    loop hints
//   splat             a number in every lane
//   madd, nmadd       c + a × b, and c - a × b
//   turn_twins        c x + s × (x of the twin, in the other lane of a pair); see bloch.h
//   locate, gather    each lane's own place in an array; the numbers at an offset from those
//   gather_run, scatter_run    move RUN consecutive numbers of each lane; see cpu/gather.h
//   FOR_..., own_nodes, BARRIER    how a stage is dealt to threads, and how it ends
//   REGISTERS, reload, read_once, read_again    how many vecs fit; ways to say which are held
//   cursor, fetch_...    a prefetcher, advanced each line, each micro-cell and each pole
//   HELD, STAGED      their second argument, which a GPU has read early into the first
//   held_inputs, hold_...    a GPU's care of its registers; see cuda/held.h
//
// Every product and sum is spelled out, and compilers may fuse none: whatever the lane, thread or
// rank of a triangle, it sees the same operations.
#ifndef DC_STEP_WORK_H
#define DC_STEP_WORK_H

#include "sweep_arguments.h"

// A specialised kernel sets the first seven members to constants, which inlining carries through.
typedef struct {
  int n;
  bool general; // n is known only at run time
  int lanes;
  int pitch, vector_pitch, scalar_pitch, operand_pitch; // rows from one line to the next

  const dc_sweep *sweep;
  int32_t index;
  int lane; // of the first number in a vec
  dc_batch batch;
  unsigned stages;
  int turn;                  // the first micro-cell of this turn
  const real *curl, *tables; // the passes' matrices may be in faster memory than the other tables
  const vec *metric;
  vec *scalar, *vector, *layer;
  vec *operand; // what Cᵀ is applied to: the scalar, or with levels an array laid out like it
  bool scalar_is_operand; // a constant: a levelled sweep's operand would only copy the scalar
  const real *old_traces;
  real *new_traces;
  vec *work;    // [component][cell][n][pitch]
  vec *spare;   // room for another scalar during the sweep, or null
  int32_t step; // within the launch
  cursor *ahead;
  held_inputs *held;
  const dc_response *response; // null if it has none, or the kernel is not for such batches
  bool even;                   // a constant, in a kernel for only what dc_is_even allows
  const vec *gains;            // the response's coefficients
  vec *poles;                  // and its state
} batch_work;

#define VECS_IN_A_ROW (w->lanes / WIDTH)

// Element `row` of an array that points at this thread's lanes.
#define AT(array, row) (array)[(row)*VECS_IN_A_ROW]

#define FOR_EACH_TURN()                                                                            \
  ROLLED                                                                                           \
  for (w->turn = 0; w->turn < 3; w->turn += cells_in_a_turn(w->n))

// This thread's lanes of one row of a [row][lane] array.
STEP vec *rows_at(const batch_work *w, void *array, int64_t row) {
  return (vec *)array + row * VECS_IN_A_ROW + w->lane / WIDTH;
}

STEP int place(const batch_work *w, int pitch, int component, int cell, int along, int across) {
  return ((3 * component + cell) * w->n + along) * pitch + across;
}

#define WORK(component, cell, along, across)                                                       \
  AT(w->work, place(w, w->pitch, component, cell, along, across))
#define VECTOR(component, cell, along, across)                                                     \
  AT(w->vector, place(w, w->vector_pitch, component, cell, along, across))

STEP real table(const batch_work *w, int name, int i, int j) {
  return w->tables[dc_table_entry(w->n, name, i, j)];
}
STEP real third(const batch_work *w, int a) {
  return table(w, DC_TABLE_LINES, DC_THIRD, a);
}

STEP bool owns_vertex(const batch_work *w) {
  return own_nodes(w->n).first == 0;
}

// Points the work at batch `index`, whose fields it updates where they are.
STEP void begin_batch(batch_work *w, const dc_sweep *sweep, int32_t index, dc_batch header) {
  w->sweep = sweep;
  w->index = index;
  w->step = sweep->step;
  w->stages = sweep->stages;
  w->batch = header;
  w->tables = (const real *)sweep->op.tables;
  w->metric = rows_at(w, sweep->op.coefficients, w->batch.metric);
  w->scalar = rows_at(w, sweep->state.block[DC_SCALAR], (int64_t)index * dc_scalar_size(w->n));
  w->vector = rows_at(w, sweep->state.block[DC_VECTOR], (int64_t)index * dc_vector_size(w->n));
  w->layer =
      rows_at(w, sweep->state.block[DC_LAYER], (int64_t)w->batch.state * dc_layer_size(w->n));
  bool odd = LEVELLED && w->batch.level == sweep->level;
  w->old_traces = (const real *)(odd ? sweep->new_traces : sweep->old_traces);
  w->new_traces = (real *)(odd ? sweep->old_traces : sweep->new_traces);
}

// For the kernels that take batches with a response.
STEP void begin_response(batch_work *w) {
  if (!w->batch.response) return;
  const dc_batch_response *own = &w->sweep->op.responses[w->batch.response];
  w->response = &own->kind;
  w->gains = rows_at(w, w->sweep->op.coefficients, own->coefficients);
  w->poles = rows_at(w, w->sweep->state.block[DC_RESPONSE], own->state);
}

// The slot of a levelled batch's saved scalars that this sweep may write.
STEP vec *saved_of(const batch_work *w) {
  return rows_at(w, w->sweep->saved,
                 (int64_t)(w->batch.saved + w->sweep->slot) * dc_scalar_size(w->n));
}

// The first row of a levelled batch's pace.
STEP const vec *pace_of(const batch_work *w) {
  return rows_at(w, w->sweep->op.coefficients,
                 w->batch.shares + dc_share_size(w->n, w->batch.shares_vary));
}

#endif
