// What a kernel is told about one sweep. The pointers are to the memory where it runs.
#ifndef DC_STEP_SWEEP_ARGUMENTS_H
#define DC_STEP_SWEEP_ARGUMENTS_H

#include "backend.h"

typedef struct {
  dc_operator op;

  void *scalar, *vector, *layer;
  void *old_traces,
      *new_traces;       // a double buffer: neighbours read one while a batch fills the other
  void *fan_values;      // [row][lane]: the update of each unknown at a vertex
  const double *signals; // [step][signal], or null
  double *samples;       // [step][tap]
  unsigned stages;
  int32_t signal_count, tap_count;
  int32_t step; // within the launch
} dc_sweep;

// The parts of a sweep over a batch: the passes of the curl and its transpose, and two updates.
enum { DC_PASSES = 4, DC_IN_SCALAR = DC_PASSES, DC_IN_VECTOR, DC_PARTS };

// The nodes of a half-edge that a thread takes.
typedef struct {
  int first, end;
} node_range;

// Degrees 0 to 8 have kernels of their own.
enum { DC_SPECIALISED_LINE = 9 };

#endif
