// The CUDA back end. All work is queued on one stream.
#include "device.h"
#include "memory.h"
#include "switches.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <tuned_degrees.h>

// `index` counts the sweeps from the clock's step.
static dc_device_sweep describe_sweep(const dc_gpu *gpu, const dc_sweeps *sweeps, int index) {
  dc_sweep sweep = gpu->space.sweep;
  sweep.signals = sweeps->signals ? gpu->signals : NULL;
  sweep.samples = gpu->samples;
  dc_aim_sweep(&sweep, sweeps, &gpu->space, index);
  return (dc_device_sweep){sweep, gpu->clock, {.end = {INT32_MAX}}, false, gpu->shared_bytes};
}

static bool queue_batches(const dc_gpu *gpu, dc_device_sweep arguments, int32_t count,
                          dc_error *error) {
  const dc_cuda_kernels *k = &gpu->kernels;
  return k->columns ? CUDA(k->columns->sweep(arguments, count, gpu->stream))
                    : CUDA(k->sweeps->sweep(arguments, count, gpu->stream));
}

static bool queue_fans(const dc_gpu *gpu, dc_device_fans arguments, dc_error *error) {
  const dc_cuda_kernels *k = &gpu->kernels;
  return k->columns ? CUDA(k->columns->fans(arguments, gpu->stream))
                    : CUDA(k->passes->fans(arguments, gpu->stream));
}

// In an extra sweep, only the phases and the surfaces of a response act.
static bool responses_act(const dc_gpu *gpu, int level) {
  return !gpu->kernels.columns && dc_gpu_plan(gpu)->op.response_count > 1 &&
         (level == 0 || dc_gpu_plan(gpu)->responds_in_extra_sweeps);
}

// The plan keeps the batches of one list and level together.
static void list_batches(dc_gpu *gpu) {
  const dc_operator *op = &dc_gpu_plan(gpu)->op;
  for (int k = 0; k < 4; k++) {
    dc_batch_list *list = &gpu->lists[k / 2][k % 2];
    for (int32_t b = 0, run = -1; b < op->batch_count; b++) {
      if (op->batches[b].halo != k / 2 || (op->batches[b].response > 0) != k % 2) continue;
      int32_t skipped = b - list->counts[0];
      if (run < 0 || list->runs.skipped[run] != skipped) list->runs.skipped[++run] = skipped;
      for (int level = 0; level <= op->batches[b].level; level++)
        list->counts[level]++;
      list->runs.end[run] = list->counts[0];
    }
  }
}

// Other ranks wait for the batches of the halo.
typedef enum { INTERIOR, HALO } region;

static bool queue_lists(const dc_gpu *gpu, dc_device_sweep arguments, region part,
                        dc_error *error) {
  bool ok = true;
  for (int responds = 0; ok && responds < 2; responds++) {
    const dc_batch_list *list = &gpu->lists[part][responds];
    arguments.runs = list->runs;
    arguments.responds = responds && responses_act(gpu, arguments.sweep.level);
    ok = queue_batches(gpu, arguments, list->counts[arguments.sweep.level], error);
  }
  return ok;
}

// Sweeps the batches that other ranks wait for, and trades the halo while the device sweeps the
// rest.
static bool sweep_and_exchange(const dc_gpu *gpu, dc_device_sweep border, dc_error *error) {
  const dc_exchange *exchange = &gpu->options.exchange;
  int level = border.sweep.level;
  const dc_halo *halo = &gpu->space.reach[level].halo;
  bool direct = exchange->takes_device_memory;
  size_t size = direct ? 0 : dc_gpu_plan(gpu)->precision;
  dc_device_move out = {border.sweep.new_traces, gpu->space.send, halo->send, halo->send_count,
                        false};
  dc_device_move in = {border.sweep.new_traces, gpu->space.receive, halo->receive,
                       halo->receive_count, true};
  if (!queue_lists(gpu, border, HALO, error) ||
      !CUDA(gpu->kernels.passes->move(out, gpu->stream)) ||
      !dc_gpu_copy(gpu, gpu->host_send, gpu->space.send, (size_t)out.count * size,
                   cudaMemcpyDeviceToHost, error) ||
      !CUDA(cudaEventRecord(gpu->event, gpu->stream)) ||
      !queue_lists(gpu, border, INTERIOR, error) || !CUDA(cudaEventSynchronize(gpu->event)))
    return false;
  exchange->start(exchange->context, level, direct ? gpu->space.send : gpu->host_send,
                  direct ? gpu->space.receive : gpu->host_receive);
  exchange->finish(exchange->context, level);
  return dc_gpu_copy(gpu, gpu->space.receive, gpu->host_receive, (size_t)in.count * size,
                     cudaMemcpyHostToDevice, error) &&
         CUDA(gpu->kernels.passes->move(in, gpu->stream));
}

