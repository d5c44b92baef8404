// A thread block's sweep over one batch.
#ifndef DC_CUDA_BLOCK_H
#define DC_CUDA_BLOCK_H

#include "held.h"
#include "prefetch.h"

#include "step/sweep.h"

enum { GENERAL = 0 }; // in place of n

// Every degree has its own place in constant memory, so that simulations of different degrees can
// share a device. The general kernel has room there only for the curl's matrices.
DC_INLINE int passes_before(int n) { // the sum of dc_table_matrix over the smaller n
  return DC_MATRICES * n * (n - 1) * (2 * n - 1) / 6;
}
DC_INLINE int constants_of(int n) {
  return n == GENERAL ? passes_before(DC_MAX_LINE + 1) : dc_table_size(n);
}
template <int n> static __constant__ real constants[constants_of(n)];

STEP void place_thread(batch_work *w, held_inputs *held, int n, int lanes) {
  w->held = held;
  w->n = n;
  w->lanes = lanes;
  w->lane = (int)read_place().x;
  w->pitch = dc_cuda_pitch(n);
  w->vector_pitch = n;
  w->scalar_pitch = w->operand_pitch = n - 1;
  w->work = (real *)shared_memory + w->lane;
}

// The vector is read once into shared memory, and written once from there. So is plain leapfrog's
// scalar, which is its own operand.
STEP void place_fields(batch_work *w) {
  w->vector_pitch = w->pitch;
  w->operand_pitch = dc_cuda_pitch(w->n - 1);
  w->vector = &AT(w->work, 6 * w->n * w->pitch);
  w->operand = &AT(w->vector, 6 * w->n * w->pitch);
  w->held->absorber = &AT(w->operand, 3 * w->n * w->operand_pitch + 1);
  w->held->corner_mass = &AT(w->held->absorber, DC_HALF_EDGES);
  if (LEVELLED) return;
  w->scalar = w->operand;
  w->scalar_pitch = w->operand_pitch;
}

// Consecutive threads take consecutive numbers of the vector. These are number k of a thread.
STEP vec *in_memory(const batch_work *w, int k) {
  return rows_at(w, w->sweep->state.block[DC_VECTOR], (int64_t)w->index * dc_vector_size(w->n)) +
         (3 * w->n * k + OWN_LINE) * w->lanes;
}
STEP vec *staged(const batch_work *w, int k) {
  return &AT(w->vector, (3 * k + CELL) * w->pitch + LINE);
}
STEP vec *scalar_in_memory(const batch_work *w) {
  return rows_at(w, w->sweep->state.block[DC_SCALAR], (int64_t)w->index * dc_scalar_size(w->n));
}

// What the first round of held.h gives, besides the fields.
typedef struct {
  const dc_sweep *sweep;
  int32_t index, step;
  unsigned stages;
  dc_batch header;
  uint32_t links[2];
} first_round;

template <int n> STEP first_round stage_fields(const dc_sweep *sweep, int32_t index) {
  held_inputs held = {};
  batch_work work = {}, *w = &work;
  place_thread(w, &held, n, dc_cuda_lanes(n, sizeof(real)));
  place_fields(w);
  held.holds = true;
  w->sweep = sweep;
  w->index = index;
  first_round read = {sweep,         index, sweep->step,
                      sweep->stages, {},    {own_link(w, 0), own_link(w, 1)}};
  vec vector[2 * n], scalar[n] = {};
  UNROLL
  for (int k = 0; k < 2 * n; k++)
    vector[k] = *in_memory(w, k);
  if (!LEVELLED) hold_nodes(w, scalar_in_memory(w), n, scalar);
  end_round(); // or the compiler would wait for the header before it asks for the fields
  read.header = sweep->op.batches[index];
  end_round();
  UNROLL
  for (int k = 0; k < 2 * n; k++)
    *staged(w, k) = vector[k];
  UNROLL
  for (int i = 0; i < n; i++)
    if (!LEVELLED && has_node(w, i)) AT(w->scalar, own_row(w, i, w->scalar_pitch)) = scalar[i];
  return read;
}

// The forms of a tuned sweep: whether it reads its inputs early, and whether it takes responses.
enum { READS_LATE = 0, HOLDS = 1, RESPONDS = 2 };

// What a kernel sweeps. The deep sweeps are extra ones too, but take batches with responses.
typedef enum { FIRST_SWEEP, EXTRA_SWEEP, DEEP_SWEEP } sweep_kind;

