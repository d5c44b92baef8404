// Devices, memory, streams, events and graphs.
#include "control.h"
#include "cuda_runtime.h"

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
    s.memory = (size_t)4 << 30;
    return s;
  }();
  return &state;
}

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
  *value = attribute == cudaDevAttrComputeCapabilityMajor ? stand_in()->major : stand_in()->minor;
  return counted();
}

cudaError_t cudaSetDevice(int device) {
  stand_in()->device = device;
  return device >= 0 && device < stand_in()->devices ? counted() : cudaErrorInvalidValue;
}

cudaError_t cudaMemGetInfo(size_t *free_bytes, size_t *total_bytes) {
  *free_bytes = *total_bytes = stand_in()->memory;
  for (auto allocation : on_device)
    *free_bytes -= allocation.second;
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
  return allocate(on_device, array, bytes);
}
cudaError_t cudaMallocHost(void **array, size_t bytes) {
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

cudaError_t cudaMemcpy2DAsync(void *to, size_t to_pitch, const void *from, size_t from_pitch,
                              size_t width, size_t height, cudaMemcpyKind kind,
                              cudaStream_t stream) {
  size_t to_bytes = (height - 1) * to_pitch + width, from_bytes = (height - 1) * from_pitch + width;
  if (width > to_pitch || width > from_pitch ||
      holds(on_device, to, to_bytes) != (kind != cudaMemcpyDeviceToHost) ||
      holds(on_device, from, from_bytes) != (kind != cudaMemcpyHostToDevice))
    return cudaErrorInvalidValue;
  if (kind != cudaMemcpyDeviceToDevice) stand_in()->bytes_on_bus += width * height;
  if (kind == cudaMemcpyDeviceToHost && !holds(pinned, to, to_bytes))
    stand_in()->pageable_bytes_to_host += width * height;
  return stand_in_queue(stream, [=] {
    for (size_t row = 0; row < height; row++)
      memcpy((char *)to + row * to_pitch, (const char *)from + row * from_pitch, width);
  });
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return cudaMemcpy2DAsync(to, bytes, from, bytes, bytes, 1, kind, stream);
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

cudaError_t stand_in_stream_waits(cudaStream_t stream, cudaEvent_t event, const char *file,
                                  int line) {
  if (cudaError_t status = outside_capture()) return status;
  stand_in_event now = *event;
  return stand_in_skips(file, line) ? cudaSuccess : stand_in_queue(stream, [=] { run_until(now); });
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