static bool has_halo(const dc_gpu *gpu, int level) {
  const dc_halo *halo = &gpu->space.reach[level].halo;
  return gpu->options.exchange.start && halo->send_count + halo->receive_count;
}

static bool queue_sweep(const dc_gpu *gpu, dc_device_sweep arguments, dc_error *error) {
  bool publishes = arguments.sweep.stages & DC_PUBLISH;
  dc_device_level level = gpu->levels[arguments.sweep.level];
  bool ok =
      publishes && has_halo(gpu, arguments.sweep.level) ? sweep_and_exchange(gpu, arguments, error)
      : responses_act(gpu, arguments.sweep.level)
          ? queue_lists(gpu, arguments, HALO, error) && queue_lists(gpu, arguments, INTERIOR, error)
          : queue_batches(gpu, arguments, level.batch_count, error);
  return ok && (!publishes || queue_fans(gpu, (dc_device_fans){arguments.sweep, level}, error));
}

// Between two sweeps above the level `first_deep`, all those from there on are one launch.
static bool queue_steps(const dc_gpu *gpu, const dc_sweeps *sweeps, int count, dc_error *error) {
  int in_step = dc_sweeps_in_step(&dc_gpu_plan(gpu)->op, sweeps->stages),
      deep_sweeps = (1 << (dc_gpu_plan(gpu)->op.deepest + 1 - gpu->first_deep)) - 1;
  dc_device_deep deep;
  memcpy(deep.levels, gpu->levels, sizeof deep.levels);
  for (int k = 0; k < count * in_step; k++) {
    dc_device_sweep arguments = describe_sweep(gpu, sweeps, k);
    if (arguments.sweep.level < gpu->first_deep) {
      if (!queue_sweep(gpu, arguments, error)) return false;
      continue;
    }
    deep.sweep = arguments.sweep;
    deep.first = k % in_step;
    deep.end = deep.first + deep_sweeps;
    k += deep_sweeps - 1;
    if (!CUDA(
            gpu->kernels.sweeps->deep(deep, gpu->levels[gpu->first_deep].batch_count, gpu->stream)))
      return false;
  }
  return true;
}

// A graph has an even number of sweeps, so it ends on the buffer of traces that it began on.
static int steps_in_graph(const dc_gpu *gpu) {
  enum { SWEEPS = 16 };
  return SWEEPS >> dc_gpu_plan(gpu)->op.deepest ? SWEEPS >> dc_gpu_plan(gpu)->op.deepest : 1;
}

static bool capture_graph(dc_gpu *gpu, const dc_sweeps *sweeps, cudaGraphExec_t *result,
                          dc_error *error) {
  if (!CUDA(cudaStreamBeginCapture(gpu->stream, cudaStreamCaptureModeThreadLocal))) return false;
  dc_device_tick tick = {gpu->clock, steps_in_graph(gpu)};
  bool ok = queue_steps(gpu, sweeps, tick.steps, error) &&
            CUDA(gpu->kernels.passes->tick(tick, gpu->stream));
  cudaGraph_t graph = NULL;
  cudaError_t ended =
      cudaStreamEndCapture(gpu->stream, &graph); // in any case, or the stream stays unusable
  ok = ok && dc_cuda_succeeded(ended, "cudaStreamEndCapture", error) &&
       CUDA(cudaGraphInstantiate(result, graph, 0));
  cudaError_t destroyed = graph ? cudaGraphDestroy(graph) : cudaSuccess;
  return ok && dc_cuda_succeeded(destroyed, "cudaGraphDestroy", error);
}

