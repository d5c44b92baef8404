// The kernel for any degree from 9 up and either scheme, in which only the passes over lines know
// the degree. The build compiles this file once for each instruction set and precision, and names
// the result DC_GENERAL.
#include "kernel.h"

#define LEVELLED (w->sweep->op.deepest > 0)
#define LINES_VARY
#include "instance.h"

void DC_GENERAL(const dc_sweep *sweep, int32_t batch, dc_next_task next) {
  vec work[WORK_SIZE(DC_MAX_LINE)];
  if (sweep->op.n <= DC_SPECIALISED_LINE || sweep->op.n > DC_MAX_LINE) __builtin_unreachable();
  sweep_with(sweep->op.n, GENERAL, work, sweep, batch, next);
}
