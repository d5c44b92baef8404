// The CUDA back end. All work is queued on one stream, but for the fields' way to the host.
#include "gpu.h"

#include <stdlib.h>
#include <string.h>

static bool select_device(const dc_gpu *gpu, dc_error *error) {
  return CUDA(cudaSetDevice(gpu->options.device));
}

static bool copy(const dc_gpu *gpu, void *to, const void *from, size_t bytes,
                 enum cudaMemcpyKind kind, dc_error *error) {
  return bytes == 0 || CUDA(cudaMemcpyAsync(to, from, bytes, kind, gpu->stream));
}

// `index` counts the sweeps from the clock's step.
static dc_device_sweep describe_sweep(const dc_gpu *gpu, const dc_sweeps *sweeps, int index) {
  dc_sweep sweep = {.op = gpu->op,
                    .state = gpu->state,
                    .saved = gpu->saved,
                    .drive = gpu->drive,
                    .fan_values = gpu->fan_values,
                    .fan_scratch = gpu->fan_scratch,
                    .signals = sweeps->signals ? gpu->signals : NULL,
                    .samples = gpu->samples,
                    .signal_count = gpu->base.plan->signal_count,
                    .tap_count = gpu->base.plan->tap_count};
  dc_aim_sweep(&sweep, sweeps, &gpu->traces, index);
  sweep.fan_terms = gpu->reach[sweep.level].fan_terms;
  return (dc_device_sweep){sweep, gpu->clock, NULL};
}

// Sweeps the batches that other ranks wait for, and trades the halo while the device sweeps the
// rest.
static bool sweep_and_exchange(const dc_gpu *gpu, dc_device_sweep border, dc_error *error) {
  const dc_exchange *exchange = &gpu->options.exchange;
  int level = border.sweep.level;
  const dc_halo *halo = &gpu->reach[level].halo;
  bool direct = exchange->takes_device_memory;
  size_t size = direct ? 0 : gpu->base.plan->precision;
  dc_device_sweep interior = border;
  border.batches = gpu->order;
  interior.batches = gpu->order + gpu->halo_batches[0];
  dc_device_move out = {border.sweep.new_traces, gpu->send, halo->send, halo->send_count, false};
  dc_device_move in = {border.sweep.new_traces, gpu->receive, halo->receive, halo->receive_count,
                       true};
  if (!CUDA(gpu->kernels->sweep(border, gpu->halo_batches[level], gpu->stream)) ||
      !CUDA(gpu->kernels->move(out, gpu->stream)) ||
      !copy(gpu, gpu->host_send, gpu->send, (size_t)out.count * size, cudaMemcpyDeviceToHost,
            error) ||
      !CUDA(cudaEventRecord(gpu->event, gpu->stream)) ||
      !CUDA(gpu->kernels->sweep(interior, gpu->reach[level].batch_count - gpu->halo_batches[level],
                                gpu->stream)) ||
      !CUDA(cudaEventSynchronize(gpu->event)))
    return false;
  exchange->start(exchange->context, level, direct ? gpu->send : gpu->host_send,
                  direct ? gpu->receive : gpu->host_receive);
  exchange->finish(exchange->context, level);
  return copy(gpu, gpu->receive, gpu->host_receive, (size_t)in.count * size, cudaMemcpyHostToDevice,
              error) &&
         CUDA(gpu->kernels->move(in, gpu->stream));
}

static bool queue_steps(const dc_gpu *gpu, const dc_sweeps *sweeps, int count, dc_error *error) {
  bool publishes = sweeps->stages & DC_PUBLISH, ok = true;
  for (int k = 0; ok && k < count * dc_sweeps_in_step(&gpu->op, sweeps->stages); k++) {
    dc_device_sweep arguments = describe_sweep(gpu, sweeps, k);
    const dc_reach *reach = &gpu->reach[arguments.sweep.level];
    ok = publishes && gpu->options.exchange.start &&
                 reach->halo.send_count + reach->halo.receive_count
             ? sweep_and_exchange(gpu, arguments, error)
             : CUDA(gpu->kernels->sweep(arguments, reach->batch_count, gpu->stream));
    ok = ok && (!publishes ||
                CUDA(gpu->kernels->fans(arguments.sweep, reach->fan_batch_count, gpu->stream)));
  }
  return ok;
}

