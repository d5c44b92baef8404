#include "schedule.h"

#include <math.h>
#include <string.h>

// When a task can run: in which phase, and after the first sweep of which place along the walk.
typedef struct {
  int32_t phase, after;
} moment;

// Items are the batches of triangles, then the batches of fans.
typedef struct {
  const dc_plan *plan;
  int threads, sweep_count;
  int window; // sweeps: no thread runs ahead into the next such stretch
  int32_t batches, items;
  int32_t *fan_of_row;
  int32_t *place; // [batch]: along the walk
  int32_t *owner; // [item]
  moment *latest; // [item]: of its last task so far
  size_t count;   // of the tasks, which are listed sweep by sweep
  dc_sweep_task *tasks;
  moment *when;
  double *loads; // [phase][thread]
} graph;

static int level_of(const graph *g, int sweep) {
  return dc_sweep_level(g->plan->op.deepest, sweep % (1 << g->plan->op.deepest));
}

static int32_t item_of(const graph *g, dc_sweep_task task) {
  return task.is_fan ? g->batches + task.batch : task.batch;
}

// Sources and probes often lie close together, and so in one thread's stretch.
static int batch_cost(const graph *g, int32_t b) {
  dc_batch batch = g->plan->op.batches[b];
  return dc_step_cost(dc_batch_cost(&g->plan->op, b), batch.level) +
         (batch.loaded || batch.tapped ? DC_PLAIN_COST / 3 : 0);
}

// Each thread gets a stretch of the walk of equal cost: one in all, or one of each level.
static void deal_batches(const graph *g, bool by_level) {
  const dc_batch *batches = g->plan->op.batches;
  double total[DC_MAX_LEVEL + 1] = {0}, done[DC_MAX_LEVEL + 1] = {0};
  for (int32_t b = 0; b < g->batches; b++)
    total[by_level ? batches[b].level : 0] += batch_cost(g, b);
  for (int32_t k = 0; k < g->batches; k++) {
    int32_t b = g->plan->walk[k], group = by_level ? batches[b].level : 0;
    g->place[b] = k;
    g->owner[b] = (int32_t)(done[group] / total[group] * g->threads);
    done[group] += batch_cost(g, b);
  }
}

// A batch of fans goes to the thread of one of its deepest triangles.
static void deal_fans(const graph *g) {
  const dc_operator *op = &g->plan->op;
  for (int32_t f = 0; f < op->fans.batch_count; f++)
    for (int32_t row = op->fans.first_row[f]; row < op->fans.first_row[f + 1]; row++)
      g->fan_of_row[row] = f;
  for (int level = 0; level <= op->deepest; level++)
    for (int32_t b = 0; b < g->plan->reach[level].batch_count; b++)
      for (int k = 0; op->batches[b].level == level && k < 6 * op->lanes; k++) {
        int32_t row =
            (int32_t)((op->corner + (size_t)b * 6 * (size_t)op->lanes)[k] / (uint32_t)op->lanes);
        if (row < op->fans.row_count) g->owner[g->batches + g->fan_of_row[row]] = g->owner[b];
      }
}

static void wait_for(const graph *g, moment *task, int32_t item, int32_t earlier_item) {
  moment earlier = g->latest[earlier_item];
  bool foreign = g->owner[item] != g->owner[earlier_item];
  if (earlier.phase + foreign > task->phase) task->phase = earlier.phase + foreign;
  if (!foreign && earlier.after > task->after) task->after = earlier.after;
}

static moment time_batch(const graph *g, int32_t b, int sweep) {
  const dc_operator *op = &g->plan->op;
  moment now = {DC_PHASES_PER_SWEEP * (sweep / g->window * g->window), g->place[b]};
  const uint32_t *corners = op->corner + (size_t)b * 6 * (size_t)op->lanes;
  for (int k = 0; sweep > 0 && k < 6 * op->lanes; k++) {
    int32_t row = (int32_t)(corners[k] / (uint32_t)op->lanes);
    if (row < op->fans.row_count) wait_for(g, &now, b, g->batches + g->fan_of_row[row]);
  }
  // Rounding up lets the threads on both sides of a border work at once, rather than in turns.
  now.phase = op->batches[b].halo ? DC_PHASES_PER_SWEEP * sweep
                                  : (now.phase + 1) / DC_PHASES_PER_SWEEP * DC_PHASES_PER_SWEEP + 1;
  return now;
}

static moment time_fan(const graph *g, int32_t f, int sweep) {
  const dc_operator *op = &g->plan->op;
  const uint32_t *terms = g->plan->reach[level_of(g, sweep)].fan_terms;
  uint32_t batch_traces = (uint32_t)dc_batch_traces(op);
  size_t row_size = 2 * (size_t)op->lanes, end = (size_t)op->fans.first_row[f + 1] * row_size;
  int32_t item = g->batches + f;
  moment now = sweep > 0 ? g->latest[item] : (moment){1, 0};
  for (size_t k = (size_t)op->fans.first_row[f] * row_size; k < end; k++) {
    int32_t b = (int32_t)(terms[k] / batch_traces) % g->plan->trace_batch_count;
    if (b < g->batches)
      wait_for(g, &now, item, b);
    else if (b < g->plan->trace_batch_count - 1)
      now.phase = DC_PHASES_PER_SWEEP * sweep + 2;
  }
  if (now.phase % DC_PHASES_PER_SWEEP == 0) now.phase++;
  return now;
}

