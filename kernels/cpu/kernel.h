// The CPU kernels of one instruction set and precision.
#ifndef DC_CPU_KERNEL_H
#define DC_CPU_KERNEL_H

#include "step/sweep_arguments.h"

typedef struct {
  // Sweeps one batch, and meanwhile fetches the fields of batch `next`. Indexed by n, with the
  // general kernel at 0.
  void (*sweep[DC_SPECIALISED_LINE + 1])(const dc_sweep *sweep, int32_t batch, int32_t next);
  void (*fans)(const dc_sweep *sweep, int32_t batch);
} dc_cpu_kernels;

extern const dc_cpu_kernels dc_portable_double, dc_portable_single, dc_avx2_double, dc_avx2_single,
    dc_avx512_double, dc_avx512_single;

#endif