// A graph has an even number of sweeps, so it ends on the buffer of traces that it began on.
static int steps_in_graph(const dc_gpu *gpu) {
  enum { SWEEPS = 16 };
  return SWEEPS >> gpu->op.deepest ? SWEEPS >> gpu->op.deepest : 1;
}

static bool capture_graph(dc_gpu *gpu, const dc_sweeps *sweeps, cudaGraphExec_t *result,
                          dc_error *error) {
  if (!CUDA(cudaStreamBeginCapture(gpu->stream, cudaStreamCaptureModeThreadLocal))) return false;
  dc_device_tick tick = {gpu->clock, steps_in_graph(gpu)};
  bool ok =
      queue_steps(gpu, sweeps, tick.steps, error) && CUDA(gpu->kernels->tick(tick, gpu->stream));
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
  cudaGraphExec_t *graph = &gpu->graphs[gpu->traces.newest];
  if (signal_bytes) memcpy(gpu->host_signals, sweeps->signals, signal_bytes);
  bool ok =
      select_device(gpu, error) &&
      (graphs == 0 || *graph || capture_graph(gpu, sweeps, graph, error)) &&
      copy(gpu, gpu->signals, gpu->host_signals, signal_bytes, cudaMemcpyHostToDevice, error) &&
      CUDA(cudaMemsetAsync(gpu->clock, 0, sizeof *gpu->clock, gpu->stream));
  for (int k = 0; ok && k < graphs; k++)
    ok = CUDA(cudaGraphLaunch(*graph, gpu->stream));
  ok = ok && queue_steps(gpu, sweeps, sweeps->count - graphs * steps_in_graph(gpu), error);
  dc_turn_traces(&gpu->traces, &gpu->op, sweeps);
  gpu->delivery = sweeps->samples;
  gpu->delivery_bytes =
      sweeps->stages & DC_RECORD ? step_bytes * (size_t)backend->plan->tap_count : 0;
  return ok && copy(gpu, gpu->host_samples, gpu->samples, gpu->delivery_bytes,
                    cudaMemcpyDeviceToHost, error);
}

static bool wait_for_stream(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!select_device(gpu, error) || !CUDA(cudaStreamSynchronize(gpu->stream))) return false;
  if (gpu->delivery_bytes) memcpy(gpu->delivery, gpu->host_samples, gpu->delivery_bytes);
  gpu->delivery_bytes = 0;
  return true;
}

static bool norm(dc_backend *backend, double *result, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return select_device(gpu, error) &&
         dc_blas_norm(&gpu->blas, gpu->state.block[DC_SCALAR], result, error);
}

static bool upload(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  const dc_plan *plan = backend->plan;
  size_t fan_bytes = plan->op.deepest ? dc_plan_fan_values(plan) * plan->precision : 0;
  if (fan_bytes)
    dc_seed_fans(plan, backend->state.block[DC_VECTOR], memset(gpu->host_fan_values, 0, fan_bytes));
  return select_device(gpu, error) &&
         copy(gpu, gpu->fan_values, gpu->host_fan_values, fan_bytes, cudaMemcpyHostToDevice,
              error) &&
         copy(gpu, gpu->memory, gpu->pinned, gpu->state_bytes, cudaMemcpyHostToDevice, error) &&
         wait_for_stream(backend, error);
}

static bool receive(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return select_device(gpu, error) && CUDA(cudaStreamSynchronize(gpu->copy_stream));
}

// A copy on the device takes less than a step. The bus then has as long as it needs.
static bool download(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;

  return select_device(gpu, error) &&
         copy(gpu, gpu->spare, gpu->memory, gpu->state_bytes, cudaMemcpyDeviceToDevice, error) &&
         CUDA(cudaEventRecord(gpu->event, gpu->stream)) &&
         CUDA(cudaStreamWaitEvent(gpu->copy_stream, gpu->event, 0)) &&
         (gpu->state_bytes == 0 || CUDA(cudaMemcpyAsync(gpu->pinned, gpu->spare, gpu->state_bytes,
                                                        cudaMemcpyDeviceToHost, gpu->copy_stream)));
}

enum { V, U, MASS, SCRATCH };

static size_t scalar_bytes(const dc_gpu *gpu) {
  return dc_plan_values(gpu->base.plan, DC_SCALAR) * gpu->base.plan->precision;
}

