// The CPU back end: threads work through a schedule of batches and fans.
#include "in_memory.h"
#include "kernel.h"
#include "schedule.h"
#include "subnormals.h"

#include <omp.h>
#include <string.h>

typedef struct {
  dc_in_memory memory;
  const dc_cpu_kernels *kernels;
  dc_schedule schedule;
  dc_exchange exchange;
  void *traces[2], *fan_values, *send, *receive;
  int newest; // the buffer of traces that the last sweep wrote
} cpu_backend;

static dc_sweep describe_sweep(const cpu_backend *cpu, const dc_sweeps *sweeps, int index) {
  const dc_backend *base = &cpu->memory.base;
  int old = (cpu->newest + index) % 2;
  return (dc_sweep){.op = base->plan->op,

                    .scalar = base->state.scalar,
                    .vector = base->state.vector,
                    .layer = base->state.layer,
                    .old_traces = cpu->traces[old],
                    .new_traces = cpu->traces[1 - old],
                    .fan_values = cpu->fan_values,
                    .signals = sweeps->signals,
                    .samples = cpu->memory.samples,
                    .stages = sweeps->stages,
                    .signal_count = base->plan->signal_count,
                    .tap_count = base->plan->tap_count,
                    .step = index};
}

static void run_tasks(const cpu_backend *cpu, const dc_sweep *block, int steps, int64_t first,
                      int64_t end) {
  const dc_task *tasks = cpu->schedule.tasks;
  int n = block->op.n <= DC_SPECIALISED_LINE ? block->op.n : 0;
  for (int64_t k = first; k < end; k++) {
    dc_task task = tasks[k];
    if (task.step >= steps) continue;
    if (task.is_fan) {
      if (block->stages & DC_PUBLISH) cpu->kernels->fans(&block[task.step], task.batch);
      continue;
    }
    int64_t next = k + 1;
    while (next < end && (tasks[next].is_fan || tasks[next].step >= steps))
      next++;
    cpu->kernels->sweep[n](&block[task.step], task.batch, tasks[next < end ? next : k].batch);
  }
}

static void send_halo(const cpu_backend *cpu, const void *traces) {
  const dc_plan *plan = cpu->memory.base.plan;
  for (int32_t k = 0; k < plan->halo.send_count; k++)
    dc_real_set(cpu->send, plan->precision, (size_t)k,
                dc_real_get(traces, plan->precision, plan->halo.send[k]));
  cpu->exchange.start(cpu->exchange.context, cpu->send, cpu->receive);
}

static void receive_halo(const cpu_backend *cpu, void *traces) {
  const dc_plan *plan = cpu->memory.base.plan;
  cpu->exchange.finish(cpu->exchange.context);
  for (int32_t k = 0; k < plan->halo.receive_count; k++)
    dc_real_set(traces, plan->precision, plan->halo.receive[k],
                dc_real_get(cpu->receive, plan->precision, (size_t)k));
}

// Every thread of the team calls this. OpenMP may grant fewer than the schedule was made for.
static void run_block(const cpu_backend *cpu, const dc_sweep *block, int steps) {
  int threads = cpu->schedule.threads, me = omp_get_thread_num(), team = omp_get_num_threads();
  bool exchanges = cpu->exchange.start && (block->stages & DC_PUBLISH);
  for (int phase = 0; phase < DC_PHASES_PER_STEP * steps; phase++) {
    const int64_t *first = cpu->schedule.first_task + (size_t)phase * (size_t)threads;
    bool overlaps = exchanges && phase % DC_PHASES_PER_STEP == 1;
    void *traces = block[phase / DC_PHASES_PER_STEP].new_traces;
    if (first[0] == first[threads] && !overlaps) continue;
    if (overlaps && me == 0) send_halo(cpu, traces);
    for (int thread = me; thread < threads; thread += team)
      run_tasks(cpu, block, steps, first[thread], first[thread + 1]);
    if (overlaps && me == 0) receive_halo(cpu, traces);
#pragma omp barrier
  }
}

static bool launch(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error) {
  (void)error;
  cpu_backend *cpu = (cpu_backend *)backend;
  int depth = cpu->schedule.depth;
#pragma omp parallel num_threads(cpu->schedule.threads)
  {
    uint64_t mode = dc_float_mode();
    dc_set_float_mode(DC_KERNEL_FLOAT_MODE);
    for (int done = 0; done < sweeps->count; done += depth) {
      int steps = sweeps->count - done < depth ? sweeps->count - done : depth;
      dc_sweep block[DC_MAX_DEPTH];
      for (int step = 0; step < steps; step++)
        block[step] = describe_sweep(cpu, sweeps, done + step);
      run_block(cpu, block, steps);
    }
    dc_set_float_mode(mode);
  }
  if (sweeps->stages & DC_PUBLISH) cpu->newest = (cpu->newest + sweeps->count) % 2;
  dc_in_memory_collect(&cpu->memory, sweeps);
  return true;
}

