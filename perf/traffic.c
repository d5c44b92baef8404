// Replays one thread's schedule through a cache that drops the batch that was used longest ago.
// Prints, as JSON, the share of sweeps that would go to memory, by the cache's MiB and the depth.
#include "cpu/schedule.h"
#include "load.h"

static double missed_share(const dc_plan *plan, int depth, int32_t room) {
  enum { ROUNDS = 2 }; // the first fills the cache
  dc_pool pool = {0};
  dc_schedule schedule;
  dc_error error;
  int32_t batches = plan->op.batch_count, held = 0;
  int64_t *last_use = DC_NEW(&pool, int64_t, batches), now = 0, oldest = 1, misses = 0;
  int32_t *used = DC_NEW(&pool, int32_t, ROUNDS * depth * batches + 1);
  require(dc_schedule_build(plan, 1, depth, &pool, &schedule, &error), error.message);
  for (int round = 0; round < ROUNDS; round++)
    for (int64_t k = 0; k < depth * (int64_t)(batches + plan->op.fans.batch_count); k++) {
      dc_sweep_task task = schedule.tasks[k];
      if (task.is_fan) continue;
      bool missed = last_use[task.batch] < oldest;
      misses += round && missed;
      last_use[task.batch] = ++now;
      used[now] = task.batch;
      for (held += missed; held > room; oldest++)
        held -= last_use[used[oldest]] == oldest;
    }
  dc_pool_free(&pool);
  return (double)misses / depth / batches;
}

int main(int count, char **arguments) {
  dc_simulation *sim = load(count, arguments);
  const dc_plan *plan = &sim->engine.sweeper.placement.plan;
  int n = plan->op.n, batch_bytes = (dc_layer_size(n) + 2 * dc_trace_size(n) + DC_STRAIGHT_SIZE) *
                                    plan->op.lanes * (int)plan->precision;
  for (int mebibytes = 1; mebibytes <= 16; mebibytes *= 4) {
    printf("%s\"%d\": ", mebibytes == 1 ? "{" : "}, ", mebibytes);
    for (int depth = 1; depth <= 8; depth *= 2)
      printf("%s\"%d\": %.4g", depth == 1 ? "{" : ", ", depth,
             missed_share(plan, depth, (mebibytes << 20) / batch_bytes));
  }
  puts("}}");
  dualcell_free(sim);
  return 0;
}
