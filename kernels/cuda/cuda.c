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

// `step` counts from the clock.
static dc_device_sweep describe_sweep(const dc_gpu *gpu, const dc_sweeps *sweeps, int step) {
  int old = (gpu->newest + step) % 2;
  dc_sweep sweep = {.op = gpu->op,

                    .scalar = gpu->state.scalar,
                    .vector = gpu->state.vector,
                    .layer = gpu->state.layer,
                    .old_traces = gpu->traces[old],
                    .new_traces = gpu->traces[1 - old],
                    .fan_values = gpu->fan_values,
                    .signals = sweeps->signals ? gpu->signals : NULL,
                    .samples = gpu->samples,
                    .stages = sweeps->stages,
                    .signal_count = gpu->base.plan->signal_count,
                    .tap_count = gpu->base.plan->tap_count,
                    .step = step};
  return (dc_device_sweep){sweep, gpu->clock, NULL};
}

// Sweeps the batches that other ranks wait for, and trades the halo while the device sweeps the
// rest.
static bool sweep_and_exchange(const dc_gpu *gpu, dc_device_sweep halo, dc_error *error) {
  const dc_exchange *exchange = &gpu->options.exchange;
  bool direct = exchange->takes_device_memory;
  size_t size = direct ? 0 : gpu->base.plan->precision;
  dc_device_sweep interior = halo;
  halo.batches = gpu->order;
  interior.batches = gpu->order + gpu->halo_batches;
  dc_device_move out = {halo.sweep.new_traces, gpu->send, gpu->halo.send, gpu->halo.send_count,
                        false};
  dc_device_move in = {halo.sweep.new_traces, gpu->receive, gpu->halo.receive,
                       gpu->halo.receive_count, true};
  if (!CUDA(gpu->kernels->sweep(halo, gpu->halo_batches, gpu->stream)) ||
      !CUDA(gpu->kernels->move(out, gpu->stream)) ||
      !copy(gpu, gpu->host_send, gpu->send, (size_t)out.count * size, cudaMemcpyDeviceToHost,
            error) ||
      !CUDA(cudaEventRecord(gpu->event, gpu->stream)) ||
      !CUDA(gpu->kernels->sweep(interior, gpu->op.batch_count - gpu->halo_batches, gpu->stream)) ||
      !CUDA(cudaEventSynchronize(gpu->event)))
    return false;
  exchange->start(exchange->context, direct ? gpu->send : gpu->host_send,
                  direct ? gpu->receive : gpu->host_receive);
  exchange->finish(exchange->context);
  return copy(gpu, gpu->receive, gpu->host_receive, (size_t)in.count * size, cudaMemcpyHostToDevice,
              error) &&
         CUDA(gpu->kernels->move(in, gpu->stream));
}

static bool queue_sweeps(const dc_gpu *gpu, const dc_sweeps *sweeps, int count, dc_error *error) {
  bool publishes = sweeps->stages & DC_PUBLISH, ok = true;
  for (int step = 0; ok && step < count; step++) {
    dc_device_sweep arguments = describe_sweep(gpu, sweeps, step);
    ok = publishes && gpu->options.exchange.start
             ? sweep_and_exchange(gpu, arguments, error)
             : CUDA(gpu->kernels->sweep(arguments, gpu->op.batch_count, gpu->stream));
    ok = ok && (!publishes || CUDA(gpu->kernels->fans(arguments.sweep, gpu->stream)));
  }
  return ok;
}

static bool capture_graph(dc_gpu *gpu, const dc_sweeps *sweeps, dc_error *error) {
  if (!CUDA(cudaStreamBeginCapture(gpu->stream, cudaStreamCaptureModeThreadLocal))) return false;
  bool ok = queue_sweeps(gpu, sweeps, DC_GRAPH_STEPS, error) &&
            CUDA(gpu->kernels->tick(gpu->clock, gpu->stream));
  cudaGraph_t graph = NULL;
  cudaError_t ended =
      cudaStreamEndCapture(gpu->stream, &graph); // in any case, or the stream stays unusable
  ok = ok && dc_cuda_succeeded(ended, "cudaStreamEndCapture", error) &&
       CUDA(cudaGraphInstantiate(&gpu->graphs[gpu->newest], graph, 0));
  cudaError_t destroyed = graph ? cudaGraphDestroy(graph) : cudaSuccess;
  return ok && dc_cuda_succeeded(destroyed, "cudaGraphDestroy", error);
}

static bool send_inputs(const dc_gpu *gpu, double *device, double *pinned, const double *values,
                        size_t count, dc_error *error) {
  return count == 0 || copy(gpu, device, memcpy(pinned, values, count * sizeof *values),
                            count * sizeof *values, cudaMemcpyHostToDevice, error);
}

