// Fetches the next batch's arrays, a few cache lines at a time, while this one is computed.
#ifndef DC_CPU_PREFETCH_H
#define DC_CPU_PREFETCH_H

#include "simd.h"

enum { CACHE_LINE = 64, ROW = DC_VECTOR_BYTES, LINK_ROW = WIDTH * sizeof(uint32_t) };

typedef struct {
  const char *next;
  int bytes, stride; // of each call, and to the next
} stream;

typedef struct {
  stream plain[DC_PARTS]; // what every batch has
  stream extra[DC_PARTS]; // what a curved, absorbing or dispersive one has beyond that
  const char *states;     // of its poles
  const dc_sweep *sweep;
  const real *old_traces;
  int64_t batch;
  int n;
} cursor;

STEP void fetch(const void *first, int bytes) {
  UNROLL_LINE
  for (int offset = 0; offset < bytes; offset += CACHE_LINE)
    __builtin_prefetch((const char *)first + offset, 0, 2);
}

STEP void advance(stream *s) {
  fetch(s->next, s->bytes);
  s->next += s->stride;
}

STEP void fetch_ahead(cursor *ahead, int part) {
  advance(&ahead->plain[part]);
  if (ahead->extra[part].stride) advance(&ahead->extra[part]);
}

// As many rows of its poles' states as this batch is about to update, so that any number of poles
// is fetched whole. They may come from several arrays of one component's size, which memory
// delivers sooner side by side than one after another.
STEP void fetch_states(cursor *ahead, int arrays, int rows) {
  UNROLL_LINE
  for (int k = 0; k < arrays; k++)
    fetch(ahead->states + k * (dc_vector_size(ahead->n) / 2) * ROW, rows * ROW);
  ahead->states += rows * ROW;
}

// What the batch will gather for edge k and vertex k, some of which is far away in memory.
STEP void fetch_neighbours(const cursor *ahead, int k) {
  const dc_sweep *s = ahead->sweep;
  const uint32_t *edges = s->op.neighbour + (3 * ahead->batch + k) * WIDTH,
                 *corners = s->op.corner + (6 * ahead->batch + k) * WIDTH;
  UNROLL
  for (int lane = 0; lane < WIDTH; lane++) {
    fetch(ahead->old_traces + edges[lane], 2 * (ahead->n - 1) * DC_REAL_BYTES);
    fetch((const real *)s->fan_values + corners[lane], 1);
  }
}

// `rows` of an array from row `first`, to be fetched in so many calls.
STEP stream stream_of(int calls, const void *array, int64_t first, int rows) {
  int bytes = calls > 0 ? (rows * ROW + calls - 1) / calls : 0;
  return (stream){(const char *)array + first * ROW, bytes, bytes};
}

// Fetches what is too small for a stream. These are not aligned to cache lines.
STEP void fetch_links(int n, const dc_sweep *s, int64_t next) {
  fetch(s->op.neighbour + next * 3 * WIDTH, 3 * LINK_ROW + CACHE_LINE - 1);
  fetch(s->op.corner + next * 6 * WIDTH, 6 * LINK_ROW + CACHE_LINE / 2);
  fetch((const vec *)s->state.block[DC_SCALAR] + (next + 1) * dc_scalar_size(n) - 1,
        1); // the centroid
  fetch(s->op.batches + next + 2, 1);
}

// Memory is kept busy all through a sweep: each part fetches about in proportion to its time.
STEP cursor plan_fetches(int n, const dc_sweep *s, int64_t next) {
  int lines = 3 * n, scalars = dc_scalar_size(n), traces = dc_trace_size(n);
  cursor ahead = {.sweep = s, .old_traces = s->old_traces, .batch = next, .n = n};
  int64_t first = next * dc_vector_size(n);
  UNROLL
  for (int pass = 0; pass < 3; pass++) {
    int rows = (n + 2 - pass) / 3 * 2 * lines; // a third of the vector, in pairs for each line
    ahead.plain[pass] = stream_of(lines, s->state.block[DC_VECTOR], first, rows);
    first += rows;
  }
  ahead.plain[3] = stream_of(lines, s->state.block[DC_SCALAR], next * scalars, scalars - 1);
  ahead.plain[DC_IN_SCALAR] =
      stream_of(n - 1, s->op.coefficients, s->op.batches[next].metric,
                DC_STRAIGHT_SIZE + dc_share_size(n, false) + dc_pace_size(1));
  ahead.plain[DC_IN_VECTOR] = stream_of(lines, s->new_traces, next * traces, traces);
  return ahead;
}

