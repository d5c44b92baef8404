#include "schedule.h"

#include <string.h>

// When a task can run: in which phase, and after the first step of which batch.
typedef struct {
  int32_t phase, after;
} moment;

// Items are the batches of triangles, then the batches of fans.
typedef struct {
  const dc_plan *plan;
  int32_t batches, items;
  int32_t *fan_of_row;
  int32_t *owner; // [item]
  moment *when;   // [step][item]
} graph;

// Sources and probes often lie close together, and so in one thread's stretch.
static int batch_cost(dc_batch batch) {
  return dc_kind_cost(batch.kind) + (batch.sparse ? dc_kind_cost(DC_PLAIN) / 2 : 0);
}

static void deal_batches(const dc_plan *plan, dc_schedule *schedule, int32_t *owner) {
  const dc_operator *op = &plan->op;
  double total = 0, done = 0;
  for (int32_t b = 0; b < op->batch_count; b++)
    total += batch_cost(op->batches[b]);
  for (int32_t b = 0; b < op->batch_count; b++) {
    owner[b] = (int32_t)(done / total * schedule->threads);
    done += batch_cost(op->batches[b]);
    schedule->first_batch[owner[b] + 1]++;
  }
  for (int thread = 0; thread < schedule->threads; thread++)
    schedule->first_batch[thread + 1] += schedule->first_batch[thread];
}

static void wait_for(const graph *g, moment *task, int32_t item, moment earlier,
                     int32_t earlier_item) {
  bool foreign = g->owner[item] != g->owner[earlier_item];
  if (earlier.phase + foreign > task->phase) task->phase = earlier.phase + foreign;
  if (!foreign && earlier.after > task->after) task->after = earlier.after;
}

static void time_batches(const graph *g, int step) {
  const dc_operator *op = &g->plan->op;
  moment *now = g->when + (size_t)step * (size_t)g->items;
  for (int32_t b = 0; b < g->batches; b++) {
    now[b] = (moment){0, b};
    const uint32_t *corners = op->corner + (size_t)b * 6 * (size_t)op->lanes;
    for (int k = 0; step > 0 && k < 6 * op->lanes; k++) {
      int32_t row = (int32_t)(corners[k] / (uint32_t)op->lanes);
      if (row == op->fans.row_count) continue;
      int32_t fan = g->batches + g->fan_of_row[row];
      wait_for(g, &now[b], b, now[fan - g->items], fan);
    }
    // Rounding up lets the threads on both sides of a border work at once, rather than in turns.
    now[b].phase = op->batches[b].halo
                       ? DC_PHASES_PER_STEP * step
                       : (now[b].phase + 1) / DC_PHASES_PER_STEP * DC_PHASES_PER_STEP + 1;
  }
}

static void time_fans(const graph *g, int step) {
  const dc_operator *op = &g->plan->op;
  moment *now = g->when + (size_t)step * (size_t)g->items;
  uint32_t batch_traces = (uint32_t)(dc_trace_size(op->n) * op->lanes);
  size_t row_size = 2 * (size_t)op->lanes;
  for (int32_t f = 0; f < op->fans.batch_count; f++) {
    int32_t item = g->batches + f;
    size_t first = (size_t)op->fans.first_row[f] * row_size,
           end = (size_t)op->fans.first_row[f + 1] * row_size;
    now[item] = (moment){1, 0};
    for (size_t k = first; k < end; k++) {
      int32_t b = (int32_t)(op->fans.trace[k] / batch_traces);
      if (b < g->batches)
        wait_for(g, &now[item], item, now[b], b);
      else if (b < g->plan->trace_batch_count - 1)
        now[item].phase = DC_PHASES_PER_STEP * step + 2;
    }
    if (now[item].phase % DC_PHASES_PER_STEP == 0) now[item].phase++;
  }
}

