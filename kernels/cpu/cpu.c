// The CPU back end: threads work through a schedule of batches and fans.
#include "barrier.h"
#include "in_memory.h"
#include "kernel.h"
#include "schedule.h"
#include "subnormals.h"
#include "switches.h"
#include "team_size.h"
#include "workspace.h"

#include <omp.h>
#include <string.h>
#include <tuned_degrees.h>

// Those of one instruction set and precision.
typedef struct {
  dc_cpu_fans *fans;
  dc_cpu_sweep *general, *general_columns;
  dc_cpu_sweep *tuned[DC_MAX_LINE][2]; // [degree][levelled], or null
  dc_cpu_sweep *tuned_columns[DC_MAX_LINE];
} kernel_set;

typedef struct {
  dc_in_memory memory;
  dc_cpu_sweep *sweep;
  dc_cpu_fans *fans;
  dc_schedule schedule;
  dc_exchange exchange;
  dc_workspace space;
  dc_barrier barrier;
  dc_team_size team;
  bool gives_way;
  char *rooms; // for the slots of each thread's columns
  size_t room_bytes;
} cpu_backend;

// A sweep's arguments, which are made anew only when another sweep is asked for.
typedef struct {
  int index; // within the launch
  dc_sweep sweep;
} aimed_sweep;

// One thread's view of a block of the schedule.
typedef struct {
  cpu_backend *cpu;
  const dc_sweeps *launch;
  int first, count; // the block's sweeps, within the launch
  aimed_sweep present, next;
} block_work;

static const dc_sweep *aim(const block_work *w, aimed_sweep *aimed, int index) {
  if (w->first + index != aimed->index) {
    aimed->index = w->first + index;
    dc_aim_sweep(&aimed->sweep, w->launch, &w->cpu->space, aimed->index);
  }
  return &aimed->sweep;
}

static void run_tasks(block_work *w, int64_t first, int64_t end) {
  const dc_sweep_task *tasks = w->cpu->schedule.tasks;
  for (int64_t k = first; k < end; k++) {
    dc_sweep_task task = tasks[k];
    if (task.sweep >= w->count) continue;
    const dc_sweep *sweep = aim(w, &w->present, task.sweep);
    if (task.is_fan) {
      if (sweep->stages & DC_PUBLISH) w->cpu->fans(sweep, task.batch);
      continue;
    }
    int64_t later = k + 1;
    while (later < end && (tasks[later].is_fan || tasks[later].sweep >= w->count))
      later++;
    dc_sweep_task next = tasks[later < end ? later : k];
    w->cpu->sweep(sweep, task.batch, (dc_next_task){aim(w, &w->next, next.sweep), next.batch});
  }
}

static void send_halo(block_work *w, int index) {
  const cpu_backend *cpu = w->cpu;
  const dc_plan *plan = cpu->memory.base.plan;
  const dc_sweep *sweep = aim(w, &w->present, index);
  const dc_halo *halo = &plan->reach[sweep->level].halo;
  for (int32_t k = 0; k < halo->send_count; k++)
    dc_real_set(cpu->space.send, plan->precision, (size_t)k,
                dc_real_get(sweep->new_traces, plan->precision, halo->send[k]));
  cpu->exchange.start(cpu->exchange.context, sweep->level, cpu->space.send, cpu->space.receive);
}

static void receive_halo(block_work *w, int index) {
  const cpu_backend *cpu = w->cpu;
  const dc_plan *plan = cpu->memory.base.plan;
  const dc_sweep *sweep = aim(w, &w->present, index);
  const dc_halo *halo = &plan->reach[sweep->level].halo;
  cpu->exchange.finish(cpu->exchange.context, sweep->level);
  for (int32_t k = 0; k < halo->receive_count; k++)
    dc_real_set(sweep->new_traces, plan->precision, halo->receive[k],
                dc_real_get(cpu->space.receive, plan->precision, (size_t)k));
}

static bool has_messages(const block_work *w, int index) {
  const dc_plan *plan = w->cpu->memory.base.plan;
  int deepest = plan->op.deepest;
  const dc_halo *halo = &plan->reach[dc_sweep_level(deepest, index % (1 << deepest))].halo;
  return halo->send_count + halo->receive_count > 0;
}