// An extra sweep reads a saved scalar in place of the scalar. `saves` is false where few sweeps
// write another. A batch's own level decides which buffer of traces it reads.
STEP void plan_levelled_fetches(cursor *ahead, bool saves) {
  const dc_sweep *s = ahead->sweep;
  const dc_batch *batch = &s->op.batches[ahead->batch];
  int scalars = dc_scalar_size(ahead->n);
  int64_t written = (int64_t)(batch->saved + s->slot) * scalars;
  if (s->level > 0) ahead->plain[3].next = (const char *)s->saved + (written - scalars) * ROW;
  if (saves) ahead->extra[DC_IN_VECTOR] = stream_of(3 * ahead->n, s->saved, written, scalars - 1);
  if (batch->level == s->level) {
    ahead->extra[DC_IN_VECTOR].stride = 0; // it saves nothing
    ahead->old_traces = s->new_traces;
    ahead->plain[DC_IN_VECTOR].next =
        (const char *)s->old_traces + ahead->batch * dc_trace_size(ahead->n) * ROW;
  }
}

// Only layers and media need these, in the first sweep of a step.
STEP void fetch_corner_masses(const cursor *ahead) {
  const dc_sweep *s = ahead->sweep;
  const dc_batch *batch = &s->op.batches[ahead->batch];
  if (s->level == 0 && (batch->response || batch->zone == DC_ABSORBING))
    fetch((const vec *)s->op.corner_mass + DC_CORNER_SIZE * ahead->batch,
          DC_CORNER_SIZE * ROW + CACHE_LINE / 2);
}

// The rows of its pace that a sweep reads. plan_fetches covers those of a plain batch.
STEP void fetch_pace(const cursor *ahead, dc_batch batch) {
  const vec *pace = (const vec *)ahead->sweep->op.coefficients + batch.shares +
                    dc_share_size(ahead->n, batch.shares_vary);
  fetch(pace + DC_MASS_SCALING, 1);
  fetch(pace + DC_WEIGHTS + ahead->sweep->level - 1, 1);
}

// A batch with a response is mostly followed by another. Of the coefficients, this fetches those of
// an even medium with up to two poles.
STEP void plan_response_fetches(cursor *ahead) {
  enum { ROWS = 2 * (DC_SECTION_SIZE + DC_GAINS) };
  const dc_sweep *s = ahead->sweep;
  const dc_batch_response *response = &s->op.responses[s->op.batches[ahead->batch].response];
  ahead->states = (const char *)s->state.block[DC_RESPONSE] + response->state * ROW;
  fetch((const vec *)s->op.coefficients + response->coefficients, ROWS * ROW);
  fetch((const char *)response + 2 * sizeof *response, 1);
}

// The scalar's update fetches a swirl's coefficients, and the swirl's own drift its state.
STEP void plan_swirl_fetches(cursor *ahead) {
  const dc_operator *op = &ahead->sweep->op;
  const dc_batch_response *next = &op->responses[op->batches[ahead->batch].response];
  int n = ahead->n;
  ahead->extra[DC_IN_SCALAR] = stream_of(
      n - 1, op->coefficients, next->coefficients + dc_swirl_gains(&next->kind, n, DC_SWIRL_DRIVE),
      dc_scalar_size(n));
}

// Gives the passes an extra stream of so many rows. `most` is a constant, for unrolling.
STEP void fetch_in_passes(cursor *ahead, const void *array, int64_t first, int rows, int most) {
  int lines = 3 * ahead->n;
  stream all = stream_of(lines * DC_PASSES, array, first, rows);
  all.bytes = stream_of(lines * DC_PASSES, array, first, most).bytes;
  UNROLL
  for (int pass = 0; pass < DC_PASSES; pass++, all.next += lines * all.stride)
    ahead->extra[pass] = all;
}

// The drift is too short to fetch all the states of the Lorentz poles that act within it. So the
// passes take half.
STEP void plan_held_fetches(cursor *ahead) {
  const dc_response *kind = dc_batch_kind(&ahead->sweep->op, (int32_t)ahead->batch);
  int count = kind->poles[DC_VECTOR], size = dc_vector_size(ahead->n);
  int rows = count <= DC_HELD_POLES && kind->resonant[DC_VECTOR] == count ? count * size : 0;
  fetch_in_passes(ahead, ahead->states, 0, rows, DC_HELD_POLES * size);
  ahead->states += rows * ROW;
}

STEP void plan_extra_fetches(cursor *ahead) {
  const dc_sweep *s = ahead->sweep;
  dc_batch batch = s->op.batches[ahead->batch];
  bool absorbing = batch.zone == DC_ABSORBING && s->level == 0;
  const void *array = absorbing ? s->state.block[DC_LAYER] : s->op.coefficients;
  int64_t first = absorbing ? (int64_t)batch.state * dc_layer_size(ahead->n) : batch.metric;
  int n = ahead->n, most = dc_curved_size(n);
  int rows = absorbing ? dc_layer_size(n) : batch.geometry == DC_CURVED ? most : 0;
  if (batch.level &&
      (batch.geometry == DC_CURVED || batch.zone == DC_ABSORBING || batch.shares_vary))
    fetch_pace(ahead, batch);
  fetch_in_passes(ahead, array, first, rows, most);
}

#endif