// Lists the tasks with their moments. Gives the time that a block would take, over the time that it
// would if no thread ever waited.
static double time_tasks(graph *g, bool by_level, int window) {
  enum { BARRIER_COST = DC_PLAIN_COST };
  size_t phases = DC_PHASES_PER_SWEEP * (size_t)g->sweep_count, threads = (size_t)g->threads;
  g->window = window;
  deal_batches(g, by_level);
  deal_fans(g);
  memset(g->loads, 0, phases * threads * sizeof *g->loads);
  g->count = 0;
  for (int sweep = 0; sweep < g->sweep_count; sweep++) {
    const dc_reach *reach = &g->plan->reach[level_of(g, sweep)];
    for (int32_t k = 0; k < reach->batch_count + reach->fan_batch_count; k++) {
      bool is_fan = k >= reach->batch_count;
      dc_sweep_task task = {is_fan ? k - reach->batch_count : k, (uint16_t)sweep, is_fan};
      moment now = is_fan ? time_fan(g, task.batch, sweep) : time_batch(g, k, sweep);
      dc_cost cost = is_fan ? (dc_cost){1, 1} : dc_batch_cost(&g->plan->op, k);
      g->loads[(size_t)now.phase * threads + (size_t)g->owner[item_of(g, task)]] +=
          reach == g->plan->reach ? cost.first : cost.extra;
      g->when[g->count] = g->latest[item_of(g, task)] = now;
      g->tasks[g->count++] = task;
    }
  }
  double total = 0, work = 0;
  for (size_t phase = 0; phase < phases; phase++) {
    double most = 0;
    for (size_t thread = 0; thread < threads; thread++) {
      most = fmax(most, g->loads[phase * threads + thread]);
      work += g->loads[phase * threads + thread];
    }
    total += most > 0 ? most + BARRIER_COST : 0;
  }
  return total * g->threads / fmax(1, work);
}

// Dealing by level balances every sweep, but makes longer borders between the threads. Where the
// borders are much of the mesh, running ahead leaves the later phases lopsided; a short window
// cures that, at some cost in the caches.
static void choose_dealing(graph *g) {
  double best = time_tasks(g, false, g->sweep_count);
  if (g->threads == 1 || best < 1.05) return;
  bool best_by_level = false;
  int best_window = g->sweep_count;
  for (int window = g->sweep_count; window > 0; window = window > 4 ? 4 : window / 2)
    for (int by_level = 0; by_level <= (g->plan->op.deepest > 1); by_level++) {
      double time =
          time_tasks(g, by_level, window) * (window < g->sweep_count ? 1 + 0.1 / window : 1);
      if (time >= best) continue;
      best = time;
      best_by_level = by_level;
      best_window = window;
    }
  time_tasks(g, best_by_level, best_window);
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

// The tasks are listed in an order that respects every dependence. Two stable sorts keep that among
// equals.
static bool order_tasks(const graph *g, dc_schedule *schedule, dc_pool *scratch, dc_error *error) {
  enum { RUN = 32 }; // batches between catching up, so that a fan is solved well before its use
  size_t count = g->count, runs = (size_t)g->batches / RUN + 1;
  int64_t *key = DC_NEW(scratch, int64_t, count), *by_time = DC_NEW(scratch, int64_t, count);
  int64_t *order = DC_NEW(scratch, int64_t, count), *first = DC_NEW(scratch, int64_t, runs + 1);
  if (!dc_pool_ok(scratch, error)) return false;
  for (size_t k = 0; k < count; k++)
    key[k] = g->when[k].after / RUN;
  sort_tasks(key, count, NULL, by_time, first, runs);
  for (size_t k = 0; k < count; k++)
    key[k] = (int64_t)g->when[k].phase * g->threads + g->owner[item_of(g, g->tasks[k])];
  sort_tasks(key, count, by_time, order, schedule->first_task,
             DC_PHASES_PER_SWEEP * (size_t)g->sweep_count * (size_t)g->threads);
  for (size_t k = 0; k < count; k++)
    schedule->tasks[k] = g->tasks[order[k]];
  return true;
}

bool dc_schedule_build(const dc_plan *plan, int threads, int depth, dc_pool *pool,
                       dc_schedule *schedule, dc_error *error) {
  const dc_operator *op = &plan->op;
  double batch_sweeps = 0, fan_sweeps = 0;
  for (int j = 0; j < 1 << op->deepest; j++) {
    batch_sweeps += plan->reach[dc_sweep_level(op->deepest, j)].batch_count;
    fan_sweeps += plan->reach[dc_sweep_level(op->deepest, j)].fan_batch_count;
  }
  int steps = (int)fmax(1, round((double)depth * op->batch_count / fmax(1, batch_sweeps)));
  size_t count = (size_t)(steps * (batch_sweeps + fan_sweeps)),
         slots = DC_PHASES_PER_SWEEP * (size_t)(steps << op->deepest) * (size_t)threads;
  dc_pool scratch = {0};
  graph g = {.plan = plan,
             .threads = threads,
             .sweep_count = steps << op->deepest,
             .batches = op->batch_count,
             .items = op->batch_count + op->fans.batch_count,
             .fan_of_row = DC_NEW(&scratch, int32_t, op->fans.row_count),
             .place = DC_NEW(&scratch, int32_t, op->batch_count),
             .tasks = DC_NEW(&scratch, dc_sweep_task, count),
             .when = DC_NEW(&scratch, moment, count),
             .loads = DC_NEW(&scratch, double, slots)};
  g.owner = DC_NEW(pool, int32_t, g.items);
  g.latest = DC_NEW(&scratch, moment, g.items);
  *schedule = (dc_schedule){g.sweep_count, threads, g.owner, DC_NEW(pool, int64_t, slots + 1),
                            DC_NEW(pool, dc_sweep_task, count)};
  bool ok = dc_pool_ok(&scratch, error) && dc_pool_ok(pool, error);
  if (ok) choose_dealing(&g);
  ok = ok && order_tasks(&g, schedule, &scratch, error);
  dc_pool_free(&scratch);
  return ok;
}