// Every thread of the team calls this. It may have fewer than the schedule was made for.
static void run_block(block_work *w) {
  cpu_backend *cpu = w->cpu;
  int threads = cpu->schedule.threads, me = omp_get_thread_num(), team = omp_get_num_threads();
  bool exchanges = cpu->exchange.start && (w->launch->stages & DC_PUBLISH);
  for (int phase = 0; phase < DC_PHASES_PER_SWEEP * w->count; phase++) {
    const int64_t *first = cpu->schedule.first_task + (size_t)phase * (size_t)threads;
    int index = phase / DC_PHASES_PER_SWEEP;
    bool overlaps = exchanges && phase % DC_PHASES_PER_SWEEP == 1 && has_messages(w, index);
    if (first[0] == first[threads] && !overlaps) continue;
    if (overlaps && me == 0) send_halo(w, index);
    for (int thread = me; thread < threads; thread += team)
      run_tasks(w, first[thread], first[thread + 1]);
    if (overlaps && me == 0) receive_halo(w, index);
    if (team > 1) dc_barrier_wait(&cpu->barrier, team);
  }
}

static bool launch(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error) {
  (void)error;
  cpu_backend *cpu = (cpu_backend *)backend;
  const dc_plan *plan = backend->plan;
  int block = cpu->schedule.sweep_count,
      total = sweeps->count * dc_sweeps_in_step(&plan->op, sweeps->stages);
  if (cpu->gives_way) dc_watch_cores(&cpu->team);
  cpu->memory.threads = cpu->team.size;
#pragma omp parallel num_threads(cpu->team.size)
  {
    aimed_sweep none = {-1, cpu->space.sweep};
    none.sweep.signals = sweeps->signals;
    none.sweep.samples = sweeps->samples;
    none.sweep.operand = cpu->rooms + (size_t)omp_get_thread_num() * cpu->room_bytes;
    block_work w = {.cpu = cpu, .launch = sweeps, .present = none, .next = none};
    uint64_t mode = dc_float_mode();
    dc_set_float_mode(DC_KERNEL_FLOAT_MODE);
    for (; w.first < total; w.first += block) {
      w.count = total - w.first < block ? total - w.first : block;
      run_block(&w);
    }
    dc_set_float_mode(mode);
  }
  dc_turn_traces(&cpu->space, sweeps);
  return true;
}

static bool upload(dc_backend *backend, dc_error *error) {
  (void)error;
  const dc_workspace *space = &((cpu_backend *)backend)->space;
  for (const dc_array *array = space->arrays; array < space->arrays + space->count; array++)
    if (array->derive) array->derive(backend->plan, backend->state.block, array->data);
  return true;
}

// On a machine with several memory nodes, a page lives where it is first written.
static void touch_batch(const cpu_backend *cpu, int32_t batch) {
  const dc_plan *plan = cpu->memory.base.plan;
  const dc_workspace *space = &cpu->space;
  size_t row = (size_t)plan->op.lanes * plan->precision,
         traces = space->trace_bytes / (size_t)plan->trace_batch_count;
  for (int block = 0; block < DC_BLOCKS; block++) {
    dc_row_range rows = dc_batch_rows(&plan->op, batch, block);
    memset((char *)space->sweep.state.block[block] + (size_t)rows.first * row, 0,
           (size_t)rows.count * row);
  }
  for (size_t k = 0; k < 2; k++)
    memset(space->traces + k * space->trace_bytes + (size_t)batch * traces, 0, traces);
}

static dc_cpu_sweep *sweep_of(const kernel_set *kernels, int degree, bool columns, bool levelled) {
  dc_cpu_sweep *tuned = columns ? kernels->tuned_columns[degree] : kernels->tuned[degree][levelled];
  if (tuned && !dc_test_switch(DC_TEST_GENERAL, 0)) return tuned;
  return columns ? kernels->general_columns : kernels->general;
}

static bool is_untuned(const kernel_set *kernels, int degree, bool columns) {
  dc_cpu_sweep *sweep = sweep_of(kernels, degree, columns, false);
  return degree <= (columns ? DC_LAST_PRISM_DEGREE : DC_LAST_CPU_DEGREE) &&
         (sweep == kernels->general || sweep == kernels->general_columns);
}