// On a machine with several memory nodes, a page lives where it is first written.
static void touch_fields(const cpu_backend *cpu) {
  const dc_backend *base = &cpu->memory.base;
  int n = base->plan->op.n;
  void *arrays[] = {base->state.scalar, base->state.vector, cpu->traces[0], cpu->traces[1]};
  int rows[] = {dc_scalar_size(n), dc_vector_size(n), dc_trace_size(n), dc_trace_size(n)};
#pragma omp parallel for schedule(static, 1) num_threads(cpu->schedule.threads)
  for (int thread = 0; thread < cpu->schedule.threads; thread++) {
    size_t first = (size_t)cpu->schedule.first_batch[thread],
           end = (size_t)cpu->schedule.first_batch[thread + 1];
    for (int k = 0; k < 4; k++) {
      size_t bytes = (size_t)(rows[k] * base->plan->op.lanes) * base->plan->precision;
      memset((char *)arrays[k] + first * bytes, 0, (end - first) * bytes);
    }
  }
}

static dc_backend *create(const dc_backend_type *type, const dc_cpu_kernels *kernels,
                          const dc_plan *plan, const dc_backend_options *options, dc_error *error) {
  enum { DEFAULT_DEPTH = 4 };
  cpu_backend *cpu = (cpu_backend *)dc_in_memory_create(sizeof *cpu, type, plan, options, error);
  if (!cpu) return NULL;
  dc_pool *pool = &cpu->memory.pool;
  cpu->kernels = kernels;
  cpu->exchange = options->exchange;
  for (int k = 0; k < 2; k++)
    cpu->traces[k] = dc_pool_alloc(pool, dc_plan_traces(plan), plan->precision);
  cpu->fan_values = dc_pool_alloc(pool, dc_plan_fan_values(plan), plan->precision);
  cpu->send = dc_pool_alloc(pool, (size_t)plan->halo.send_count, plan->precision);
  cpu->receive = dc_pool_alloc(pool, (size_t)plan->halo.receive_count, plan->precision);
  int depth = options->depth ? options->depth : DEFAULT_DEPTH;
  if (!dc_schedule_build(plan, options->threads, depth, pool, &cpu->schedule, error)) {
    dc_in_memory_destroy(&cpu->memory.base);
    return NULL;
  }
  touch_fields(cpu);
  return &cpu->memory.base;
}

#define INSTRUCTION_SET(set, bytes, supported)                                                     \
  static const dc_backend_type set##_backend;                                                      \
  static bool set##_check(int *device, dc_error *error) {                                          \
    (void)device;                                                                                  \
    return (supported) || dc_fail(error, "this CPU lacks " #set);                                  \
  }                                                                                                \
  static int set##_lanes(int degree, dc_precision precision) {                                     \
    (void)degree;                                                                                  \
    return (bytes) / (int)precision;                                                               \
  }                                                                                                \
  static dc_backend *set##_create(const dc_plan *plan, const dc_backend_options *options,          \
                                  dc_error *error) {                                               \
    const dc_cpu_kernels *kernels =                                                                \
        plan->precision == DC_DOUBLE ? &dc_##set##_double : &dc_##set##_single;                    \
    return create(&set##_backend, kernels, plan, options, error);                                  \
  }                                                                                                \
  static const dc_backend_type set##_backend = {.name = #set,                                      \
                                                .check = set##_check,                              \
                                                .lanes = set##_lanes,                              \
                                                .tangents_by_lane = true,                          \
                                                .create = set##_create,                            \
                                                .launch = launch,                                  \
                                                .upload = dc_in_memory_ready,                      \
                                                .download = dc_in_memory_ready,                    \
                                                DC_IN_MEMORY_OPERATIONS}

INSTRUCTION_SET(portable, 16, true);

#ifdef __x86_64__
INSTRUCTION_SET(avx2, 32, __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));
INSTRUCTION_SET(avx512, 64, __builtin_cpu_supports("avx512f"));
const dc_backend_type *const dc_cpu_backends[] = {&avx512_backend, &avx2_backend, &portable_backend,
                                                  NULL};
#else
const dc_backend_type *const dc_cpu_backends[] = {&portable_backend, NULL};
#endif
