// The CPU kernels of one instruction set, precision and scheme.
#ifndef DC_CPU_KERNEL_H
#define DC_CPU_KERNEL_H

#include "step/sweep_arguments.h"

// What a thread takes up after the present batch.
typedef struct {
  const dc_sweep *sweep;
  int32_t batch;
} dc_next_task;

typedef struct {
  // Sweeps one batch, and meanwhile fetches what `next` needs. Indexed by the
  // degree, and null for one that this build leaves out.
  void (*sweep[DC_MAX_LINE])(const dc_sweep *sweep, int32_t batch, dc_next_task next);
  void (*fans)(const dc_sweep *sweep, int32_t batch);
} dc_cpu_kernels;

#ifdef DC_GENERAL
void DC_GENERAL(const dc_sweep *sweep, int32_t batch, dc_next_task next);
#endif

#endif