template <int n, int form> STEP void sweep_staged(const first_round *read) {
  const bool holds = form & HOLDS, responds = form & RESPONDS;
  held_inputs held = {};
  batch_work work = {}, *w = &work;
  place_thread(w, &held, n, dc_cuda_lanes(n, sizeof(real)));
  begin_batch(w, read->sweep, read->index, read->header);
  place_fields(w);
  w->curl = w->tables = constants<n>;
  w->step = read->step;
  w->stages = read->stages;
  held.holds = holds;
  if (holds)
    hold_inputs(w, read->links);
  else
    prefetch_by_header(w, read->links);
  if (responds) begin_response(w);
  if (responds && !holds) w->spare = &AT(w->work, dc_cuda_shared_rows(n));
  if (!holds) prefetch_by_tables(w);
  BARRIER();
  sweep_batch(w);
  UNROLL
  for (int k = 0; k < 2 * n; k++)
    *in_memory(w, k) = *staged(w, k);
  UNROLL
  for (int i = 0; i < n; i++)
    if (!LEVELLED && has_node(w, i))
      AT(scalar_in_memory(w), own_row(w, i, n - 1)) = AT(w->scalar, own_row(w, i, w->scalar_pitch));
}

// Each call makes a copy of the code, in which what is set before it is constant. A pause, or a
// batch with loads or taps, has no registers to spare for holding its inputs.
template <int n, sweep_kind kind>
STEP void sweep_specialised(const dc_sweep *sweep, int32_t batch, const int32_t *clock) {
  first_round read = stage_fields<n>(sweep, batch);
  dc_batch *header = &read.header;
  if (kind != FIRST_SWEEP) {
    read.stages = DC_EXTRA_SWEEP;
    sweep_staged<n, kind == DEEP_SWEEP ? HOLDS | RESPONDS : HOLDS>(&read);
  } else if (read.stages != DC_STEP || header->loaded || header->tapped) {
    read.step += *clock;
    read.stages &= DC_SAVE - 1;
    sweep_staged<n, READS_LATE>(&read);
  } else {
    read.stages = DC_STEP;
    header->loaded = header->tapped = false;
    if (header->geometry == DC_CURVED || header->zone == DC_ABSORBING) {
      sweep_staged<n, HOLDS>(&read);
    } else {
      header->geometry = DC_STRAIGHT;
      header->zone = DC_UNSTRETCHED;
      sweep_staged<n, HOLDS>(&read);
    }
  }
}

// Batches with a response have a kernel of their own, so that they cost the others no registers.
template <int n>
STEP void sweep_responding(const dc_sweep *sweep, int32_t batch, const int32_t *clock) {
  first_round read = stage_fields<n>(sweep, batch);
  read.step += *clock;
  if (!LEVELLED) read.stages &= DC_SAVE - 1;
  sweep_staged<n, READS_LATE | RESPONDS>(&read);
}

// One kernel serves all degrees that are not tuned. Its shared memory holds only the work array.
template <bool extra>
STEP void sweep_general(const dc_sweep *sweep, int32_t batch, const int32_t *clock) {
  held_inputs held = {};
  batch_work work = {}, *w = &work;
  w->general = true;
  place_thread(w, &held, sweep->op.n, sweep->op.lanes);
  begin_batch(w, sweep, batch, sweep->op.batches[batch]);
  begin_response(w);
  w->curl = constants<GENERAL> + passes_before(w->n);
  if (!extra) w->step += *clock;
  w->stages = extra ? (unsigned)DC_EXTRA_SWEEP : w->stages & (DC_SAVE - 1);
  w->operand =
      LEVELLED ? rows_at(w, sweep->operand, (int64_t)w->index * dc_scalar_size(w->n)) : w->scalar;
  sweep_batch(w);
}

DC_INLINE int threads_of(int n) {
  return n == GENERAL ? DC_CUDA_GENERAL_THREADS : dc_cuda_threads(n, sizeof(real));
}

// The most with which nothing spills: 27 warps leave a thread 72 registers, 32 leave 64, and 36
// leave 56.
DC_INLINE int blocks_of(int n, bool extra) {
  int warps = sizeof(real) == DC_DOUBLE ? 27 : extra || (!LEVELLED && n != 7) ? 36 : 32;
  return n == GENERAL ? 1 : dc_cuda_blocks(n, sizeof(real), warps);
}

// The same for the kernels that take responses: 16 warps leave a thread 128 registers, which is
// too few for the longest lines.
DC_INLINE int roomy_blocks_of(int n) {
  return n == GENERAL ? 1 : dc_cuda_blocks(n, sizeof(real), n < DC_SPECIALISED_LINE ? 16 : 12);
}

template <int n, sweep_kind kind>
STEP void sweep_block(const dc_sweep *sweep, int32_t batch, const int32_t *clock) {
  if constexpr (n == GENERAL)
    sweep_general<kind != FIRST_SWEEP>(sweep, batch, clock);
  else
    sweep_specialised<n, kind>(sweep, batch, clock);
}

#endif
