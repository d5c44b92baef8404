// Devices, memory, streams, events and graphs.
#include "control.h"
#include "cuda_runtime.h"

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <map>
#include <set>
#include <vector>

struct stand_in_graph {
  std::vector<stand_in_work> nodes;
};

struct stand_in_stream {
  std::deque<stand_in_work> pending;
  size_t done = 0;
  stand_in_graph *capture = nullptr;
  bool invalidated = false;
};

struct stand_in_event {
  stand_in_stream *stream = nullptr;
  size_t mark = 0; // work that the stream had been given
};

typedef std::map<const char *, size_t> allocations;
static allocations on_device, pinned;
static std::set<stand_in_stream *> streams;

stand_in_state *stand_in(void) {
  static stand_in_state state = [] {
    stand_in_state s = {};
    s.driver = CUDART_VERSION;
    s.devices = 2;
    s.major = 7; // Turing, which has the tightest limits
    s.minor = 5;
    s.multiprocessors = 3;
    s.cooperative = 1;
    s.fp64_ratio = 2;
    s.memory = (size_t)4 << 30;
    s.most_pinned = (size_t)1 << 30;
    return s;
  }();
  return &state;
}

extern "C" const dc_backend_type dc_cuda_backend;

const dc_backend_type *stand_in_backend(void) {
  return &dc_cuda_backend;
}

bool stand_in_fails(void) {
  return ++stand_in()->calls == stand_in()->failing_call;
}

bool stand_in_skips(const char *file, int line) {
  stand_in_state *s = stand_in();
  int k = 0;
  while (k < s->site_count && (s->sites[k].line != line || strcmp(s->sites[k].file, file) != 0))
    k++;
  if (k == s->site_count && k < STAND_IN_MAX_SITES) s->sites[s->site_count++] = {file, line};
  return k == s->left_out - 1;
}

static cudaError_t counted() {
  return stand_in_fails() ? cudaErrorUnknown : cudaSuccess;
}

// For calls that a capture forbids.
static cudaError_t outside_capture() {
  bool capturing = false;
  for (stand_in_stream *stream : streams)
    if (stream->capture) capturing = stream->invalidated = true;
  return capturing ? cudaErrorStreamCaptureUnsupported : counted();
}

const char *cudaGetErrorString(cudaError_t status) {
  return status == cudaErrorUnknown ? "a planted fault" : "a broken rule of the runtime";
}

cudaError_t cudaDriverGetVersion(int *version) {
  *version = stand_in()->driver;
  return counted();
}

cudaError_t cudaGetDeviceCount(int *count) {
  *count = stand_in()->devices;
  return stand_in()->driver < CUDART_VERSION ? cudaErrorInsufficientDriver
         : *count                            ? counted()
                                             : cudaErrorNoDevice;
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int) {
  const stand_in_state *s = stand_in();
  const int values[] = {
      s->major, s->minor, s->multiprocessors, s->cooperative, s->integrated, s->fp64_ratio, 2520000,
      10501000, 384,      64 * 1024}; // an RTX 4090's clocks and bus, and a Turing's shared memory
  *value = values[attribute];
  return counted();
}

cudaError_t cudaSetDevice(int device) {
  stand_in()->device = device;
  if (stand_in()->exclusive) return cudaErrorDevicesUnavailable;
  return device >= 0 && device < stand_in()->devices ? counted() : cudaErrorInvalidValue;
}

extern "C" cudaError_t cudaProfilerStart(void) {
  return cudaSuccess;
}

cudaError_t stand_in_probe() {
  return stand_in()->lacks_code ? cudaErrorNoKernelImageForDevice : counted();
}

static size_t bytes_of(const allocations &kind) {
  size_t sum = 0;
  for (auto allocation : kind)
    sum += allocation.second;
  return sum;
}

cudaError_t cudaMemGetInfo(size_t *free_bytes, size_t *total_bytes) {
  *total_bytes = stand_in()->memory;
  *free_bytes = *total_bytes - std::min(*total_bytes, stand_in()->taken + bytes_of(on_device));
  return counted();
}

static cudaError_t allocate(allocations &kind, void **array, size_t bytes) {
  if (cudaError_t status = outside_capture()) return status;
  *array = malloc(bytes);
  if (!*array) return cudaErrorMemoryAllocation;
  kind[(char *)memset(*array, 0xFF, bytes)] = bytes; // NaN in either precision
  stand_in()->allocations++;
  return cudaSuccess;
}

static cudaError_t release(allocations &kind, void *array) {
  if (!array) return cudaSuccess;
  if (!kind.erase((char *)array)) return cudaErrorInvalidValue;
  free(array);
  stand_in()->allocations--;
  return cudaSuccess;
}