static dc_backend *create(const dc_backend_type *type, const kernel_set *kernels,
                          const dc_plan *plan, const dc_backend_options *options, dc_error *error) {
  enum { DEFAULT_DEPTH = 4 };
  cpu_backend *cpu = (cpu_backend *)dc_in_memory_create(sizeof *cpu, type, plan, options, error);
  if (!cpu) return NULL;
  dc_pool *pool = &cpu->memory.pool;
  cpu->sweep = sweep_of(kernels, plan->op.n - 1, plan->op.columns.rows, plan->op.deepest > 0);
  cpu->fans = kernels->fans;
  cpu->exchange = options->exchange;
  dc_list_arrays(plan, &cpu->memory.base.state, &cpu->space);
  for (dc_array *array = cpu->space.arrays; array < cpu->space.arrays + cpu->space.count; array++)
    if (array->role == DC_ARRAY_CARRIED || array->role == DC_ARRAY_SCRATCH)
      dc_place_array(array, dc_pool_alloc(pool, array->bytes, 1));
  if (plan->op.columns.rows)
    cpu->room_bytes =
        (size_t)(dc_column_room_rows(plan->op.columns.shape) * plan->op.lanes) * plan->precision;
  cpu->rooms = dc_pool_alloc(pool, (size_t)options->threads, cpu->room_bytes);
  int depth = options->depth ? options->depth : DEFAULT_DEPTH;
  if (!dc_schedule_build(plan, options->threads, depth, pool, &cpu->schedule, error)) {
    dc_in_memory_destroy(&cpu->memory.base);
    return NULL;
  }
  cpu->team = dc_whole_team(cpu->schedule.threads);
  cpu->gives_way = options->gives_way;
#pragma omp parallel for schedule(static, 1) num_threads(cpu->schedule.threads)
  for (int thread = 0; thread < cpu->schedule.threads; thread++)
    for (int32_t batch = 0; batch < plan->op.batch_count; batch++)
      if (cpu->schedule.owner[batch] == thread) touch_batch(cpu, batch);
  return &cpu->memory.base;
}

#define DECLARE(degree, levelled, name) dc_cpu_sweep name##_##degree##_##levelled;
#define ENTRY(degree, levelled, name) .tuned[degree][levelled] = name##_##degree##_##levelled,
#define DECLARE_COLUMNS(degree, name) dc_cpu_sweep name##_columns_##degree;
#define COLUMNS_ENTRY(degree, name) .tuned_columns[degree] = name##_columns_##degree,
#define KERNEL_SET(name)                                                                           \
  dc_cpu_fans name##_fans;                                                                         \
  dc_cpu_sweep name##_general, name##_columns_general;                                             \
  DC_TUNED_ON_PRISMS(DECLARE_COLUMNS, name)                                                        \
  DC_TUNED_ON_CPUS(DECLARE, name)                                                                  \
  static const kernel_set name = {.fans = name##_fans,                                             \
                                  .general = name##_general,                                       \
                                  .general_columns = name##_columns_general,                       \
                                  DC_TUNED_ON_CPUS(ENTRY, name)                                    \
                                      DC_TUNED_ON_PRISMS(COLUMNS_ENTRY, name)}

#define INSTRUCTION_SET(set, bytes, supported)                                                     \
  KERNEL_SET(dc_##set##_double);                                                                   \
  KERNEL_SET(dc_##set##_single);                                                                   \
  static const dc_backend_type set##_backend;                                                      \
  static bool set##_check(int *device, dc_error *error) {                                          \
    (void)device;                                                                                  \
    return (supported) || dc_fail(error, "this CPU lacks " #set);                                  \
  }                                                                                                \
  static int set##_lanes(int degree, bool columns, dc_precision precision) {                       \
    (void)columns;                                                                                 \
    (void)degree;                                                                                  \
    return (bytes) / (int)precision;                                                               \
  }                                                                                                \
  static dc_backend *set##_create(const dc_plan *plan, const dc_backend_options *options,          \
                                  dc_error *error) {                                               \
    return create(&set##_backend,                                                                  \
                  plan->precision == DC_DOUBLE ? &dc_##set##_double : &dc_##set##_single, plan,    \
                  options, error);                                                                 \
  }                                                                                                \
  static bool set##_is_untuned(int degree, bool columns) {                                         \
    return is_untuned(&dc_##set##_double, degree, columns);                                        \
  }                                                                                                \
  static const dc_backend_type set##_backend = {.name = #set,                                      \
                                                .check = set##_check,                              \
                                                .is_untuned = set##_is_untuned,                    \
                                                .lanes = set##_lanes,                              \
                                                .tangents_by_lane = true,                          \
                                                .create = set##_create,                            \
                                                .launch = launch,                                  \
                                                .upload = upload,                                  \
                                                .download = dc_in_memory_ready,                    \
                                                DC_IN_MEMORY_OPERATIONS}

// The build says which instruction sets it has kernels for.
#ifdef DC_WITH_AVX512
INSTRUCTION_SET(avx512, 64, __builtin_cpu_supports("avx512f"));
#endif
#ifdef DC_WITH_AVX2
INSTRUCTION_SET(avx2, 32, __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));
#endif
#ifdef DC_WITH_PORTABLE
INSTRUCTION_SET(portable, 16, true);
#endif

const dc_backend_type *const dc_cpu_backends[] = {
#ifdef DC_WITH_AVX512
    &avx512_backend,
#endif
#ifdef DC_WITH_AVX2
    &avx2_backend,
#endif
#ifdef DC_WITH_PORTABLE
    &portable_backend,
#endif
    NULL};