static bool collect(dc_gpu *gpu, const dc_sweeps *sweeps, dc_error *error) {
  const dc_plan *plan = gpu->base.plan;
  size_t steps = (size_t)sweeps->count, row = (size_t)plan->probe_tap_count * sizeof(double);
  dc_device_transforms all = {gpu->transforms,    gpu->samples,          gpu->phases,
                              gpu->state.spectra, plan->transform_count, sweeps->count,
                              plan->tap_count,    plan->phase_count};
  gpu->probes = sweeps->probes;
  gpu->probe_bytes = steps * row;
  return send_inputs(gpu, gpu->phases, gpu->host_phases, sweeps->phases,
                     2 * steps * (size_t)plan->phase_count, error) &&
         CUDA(gpu->kernels->transform(all, gpu->stream)) &&
         (row == 0 || CUDA(cudaMemcpy2DAsync(gpu->host_probes, row, gpu->samples,
                                             (size_t)plan->tap_count * sizeof(double), row, steps,
                                             cudaMemcpyDeviceToHost, gpu->stream)));
}

static bool launch(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  size_t signals =
      sweeps->signals ? (size_t)sweeps->count * (size_t)backend->plan->signal_count : 0;
  int graphs = sweeps->stages == DC_STEP && !gpu->options.exchange.start
                   ? sweeps->count / DC_GRAPH_STEPS
                   : 0;
  bool ok = select_device(gpu, error) &&
            (graphs == 0 || gpu->graphs[gpu->newest] || capture_graph(gpu, sweeps, error)) &&
            send_inputs(gpu, gpu->signals, gpu->host_signals, sweeps->signals, signals, error) &&
            CUDA(cudaMemsetAsync(gpu->clock, 0, sizeof *gpu->clock, gpu->stream));
  for (int k = 0; ok && k < graphs; k++)
    ok = CUDA(cudaGraphLaunch(gpu->graphs[gpu->newest], gpu->stream));
  ok = ok && queue_sweeps(gpu, sweeps, sweeps->count - graphs * DC_GRAPH_STEPS, error);
  if (sweeps->stages & DC_PUBLISH) gpu->newest = (gpu->newest + sweeps->count) % 2;
  return ok && (!(sweeps->stages & DC_RECORD) || collect(gpu, sweeps, error));
}

static bool wait_for_stream(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!select_device(gpu, error) || !CUDA(cudaStreamSynchronize(gpu->stream))) return false;
  if (gpu->probe_bytes) memcpy(gpu->probes, gpu->host_probes, gpu->probe_bytes);
  gpu->probe_bytes = 0;
  return true;
}

static bool norm(dc_backend *backend, double *result, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return select_device(gpu, error) && dc_blas_norm(&gpu->blas, gpu->state.scalar, result, error);
}

static bool upload(dc_backend *backend, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return select_device(gpu, error) &&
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
  return dc_plan_scalars(gpu->base.plan) * gpu->base.plan->precision;
}

static bool krylov_start(dc_backend *backend, const void *mass, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return select_device(gpu, error) &&
         copy(gpu, gpu->krylov[MASS], mass, scalar_bytes(gpu), cudaMemcpyHostToDevice, error) &&
         copy(gpu, gpu->krylov[V], gpu->state.scalar, scalar_bytes(gpu), cudaMemcpyDeviceToDevice,
              error) &&
         CUDA(cudaMemsetAsync(gpu->krylov[U], 0, scalar_bytes(gpu), gpu->stream));
}

static bool krylov_dot(dc_backend *backend, double *dot, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  return select_device(gpu, error) &&
         dc_blas_weighted_dot(&gpu->blas, gpu->state.scalar, gpu->krylov[MASS], gpu->krylov[V],
                              gpu->krylov[SCRATCH], dot, error);
}

static bool krylov_next(dc_backend *backend, const double c[3], double *square, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  void *v = gpu->krylov[V], *u = gpu->krylov[U];
  gpu->krylov[V] = u;
  gpu->krylov[U] = v;
  return select_device(gpu, error) &&
         dc_blas_combine(&gpu->blas, c, gpu->state.scalar, v, u, error) &&
         copy(gpu, u, gpu->state.scalar, scalar_bytes(gpu), cudaMemcpyDeviceToDevice, error) &&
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

static dc_backend *create(const dc_plan *plan, const dc_backend_options *options, dc_error *error) {
  dc_gpu *gpu = malloc(sizeof *gpu);
  if (!gpu) {
    dc_error_set(error, DC_FAILED, "out of memory");
    return NULL;
  }
  *gpu = (dc_gpu){.base = {.type = &dc_cuda_backend, .plan = plan, .detached = true},
                  .options = *options,
                  .kernels = plan->precision == DC_DOUBLE ? dc_cuda_double() : dc_cuda_single(),
                  .blas = {NULL, plan->precision, (int64_t)dc_plan_scalars(plan)}};
  if (select_device(gpu, error) &&
      CUDA(cudaStreamCreateWithFlags(&gpu->stream, cudaStreamNonBlocking)) &&
      CUDA(cudaStreamCreateWithFlags(&gpu->copy_stream, cudaStreamNonBlocking)) &&
      CUDA(cudaEventCreateWithFlags(&gpu->event, cudaEventDisableTiming)) &&
      dc_blas_open(&gpu->blas, gpu->stream, error) && dc_gpu_allocate(gpu, error) &&
      CUDA(gpu->kernels->prepare(plan->op.n, plan->op.tables, gpu->stream)))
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
