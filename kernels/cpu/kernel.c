// Instantiates the step for each degree. The build compiles this file once for each instruction set
// and precision, and names the result DC_KERNELS.
#include "kernel.h"

#include "simd.h"
#include "step/fan.h"
#include "step/sweep.h"

// `rows` of an array from row `first`, to be fetched in so many calls.
STEP stream stream_of(int calls, const void *array, int64_t first, int rows, int row_bytes) {
  return (stream){(const char *)array + first * row_bytes,
                  calls ? (rows * row_bytes + calls - 1) / calls : 0};
}

// Memory is kept busy all through a sweep: each part fetches about in proportion to its time.
STEP cursor plan_fetches(int n, const dc_sweep *s, int64_t next) {
  enum { ROW = DC_VECTOR_BYTES, LINKS = WIDTH * sizeof(uint32_t) };
  int lines = 3 * n, third = dc_vector_size(n) / 3, scalars = dc_scalar_size(n),
      traces = dc_trace_size(n);
  return (cursor){
      {[DC_IN_PROJECTION] = {stream_of(6, s->op.neighbour, 6 * next, 6, LINKS),
                             stream_of(6, s->op.corner, 6 * next, 6, LINKS)},
       [0] = {stream_of(lines, s->op.coefficients, s->op.batches[next].metric, DC_STRAIGHT_SIZE + 6,
                        ROW)},
       [1] = {stream_of(lines, s->vector, 3 * next * third, third, ROW)},
       [DC_IN_SCALAR] = {stream_of(lines - 3, s->new_traces, next * traces, traces, ROW),
                         stream_of(lines - 3, s->old_traces, (next + 4) * traces, traces, ROW)},
       [2] = {stream_of(lines, s->vector, (3 * next + 1) * third, third, ROW)},
       [3] = {stream_of(lines, s->vector, (3 * next + 2) * third, third, ROW)},
       [DC_IN_VECTOR] = {stream_of(lines, s->scalar, next * scalars, scalars, ROW)}}};
}

// What a curved or an absorbing batch has beyond a plain one, in the passes' second streams.
STEP void plan_extra_fetches(int n, const dc_sweep *s, int64_t next, cursor *ahead) {
  dc_batch batch = s->op.batches[next];
  bool absorbing = batch.kind == DC_ABSORBING;
  const void *array = absorbing ? s->layer : s->op.coefficients;
  int64_t first = absorbing ? (int64_t)batch.layer * dc_layer_size(n) : batch.metric;
  int rows = dc_curved_size(n) / DC_PASSES + 1;
  UNROLL
  for (int pass = 0; pass < DC_PASSES; pass++)
    ahead->streams[pass][1] =
        stream_of(3 * n, array, first + (int64_t)pass * rows, rows, DC_VECTOR_BYTES);
}

// Most sweeps of most batches are whole steps of plain triangles.
STEP bool is_ordinary(const dc_sweep *sweep, int32_t index) {
  dc_batch batch = sweep->op.batches[index];
  return sweep->stages == DC_STEP && batch.kind == DC_PLAIN && !batch.sparse && !batch.shares_vary;
}

typedef enum { ORDINARY, SPECIALISED, GENERAL } instance;

STEP void sweep_with(int n, instance form, vec *work, const dc_sweep *sweep, int32_t batch,
                     int32_t next) {
  cursor ahead = plan_fetches(n, sweep, next);
  if (form != ORDINARY) plan_extra_fetches(n, sweep, next, &ahead);
  batch_work w = {.n = n,
                  .general = form == GENERAL,
                  .lanes = WIDTH,
                  .pitch = n,
                  .vector_pitch = n,
                  .scalar_pitch = n - 1,
                  .curl = sweep->op.tables,
                  .work = work,
                  .ahead = &ahead};
  begin_batch(&w, sweep, batch);
  if (form == ORDINARY) { // as constants, these remove the other cases
    w.stages = DC_STEP;
    w.batch.kind = DC_PLAIN;
    w.batch.sparse = w.batch.shares_vary = false;
  }
  sweep_batch(&w);
}

#define SPECIALISE(n)                                                                              \
  OUT_OF_LINE void step_##n(const dc_sweep *sweep, int32_t batch, int32_t next) {                  \
    vec work[6 * (n) * (n)];                                                                       \
    sweep_with(n, ORDINARY, work, sweep, batch, next);                                             \
  }                                                                                                \
  OUT_OF_LINE void stages_##n(const dc_sweep *sweep, int32_t batch, int32_t next) {                \
    vec work[6 * (n) * (n)];                                                                       \
    sweep_with(n, SPECIALISED, work, sweep, batch, next);                                          \
  }                                                                                                \
  static void sweep_##n(const dc_sweep *sweep, int32_t batch, int32_t next) {                      \
    (is_ordinary(sweep, batch) ? step_##n : stages_##n)(sweep, batch, next);                       \
  }
SPECIALISE(1)
SPECIALISE(2)
SPECIALISE(3)
SPECIALISE(4)
SPECIALISE(5)
SPECIALISE(6)
SPECIALISE(7)
SPECIALISE(8)
SPECIALISE(9)

static void sweep_general(const dc_sweep *sweep, int32_t batch, int32_t next) {
  vec work[6 * DC_MAX_CELL];
  if (sweep->op.n <= DC_SPECIALISED_LINE || sweep->op.n > DC_MAX_LINE) __builtin_unreachable();
  sweep_with(sweep->op.n, GENERAL, work, sweep, batch, next);
}

static void fans(const dc_sweep *sweep, int32_t batch) {
  batch_work w = {.lanes = WIDTH, .sweep = sweep};
  solve_fans(&w, batch);
}

const dc_cpu_kernels DC_KERNELS = {{sweep_general, sweep_1, sweep_2, sweep_3, sweep_4, sweep_5,
                                    sweep_6, sweep_7, sweep_8, sweep_9},
                                   fans};
