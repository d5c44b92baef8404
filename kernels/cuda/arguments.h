// What each CUDA kernel is told.
#ifndef DC_CUDA_ARGUMENTS_H
#define DC_CUDA_ARGUMENTS_H

#include "step/sweep_arguments.h"

// Runs of consecutive batches, one for each level at most. A block belongs to the first run whose
// end is above its number, and its batch is that run's `skipped` further on. Unlike a list of the
// batches, this is no trip to memory.
typedef struct {
  int32_t end[DC_MAX_LEVEL + 1], skipped[DC_MAX_LEVEL + 1];
} dc_batch_runs;

typedef struct {
  dc_sweep sweep;
  // Added to the sweep's step, so that one graph serves every part of a launch.
  const int32_t *clock;
  dc_batch_runs runs;
  bool responds;    // they have a response that acts in this sweep
  int shared_bytes; // for a column's slots, or 0 if they do not fit in shared memory
} dc_device_sweep;

// What a sweep of one level reaches; see dc_reach.
typedef struct {
  int32_t batch_count, fan_batch_count, rim_count;
  const uint32_t *fan_terms;
} dc_device_level;

typedef struct {
  dc_sweep sweep;
  dc_device_level level;
} dc_device_fans;

// The extra sweeps `first` to `end` - 1 of a step, each with its fans. `sweep` is the first of
// them.
typedef struct {
  dc_sweep sweep;
  int first, end;
  dc_device_level levels[DC_MAX_LEVEL + 1];
} dc_device_deep;

// Between the traces and a message.
typedef struct {
  void *traces, *message;
  const uint32_t *places;
  int32_t count;
  bool inwards;
} dc_device_move;

typedef struct {
  int32_t *clock, steps;
} dc_device_tick;

// Σ x weights y, in one share for each block. Without weights they count as 1.
typedef struct {
  const void *x, *weights, *y;
  int64_t count;
  double *shares;
} dc_device_dot;

// x = c0 x + c1 y + c2 z
typedef struct {
  void *x;
  const void *y, *z;
  int64_t count;
  double c[3];
} dc_device_combination;

#endif
