// The kernel for any degree and either scheme, in which only the passes over lines know the degree,
// and the pass over the fans. The build compiles this file once for each instruction set and
// precision, and names the two DC_GENERAL and DC_FANS.
#include "kernel.h"

#define LEVELLED (w->sweep->op.deepest > 0)
#define LINES_VARY
#include "instance.h"
#include "prisms/fans.h"
#include "step/fan.h"

void DC_GENERAL(const dc_sweep *sweep, int32_t batch, dc_next_task next) {
  vec work[WORK_SIZE(DC_MAX_LINE)];
  if (sweep->op.n < 1 || sweep->op.n > DC_MAX_LINE) __builtin_unreachable();
  sweep_with(sweep->op.n, GENERAL, work, sweep, batch, next);
}

static void solve_plane(const dc_sweep *sweep, int32_t batch) {
  batch_work work = {.n = sweep->op.n, .lanes = WIDTH, .sweep = sweep}, *w = &work;
  solve_fans(w, batch);
  if (!LEVELLED) return;
  const int32_t *first = sweep->op.fans.first_rim + batch;
  for (int64_t index = first[0]; index < first[1]; index++)
    update_rim(w, index, (node_range){1, w->n});
}

dc_cpu_fans DC_FANS;
void DC_FANS(const dc_sweep *sweep, int32_t batch) {
  if (!sweep->op.columns.rows) {
    solve_plane(sweep, batch);
    return;
  }
  dc_sweep aimed = *sweep;
  for (int plane = 0; plane < sweep->op.trace_planes; plane++) {
    aim_at_plane(&aimed, sweep, plane);
    solve_plane(&aimed, batch);
  }
}