cudaError_t cudaMalloc(void **array, size_t bytes) {
  size_t kept = stand_in()->integrated ? 0 : stand_in()->taken; // the page cache gives way
  if (kept + bytes_of(on_device) + bytes > stand_in()->memory) return cudaErrorMemoryAllocation;
  return allocate(on_device, array, bytes);
}
cudaError_t cudaMallocHost(void **array, size_t bytes) {
  if (bytes_of(pinned) + bytes > stand_in()->most_pinned) return cudaErrorMemoryAllocation;
  return allocate(pinned, array, bytes);
}
cudaError_t cudaFree(void *array) {
  return release(on_device, array);
}
cudaError_t cudaFreeHost(void *array) {
  return release(pinned, array);
}

static bool holds(const allocations &kind, const void *array, size_t bytes) {
  auto after = kind.upper_bound((const char *)array);
  return after != kind.begin() &&
         (const char *)array + bytes <= std::prev(after)->first + std::prev(after)->second;
}

cudaError_t stand_in_queue(cudaStream_t stream, const stand_in_work &work) {
  if (!streams.count(stream)) return cudaErrorInvalidValue;
  if (stand_in_fails()) return cudaErrorUnknown;
  if (stream->capture)
    stream->capture->nodes.push_back(work);
  else
    stream->pending.push_back(work);
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void *array, int value, size_t bytes, cudaStream_t stream) {
  return holds(on_device, array, bytes)
             ? stand_in_queue(stream, [=] { memset(array, value, bytes); })
             : cudaErrorInvalidValue;
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  if (holds(on_device, to, bytes) != (kind != cudaMemcpyDeviceToHost) ||
      holds(on_device, from, bytes) != (kind != cudaMemcpyHostToDevice))
    return cudaErrorInvalidValue;
  if (kind != cudaMemcpyDeviceToDevice) stand_in()->bytes_on_bus += bytes;
  if (kind == cudaMemcpyDeviceToHost && !holds(pinned, to, bytes))
    stand_in()->pageable_bytes_to_host += bytes;
  return stand_in_queue(stream, [=] { memcpy(to, from, bytes); });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned) {
  if (cudaError_t status = counted()) return status;
  streams.insert(*stream = new stand_in_stream);
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  stand_in()->faults += !stream->pending.empty();
  streams.erase(stream);
  delete stream;
  return cudaSuccess;
}

static void run_until(stand_in_event event) {
  while (streams.count(event.stream) && event.stream->done < event.mark) {
    stand_in_work work = event.stream->pending.front();
    event.stream->pending.pop_front();
    event.stream->done++;
    work();
  }
}

static stand_in_event end_of(cudaStream_t stream) {
  return {stream, stream->done + stream->pending.size()};
}

static cudaError_t wait(stand_in_event event, const char *file, int line) {
  cudaError_t status = outside_capture();
  if (status != cudaErrorStreamCaptureUnsupported && !stand_in_skips(file, line)) run_until(event);
  return status;
}

cudaError_t stand_in_wait_for_stream(cudaStream_t stream, const char *file, int line) {
  return wait(end_of(stream), file, line);
}
cudaError_t stand_in_wait_for_event(cudaEvent_t event, const char *file, int line) {
  return wait(*event, file, line);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned) {
  if (cudaError_t status = counted()) return status;
  *event = new stand_in_event;
  return cudaSuccess;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  delete event;
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  *event = end_of(stream);
  return outside_capture();
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode) {
  if (cudaError_t status = outside_capture()) return status;
  stream->capture = new stand_in_graph;
  stream->invalidated = false;
  return cudaSuccess;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *graph) {
  if (!stream->capture) return cudaErrorInvalidValue;
  cudaError_t status = stream->invalidated ? cudaErrorStreamCaptureInvalidated : counted();
  *graph = status ? nullptr : stream->capture;
  if (status) delete stream->capture;
  stream->capture = nullptr;
  return status;
}

cudaError_t cudaGraphInstantiate(cudaGraphExec_t *executable, cudaGraph_t graph,
                                 unsigned long long) {
  if (cudaError_t status = counted()) return status;
  *executable = new stand_in_graph(*graph);
  return cudaSuccess;
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream) {
  stand_in()->graph_launches++;
  if (cudaError_t status = outside_capture()) return status;
  stream->pending.insert(stream->pending.end(), executable->nodes.begin(), executable->nodes.end());
  return cudaSuccess;
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
  delete graph;
  return counted();
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
  return cudaGraphDestroy(executable);
}
