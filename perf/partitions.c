// Partitions a case for 2 to 1,024 ranks and builds each rank's plan. Prints, as JSON, the most
// that any rank has of triangles, bytes of fields, messages and bytes sent in a step.
#include "discrete/plane/planner.h"
#include "load.h"
#include "ranks/partition.h"

#include <math.h>

static void print_largest(const dc_simulation *sim, int ranks, const int32_t *part) {
  double largest[4] = {0};
  for (int rank = 0; rank < ranks; rank++) {
    dc_pool pool = {0};
    dc_placement placement;
    dc_error error;
    dc_plan_request request = {.domain = &sim->problem.mesh.domain,
                               .basis = &sim->problem.basis,
                               .precision = sim->hardware.precision,
                               .lanes = sim->engine.sweeper.placement.plan.op.lanes,
                               .rank = rank,
                               .part = part};
    require(dc_plan_build(&request, &pool, &placement, &error), error.message);
    const dc_plan *plan = &placement.plan;
    const double own[] = {placement.owned_count,
                          (double)((dc_plan_values(plan, DC_SCALAR) +
                                    dc_plan_values(plan, DC_VECTOR) + 2 * dc_plan_traces(plan)) *
                                   plan->precision),
                          placement.messages[0].send_count,
                          (double)plan->reach[0].halo.send_count * (int)plan->precision};
    for (int k = 0; k < 4; k++)
      largest[k] = fmax(largest[k], own[k]);
    dc_pool_free(&pool);
  }
  printf("\"%d\": [%.0f, %.0f, %.0f, %.0f], ", ranks, largest[0], largest[1], largest[2],
         largest[3]);
}

int main(int count, char **arguments) {
  static const int counts[] = {2, 4, 16, 64, 256, 1024};
  dc_simulation *sim = load(count, arguments);
  dc_error error;
  const dc_ranks_module *module = dc_ranks_module_load(&error);
  int32_t *part = DC_NEW(&sim->pool, int32_t, sim->problem.mesh.domain.count);
  require(module && dc_pool_ok(&sim->pool, &error), error.message);
  printf("{");
  print_largest(sim, 1, NULL);
  for (size_t k = 0; k < sizeof counts / sizeof *counts; k++) {
    require(dc_partition(module, &sim->problem.mesh.domain, counts[k], part, &error),
            error.message);
    print_largest(sim, counts[k], part);
  }
  printf("\"triangles\": %d}\n", sim->problem.mesh.domain.count);
  dualcell_free(sim);
  return 0;
}