static bool launch(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  size_t step_bytes = (size_t)sweeps->count * sizeof(double),
         signal_bytes = sweeps->signals ? step_bytes * (size_t)backend->plan->signal_count : 0;
  int graphs = sweeps->stages == DC_STEP && !gpu->options.exchange.start
                   ? sweeps->count / steps_in_graph(gpu)
                   : 0;
  cudaGraphExec_t *graph = &gpu->graphs[gpu->space.newest];
  if (signal_bytes) memcpy(gpu->host_signals, sweeps->signals, signal_bytes);
  bool ok = dc_gpu_select(gpu, error) &&
            (graphs == 0 || *graph || capture_graph(gpu, sweeps, graph, error)) &&
            dc_gpu_copy(gpu, gpu->signals, gpu->host_signals, signal_bytes, cudaMemcpyHostToDevice,
                        error) &&
            CUDA(cudaMemsetAsync(gpu->clock, 0, sizeof *gpu->clock, gpu->stream));
  for (int k = 0; ok && k < graphs; k++)
    ok = CUDA(cudaGraphLaunch(*graph, gpu->stream));
  ok = ok && queue_steps(gpu, sweeps, sweeps->count - graphs * steps_in_graph(gpu), error);
  dc_turn_traces(&gpu->space, sweeps);
  gpu->delivery = sweeps->samples;
  gpu->delivery_bytes =
      sweeps->stages & DC_RECORD ? step_bytes * (size_t)backend->plan->tap_count : 0;
  return ok && dc_gpu_copy(gpu, gpu->host_samples, gpu->samples, gpu->delivery_bytes,
                           cudaMemcpyDeviceToHost, error);
}

static bool wait_for_stream(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!dc_gpu_select(gpu, error) || !CUDA(cudaStreamSynchronize(gpu->stream))) return false;
  if (gpu->delivery_bytes) memcpy(gpu->delivery, gpu->host_samples, gpu->delivery_bytes);
  gpu->delivery_bytes = 0;
  return true;
}

static bool norm(dc_backend *backend, double *result, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return dc_gpu_select(gpu, error) &&
         gpu->algebra.type->norm(&gpu->algebra, gpu->space.arrays[DC_SCALAR].data, result, error);
}

static bool send_derived(dc_gpu *gpu, const dc_array *array, dc_error *error) {
  void *values = calloc(array->bytes, 1);
  if (!values) return dc_fail(error, "out of memory");
  array->derive(dc_gpu_plan(gpu), gpu->host.base.state.block, values);
  bool ok = dc_gpu_send(gpu, array->data, values, array->bytes, error);
  free(values);
  return ok;
}

static bool upload(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  bool ok = dc_gpu_select(gpu, error);
  for (dc_array *a = gpu->space.arrays; ok && a < gpu->space.arrays + gpu->space.count; a++) {
    if (a->role == DC_ARRAY_STATE) ok = dc_gpu_send(gpu, a->data, a->host, a->bytes, error);
    if (a->derive) ok = send_derived(gpu, a, error);
  }
  return ok;
}

static bool download(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  bool ok = dc_gpu_select(gpu, error);
  for (dc_array *a = gpu->space.arrays; ok && a < gpu->space.arrays + gpu->space.count; a++)
    if (a->role == DC_ARRAY_STATE) ok = dc_gpu_fetch(gpu, a->host, a->data, a->bytes, error);
  return ok;
}

// Here alone statuses go unread: whatever has gone wrong was reported before, and the rest must
// still be freed.
static void destroy(dc_backend *backend) {
  dc_gpu *gpu = (dc_gpu *)backend;
  cudaSetDevice(gpu->options.device);
  if (gpu->stream) cudaStreamSynchronize(gpu->stream);
  if (gpu->algebra.type->close) gpu->algebra.type->close(&gpu->algebra);
  for (size_t k = 0; k < gpu->allocation_count; k++)
    cudaFree(gpu->allocations[k]);
  cudaFreeHost(gpu->pinned);
  for (int k = 0; k < 2; k++)
    if (gpu->graphs[k]) cudaGraphExecDestroy(gpu->graphs[k]);
  if (gpu->event) cudaEventDestroy(gpu->event);
  if (gpu->stream) cudaStreamDestroy(gpu->stream);
  dc_in_memory_destroy(backend);
}

static bool prepare_columns(dc_gpu *gpu, dc_error *error) {
  const dc_operator *op = &dc_gpu_plan(gpu)->op;
  int most = 0, bytes = dc_column_work_rows(op->columns.shape) * DC_CUDA_COLUMN_BYTES;
  if (!CUDA(cudaDeviceGetAttribute(&most, cudaDevAttrMaxSharedMemoryPerBlockOptin,
                                   gpu->options.device)))
    return false;
  gpu->shared_bytes = bytes <= most ? bytes : 0;
  return CUDA(gpu->kernels.columns->prepare(op, most));
}