// A batch of fans goes to the thread of one of its triangles.
static void deal_fans(const graph *g) {
  const dc_operator *op = &g->plan->op;
  for (int32_t f = 0; f < op->fans.batch_count; f++)
    for (int32_t row = op->fans.first_row[f]; row < op->fans.first_row[f + 1]; row++)
      g->fan_of_row[row] = f;
  for (size_t k = 0; k < 6 * dc_plan_slots(g->plan); k++) {
    int32_t row = (int32_t)(op->corner[k] / (uint32_t)op->lanes);
    if (row < op->fans.row_count)
      g->owner[g->batches + g->fan_of_row[row]] = g->owner[k / (6 * (size_t)op->lanes)];
  }
}

// A stable counting sort of `tasks` by keys below `key_count`. Leaves in first[key] where each
// begins.
static void sort_tasks(const int64_t *key, size_t count, const int64_t *tasks, int64_t *sorted,
                       int64_t *first, size_t key_count) {
  for (size_t k = 0; k < count; k++)
    first[key[k] + 1]++;
  for (size_t k = 0; k < key_count; k++)
    first[k + 1] += first[k];
  for (size_t k = 0; k < count; k++) {
    int64_t task = tasks ? tasks[k] : (int64_t)k;
    sorted[first[key[task]]++] = task;
  }
  memmove(first + 1, first, key_count * sizeof *first);
  first[0] = 0;
}

// Tasks are numbered [step][item], which is an order that respects every dependence. Two stable
// sorts keep that among equals.
static bool order_tasks(const graph *g, dc_schedule *schedule, dc_pool *scratch, dc_error *error) {
  enum { RUN = 32 }; // batches between catching up, so that a fan is solved well before its use
  size_t count = (size_t)schedule->depth * (size_t)g->items, runs = (size_t)g->batches / RUN + 1;
  int64_t *key = DC_NEW(scratch, int64_t, count), *by_time = DC_NEW(scratch, int64_t, count);
  int64_t *order = DC_NEW(scratch, int64_t, count), *first = DC_NEW(scratch, int64_t, runs + 1);
  if (!dc_pool_ok(scratch, error)) return false;
  for (size_t k = 0; k < count; k++)
    key[k] = g->when[k].after / RUN;
  sort_tasks(key, count, NULL, by_time, first, runs);
  for (size_t k = 0; k < count; k++)
    key[k] = (int64_t)g->when[k].phase * schedule->threads + g->owner[k % (size_t)g->items];
  sort_tasks(key, count, by_time, order, schedule->first_task,
             DC_PHASES_PER_STEP * (size_t)schedule->depth * (size_t)schedule->threads);
  for (size_t k = 0; k < count; k++) {
    int32_t item = (int32_t)(order[k] % g->items);
    bool is_fan = item >= g->batches;
    schedule->tasks[k] =
        (dc_task){is_fan ? item - g->batches : item, (uint8_t)(order[k] / g->items), is_fan};
  }
  return true;
}

bool dc_schedule_build(const dc_plan *plan, int threads, int depth, dc_pool *pool,
                       dc_schedule *schedule, dc_error *error) {
  dc_pool scratch = {0};
  graph g = {.plan = plan,
             .batches = plan->op.batch_count,
             .items = plan->op.batch_count + plan->op.fans.batch_count};
  size_t count = (size_t)depth * (size_t)g.items;
  g.fan_of_row = DC_NEW(&scratch, int32_t, plan->op.fans.row_count);
  g.owner = DC_NEW(&scratch, int32_t, g.items);
  g.when = DC_NEW(&scratch, moment, count);
  *schedule = (dc_schedule){depth, threads, DC_NEW(pool, int32_t, threads + 1),
                            DC_NEW(pool, int64_t, DC_PHASES_PER_STEP * depth * threads + 1),
                            DC_NEW(pool, dc_task, count)};
  bool ok = dc_pool_ok(&scratch, error) && dc_pool_ok(pool, error);
  if (ok) {
    deal_batches(plan, schedule, g.owner);
    deal_fans(&g);
    for (int step = 0; step < depth; step++) {
      time_batches(&g, step);
      time_fans(&g, step);
    }
    ok = order_tasks(&g, schedule, &scratch, error);
  }
  dc_pool_free(&scratch);
  return ok;
}
