// What a kernel is told about one sweep. The pointers are to the memory where it runs.
#ifndef DC_STEP_SWEEP_ARGUMENTS_H
#define DC_STEP_SWEEP_ARGUMENTS_H

#include "backend.h"

typedef struct {
  dc_operator op;
  dc_state state;
  void *saved;                   // with levels: [saved scalar][position][lane]
  void *operand;                 // or a column's slots, for a kernel that has no room of its own
  void *old_traces, *new_traces; // neighbours read one buffer while a batch fills the other
  void *second_traces;           // the second of the two, whichever that is
  void *fan_values;  // [row][lane]: the update of each unknown at a vertex; with levels, its value
  void *fan_scratch; // with levels, another such array
  const uint32_t *fan_terms; // of the sweep's dc_reach
  const double *signals;     // [step][signal][dc_load_part], or null
  double *samples;           // [step][tap]
  unsigned stages;
  int level; // of the sweep: 0 for the first of a step
  int slot;  // of the saved scalars: the sweep may write this one, and reads the one before
  int32_t signal_count, tap_count;
  int32_t step; // within the launch
} dc_sweep;

// The parts of a sweep over a batch: the passes of the curl and its transpose, and two updates.
enum { DC_PASSES = 4, DC_IN_SCALAR = DC_PASSES, DC_IN_VECTOR, DC_PARTS };

// The most poles that may act within the drift; see held_medium.h.
enum { DC_HELD_POLES = 2 };

// The nodes of a half-edge that a thread takes.
typedef struct {
  int first, end;
} node_range;

// The tuned kernel of a degree up to 8 takes every kind of batch.
enum { DC_SPECIALISED_LINE = 9 };

#endif
