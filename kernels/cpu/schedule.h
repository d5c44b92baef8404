// Temporal blocking: an order of work in which a batch takes several steps while it is in cache.
//
// A batch can step once its fans are solved, and a fan can be solved once its batches have stepped.
// Each thread walks its own stretch of batches, and after each one does whatever that has made
// possible, up to `depth` steps ahead. What has to wait for another thread or rank falls into a
// later phase. Nothing is computed twice, and no result depends on the order.
#ifndef DC_CPU_SCHEDULE_H
#define DC_CPU_SCHEDULE_H

#include "plan.h"
#include "pool.h"

// Step s of a block has three phases: 3s for the batches that other ranks wait for, 3s + 1 for work
// that overlaps their messages, and 3s + 2 for the fans that need the answers.
enum { DC_PHASES_PER_STEP = 3, DC_MAX_DEPTH = 16 };

typedef struct {
  int32_t batch; // of triangles, or of fans
  uint8_t step, is_fan;
} dc_task;

typedef struct {
  int depth, threads;
  int32_t *first_batch; // [thread + 1]: whose batches are whose
  int64_t *first_task;  // [phase][thread], and the end
  dc_task *tasks;
} dc_schedule;

bool dc_schedule_build(const dc_plan *plan, int threads, int depth, dc_pool *pool,
                       dc_schedule *schedule, dc_error *error);

#endif
