// Temporal blocking: an order of work in which a batch takes several sweeps while it is in cache.
//
// A batch can be swept once its fans are solved, and a fan can be solved once its batches have been
// swept. Each thread walks its own stretch of batches, and after each one does whatever that has
// made possible, up to the end of a block of whole steps. What has to wait for another thread or
// rank falls into a later phase. Nothing is computed twice, and no result depends on the order.
#ifndef DC_CPU_SCHEDULE_H
#define DC_CPU_SCHEDULE_H

#include "plan.h"
#include "pool.h"

// Sweep s of a block has three phases: 3s for the batches that other ranks wait for, 3s + 1 for
// work that overlaps their messages, and 3s + 2 for the fans that need the answers.
enum { DC_PHASES_PER_SWEEP = 3 };

typedef struct {
  int32_t batch; // of triangles, or of fans
  uint16_t sweep, is_fan;
} dc_sweep_task;

typedef struct {
  int sweep_count, threads; // of a block
  int32_t *owner;           // [batch]: its thread
  int64_t *first_task;      // [phase][thread], and the end
  dc_sweep_task *tasks;
} dc_schedule;

// A block has as many steps as give an average batch `depth` sweeps, and at least one.
bool dc_schedule_build(const dc_plan *plan, int threads, int depth, dc_pool *pool,
                       dc_schedule *schedule, dc_error *error);

#endif
