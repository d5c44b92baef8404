// The two kinds of CPU kernel.
#ifndef DC_CPU_KERNEL_H
#define DC_CPU_KERNEL_H

#include "step/sweep_arguments.h"

// What a thread takes up after the present batch.
typedef struct {
  const dc_sweep *sweep;
  int32_t batch;
} dc_next_task;

// Sweeps one batch, and meanwhile fetches what `next` needs.
typedef void dc_cpu_sweep(const dc_sweep *sweep, int32_t batch, dc_next_task next);
typedef void dc_cpu_fans(const dc_sweep *sweep, int32_t batch);

#ifdef DC_GENERAL
dc_cpu_sweep DC_GENERAL;
#endif

#endif