// Levels share launches from the first whose blocks all fit the device at once, and which has
// nothing to tell other ranks.
static bool prepare_kernels(dc_gpu *gpu, dc_error *error) {
  const dc_operator *op = &dc_gpu_plan(gpu)->op;
  int blocks = 0, multiprocessors = 0;
  bool prepared = gpu->kernels.columns
                      ? prepare_columns(gpu, error)
                      : CUDA(gpu->kernels.sweeps->prepare(op, gpu->stream, &blocks));
  if (!prepared || !dc_gpu_cooperating(gpu->options.device, &multiprocessors, error)) return false;
  long room = (long)blocks * multiprocessors, cap = dc_test_switch(DC_TEST_GRID, LONG_MAX);
  if (room > cap) room = cap;
  for (int level = 0; level <= op->deepest; level++) {
    const dc_reach *reach = &gpu->space.reach[level];
    gpu->levels[level] =
        (dc_device_level){reach->batch_count, reach->fan_batch_count,
                          op->fans.first_rim[reach->fan_batch_count], reach->fan_terms};
  }
  int level = op->deepest;
  while (level > 0 && blocks > 0 && gpu->levels[level].batch_count <= room && !has_halo(gpu, level))
    level--;
  gpu->first_deep = level + 1;
  return true;
}

static bool open_device(dc_gpu *gpu, dc_error *error) {
  dc_algebra *algebra = &gpu->algebra;
  if (!dc_gpu_select(gpu, error)) return false;
  if (!CUDA(cudaStreamCreateWithFlags(&gpu->stream, cudaStreamNonBlocking))) return false;
  if (!CUDA(cudaEventCreateWithFlags(&gpu->event, cudaEventDisableTiming))) return false;
  algebra->stream = gpu->stream;
  if (algebra->type->open && !algebra->type->open(algebra, gpu->options.device, error))
    return false;
  return dc_gpu_allocate(gpu, error) && prepare_kernels(gpu, error);
}

static dc_backend *create(const dc_plan *plan, const dc_backend_options *options, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)dc_in_memory_create(sizeof *gpu, &dc_cuda_backend, plan, options, error);
  if (!gpu) return NULL;
  gpu->host.base.detached = true;
  gpu->options = *options;
  gpu->kernels = dc_cuda_kernels_for(plan->op.n - 1, plan->op.columns.rows, plan->precision,
                                     plan->op.deepest > 0);
  dc_list_arrays(plan, &gpu->host.base.state, &gpu->space);
  list_batches(gpu);
  gpu->algebra = (dc_algebra){.type = dc_choose_algebra(),
                              .precision = plan->precision,
                              .count = (int64_t)dc_plan_values(plan, DC_SCALAR),
                              .passes = gpu->kernels.passes};
  if (open_device(gpu, error)) return &gpu->host.base;
  destroy(&gpu->host.base);
  return NULL;
}

static bool check(int *device, dc_error *error) {
  if (!dc_gpu_check(device, error)) return false;
  dc_choose_algebra(); // so that cuBLAS is loaded by whichever thread starts the device
  return true;
}

static bool is_untuned(int degree, bool columns) {
  return degree < (columns ? DC_LAST_PRISM_DEGREE + 1 : DC_SPECIALISED_LINE) &&
         dc_cuda_kernels_for(degree, columns, DC_DOUBLE, false).general;
}

// The runtime has this, but its header is a package of its own. Without a profiler it does nothing.
cudaError_t cudaProfilerStart(void);
static void start_profile(void) {
  cudaProfilerStart();
}

static int lanes(int degree, bool columns, dc_precision precision) {
  return columns ? DC_CUDA_COLUMN_BYTES / (int)precision
                 : dc_cuda_lanes(degree + 1, (int)precision);
}

const dc_backend_type dc_cuda_backend = {.name = DC_BACKEND_NAME,
                                         .find_driver = dc_gpu_find_driver,
                                         .check = check,
                                         .single_gain = dc_gpu_single_gain,
                                         .is_untuned = is_untuned,
                                         .lanes = lanes,
                                         .create = create,
                                         .destroy = destroy,
                                         .launch = launch,
                                         .wait = wait_for_stream,
                                         .norm = norm,
                                         .upload = upload,
                                         .download = download,
                                         .look_ahead = &dc_gpu_look_ahead,
                                         .krylov_start = dc_gpu_krylov_start,
                                         .krylov_dot = dc_gpu_krylov_dot,
                                         .krylov_next = dc_gpu_krylov_next,
                                         .start_profile = start_profile};