static bool krylov_start(dc_backend *backend, const void *mass, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return select_device(gpu, error) &&
         copy(gpu, gpu->krylov[MASS], mass, scalar_bytes(gpu), cudaMemcpyHostToDevice, error) &&
         copy(gpu, gpu->krylov[V], gpu->state.block[DC_SCALAR], scalar_bytes(gpu),
              cudaMemcpyDeviceToDevice, error) &&
         CUDA(cudaMemsetAsync(gpu->krylov[U], 0, scalar_bytes(gpu), gpu->stream));
}

static bool krylov_dot(dc_backend *backend, double *dot, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return select_device(gpu, error) &&
         dc_blas_weighted_dot(&gpu->blas, gpu->state.block[DC_SCALAR], gpu->krylov[MASS],
                              gpu->krylov[V], gpu->krylov[SCRATCH], dot, error);
}

static bool krylov_next(dc_backend *backend, const double c[3], double *square, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  void *v = gpu->krylov[V], *u = gpu->krylov[U];
  gpu->krylov[V] = u;
  gpu->krylov[U] = v;
  return select_device(gpu, error) &&
         dc_blas_combine(&gpu->blas, c, gpu->state.block[DC_SCALAR], v, u, error) &&
         copy(gpu, u, gpu->state.block[DC_SCALAR], scalar_bytes(gpu), cudaMemcpyDeviceToDevice,
              error) &&
         krylov_dot(backend, square, error);
}

// Here alone statuses go unread: whatever has gone wrong was reported before, and the rest must
// still be freed.
static void destroy(dc_backend *backend) {
  dc_gpu *gpu = (dc_gpu *)backend;
  cudaSetDevice(gpu->options.device);
  if (gpu->stream) cudaStreamSynchronize(gpu->stream);
  if (gpu->copy_stream) cudaStreamSynchronize(gpu->copy_stream);
  dc_blas_close(&gpu->blas);
  cudaFree(gpu->memory);
  cudaFreeHost(gpu->pinned);
  for (int k = 0; k < 2; k++)
    if (gpu->graphs[k]) cudaGraphExecDestroy(gpu->graphs[k]);
  if (gpu->event) cudaEventDestroy(gpu->event);
  if (gpu->copy_stream) cudaStreamDestroy(gpu->copy_stream);
  if (gpu->stream) cudaStreamDestroy(gpu->stream);
  free(gpu);
}

static const dc_cuda_kernels *kernels_for(const dc_plan *plan) {
  if (plan->precision == DC_DOUBLE)
    return plan->op.deepest ? dc_cuda_double_1() : dc_cuda_double_0();
  return plan->op.deepest ? dc_cuda_single_1() : dc_cuda_single_0();
}

static dc_backend *create(const dc_plan *plan, const dc_backend_options *options, dc_error *error) {
  dc_gpu *gpu = malloc(sizeof *gpu);
  if (!gpu) {
    dc_error_set(error, DC_FAILED, "out of memory");
    return NULL;
  }
  *gpu = (dc_gpu){.base = {.type = &dc_cuda_backend, .plan = plan, .detached = true},
                  .options = *options,
                  .kernels = kernels_for(plan),
                  .blas = {NULL, plan->precision, (int64_t)dc_plan_values(plan, DC_SCALAR)}};
  if (select_device(gpu, error) &&
      CUDA(cudaStreamCreateWithFlags(&gpu->stream, cudaStreamNonBlocking)) &&
      CUDA(cudaStreamCreateWithFlags(&gpu->copy_stream, cudaStreamNonBlocking)) &&
      CUDA(cudaEventCreateWithFlags(&gpu->event, cudaEventDisableTiming)) &&
      dc_blas_open(&gpu->blas, gpu->stream, error) && dc_gpu_allocate(gpu, error) &&
      CUDA(gpu->kernels->prepare(&plan->op, gpu->stream)))
    return &gpu->base;
  destroy(&gpu->base);
  return NULL;
}

static int lanes(int degree, dc_precision precision) {
  return dc_cuda_lanes(degree + 1, (int)precision);
}

const dc_backend_type dc_cuda_backend = {.name = DC_BACKEND_NAME,
                                         .check = dc_gpu_check,
                                         .lanes = lanes,
                                         .create = create,
                                         .destroy = destroy,
                                         .launch = launch,
                                         .wait = wait_for_stream,
                                         .norm = norm,
                                         .upload = upload,
                                         .download = download,
                                         .receive = receive,
                                         .krylov_start = krylov_start,
                                         .krylov_dot = krylov_dot,
                                         .krylov_next = krylov_next};
