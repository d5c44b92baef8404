// One batch of columns in a sweep. The headers from here to column.h hold all the arithmetic of a
// step on prisms, for CPUs and GPUs alike. Whoever includes them defines the numbers and their
// operations as step/work.h lists them, and these:
//
//   FOR_CELLS(cell)            how the three micro-cells are dealt to threads
//   FOR_PLANES(k, count)       likewise for the A planes or the B planes of a layer
//   FOR_TAPS(row, first, end)  and for a batch's taps
//   fetch_rows(first, count), fetch_scattered(places, offset)   hints of what is needed soon
#ifndef DC_PRISMS_WORK_H
#define DC_PRISMS_WORK_H

#include "step/sweep_arguments.h"

// A tuned kernel sets `n` and `acoustic` of the shape to constants, and a CPU's also the lanes.
typedef struct {
  dc_column_shape shape;
  int lanes, lane; // the second is that of the first number in a vec
  const dc_sweep *sweep;
  int32_t index;
  int32_t step; // within the launch
  dc_batch batch;
  unsigned stages;
  const real *tables;
  const vec *coefficients;
  const dc_plane_entry *planes;
  vec *state[DC_BLOCKS];
  const real *old_traces;
  real *new_traces;
  vec *work, *spare; // the slots, and a second set of the forces' slots
  int layer, ring;   // The A planes' slots take turns, and the layer's lowest plane has this one.
} column_work;

// nvcc keeps a thread's arrays in registers only if the loops' bounds are constants from the start.
#if defined(__CUDACC__) && defined(DC_DEGREE)
#define N ((void)w, DC_DEGREE + 1)
#else
#define N (w->shape.n)
#endif
#define NODES (N * N)

// Element `row` of an array that points at this thread's lanes.
#define ROW(array, row) (array)[(row) * (w->lanes / WIDTH)]

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare
#define FOR_LINE(k)                                                                                \
  UNROLL_LINE                                                                                      \
  for (int k = 0; k < N; k++)
#define FOR_NODES(node)                                                                            \
  FOR_LINE(node##_line)                                                                            \
  UNROLL_LINE                                                                                      \
  for (int node = node##_line * N; node < (node##_line + 1) * N; node++)
#define FOR_COMPONENTS(c, count)                                                                   \
  UNROLL                                                                                           \
  for (int c = 0; c < (count); c++)
// NOLINTEND(bugprone-macro-parentheses)

// One field on one micro-cell of one plane. `components` is a constant.
typedef struct {
  dc_field field;
  int components, plane, cell;
} patch;

STEP vec *lanes_of(const column_work *w, void *array, int64_t row) {
  return (vec *)array + row * (w->lanes / WIDTH) + w->lane / WIDTH;
}

// Plane k among the layer's A planes, or among its B planes.
STEP int a_plane(const column_work *w, int k) {
  return 2 * (w->layer * w->shape.degree + k);
}
STEP int b_plane(const column_work *w, int k) {
  return a_plane(w, k) + 1;
}

STEP int first_row_of(const column_work *w, patch p) {
  return dc_plane_row(w->shape, p.field, p.plane) + p.cell * p.components * NODES;
}
STEP vec *values_of(const column_work *w, patch p) {
  return &ROW(w->state[p.field], first_row_of(w, p));
}
// In an array that is laid out like the field, the patch's rows in the next layer.
STEP void fetch_above(const column_work *w, patch p, const vec *rows) {
  fetch_rows(&ROW(rows, dc_plane_row(w->shape, p.field, 2 * w->shape.degree)),
             p.components * NODES);
}
STEP const vec *metric_of_patch(const column_work *w, patch p) {
  return &ROW(w->coefficients,
              w->planes[p.plane].metric[p.field] + p.cell * dc_cell_metric_size(N, p.components));
}
STEP const vec *frames_of(const column_work *w, bool dual, int cell) {
  return lanes_of(w, w->sweep->op.coefficients, w->batch.shares + dc_frame_row(N, dual, cell, 0));
}

STEP int ring_place(const column_work *w, int k) {
  return w->ring + k > w->shape.degree ? w->ring + k - w->shape.degree - 1 : w->ring + k;
}

// The three slots for the force on h on one of the layer's planes, as a row of `work` or `spare`.
STEP int force_row(const column_work *w, int plane) {
  int k = plane / 2 - w->layer * w->shape.degree;
  return dc_is_b_plane(plane)
             ? 3 * ((w->shape.degree + 1) * dc_slot_size(N, 1) + k * dc_slot_size(N, 2))
             : 3 * ring_place(w, k) * dc_slot_size(N, 1);
}
STEP vec *slot_in(const column_work *w, vec *slots, patch p, int cell) {
  return &ROW(slots, force_row(w, p.plane) + cell * dc_slot_size(N, p.components));
}
STEP vec *slot_of(const column_work *w, patch p) {
  return slot_in(w, w->work, p, p.cell);
}

// Room for a vector that belongs to the layer's A plane k. It holds that plane's ẽ until h is
// kicked, and then a force on e.
STEP vec *vector_slot(const column_work *w, int k, int cell) {
  return &ROW(w->work, dc_force_rows(w->shape) + (3 * ring_place(w, k) + cell) * 2 * NODES);
}
STEP vec *carried_slot(const column_work *w, int cell) {
  return &ROW(w->work, dc_force_rows(w->shape) + (3 * (w->shape.degree + 1) + cell) * 2 * NODES);
}

// Sources, losses and the PML's memory act only in the first sweep of a step.
STEP bool is_first_sweep(const column_work *w) {
  return !(w->stages & DC_CORRECT);
}

STEP bool is_absorbing(const column_work *w) {
  return w->batch.zone == DC_ABSORBING;
}

// Sound's v_z holds the side PML's stretch as h does. So the operand drives it as it was before its
// own stretch, from the spare slots.
STEP bool keeps_operand(const column_work *w) {
  return w->shape.acoustic && is_absorbing(w);
}

// Points the work at batch `index`, whose fields it updates where they are.
STEP void begin_columns(column_work *w, const dc_sweep *sweep, int32_t index) {
  const dc_operator *op = &sweep->op;
  w->shape.degree = op->columns.shape.degree;
  w->shape.layers = op->columns.shape.layers;
  w->sweep = sweep;
  w->index = index;
  w->step = sweep->step;
  w->batch = op->batches[index];
  w->tables = (const real *)op->tables;
  w->coefficients = lanes_of(w, op->coefficients, w->batch.metric);
  w->planes = op->columns.planes + (int64_t)index * dc_plane_count(w->shape);
  UNROLL
  for (int block = 0; block < DC_BLOCKS; block++)
    w->state[block] =
        lanes_of(w, sweep->state.block[block], op->columns.rows[index * DC_BLOCKS + block].first);
  bool odd = op->deepest && w->batch.level == sweep->level;
  w->old_traces = (const real *)(odd ? sweep->new_traces : sweep->old_traces);
  w->new_traces = (real *)(odd ? sweep->old_traces : sweep->new_traces);
}

#endif
