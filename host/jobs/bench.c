#include "bench.h"

#include <math.h>

bool dc_bench(dc_simulation *sim, int steps, int repeat, dc_error *error) {
  if (steps < 1 || repeat < 1)
    return dc_refuse(error, "the numbers of steps and repeats must be at least 1");
  dc_team_broadcast(&sim->team, &steps, sizeof steps);
  dc_team_broadcast(&sim->team, &repeat, sizeof repeat);
  int64_t last = sim->engine.step + (int64_t)steps * repeat;
  double best = INFINITY;
  if (sim->hardware.type->start_profile) sim->hardware.type->start_profile();
  for (int k = 0; k < repeat; k++) {
    double before = sim->engine.seconds;
    if (!dc_simulation_advance(sim, sim->engine.step + steps, last, (dc_side_job){0}, error))
      return false;
    best = fmin(best, sim->engine.seconds - before);
  }
  sim->findings.dofs_per_second = dc_dofs(&sim->problem) * steps / best;
  sim->findings.bench_steps = steps;
  return true;
}
