// Runs a kernel's blocks one after another, and a block's threads as coroutines that take turns at
// barriers. The order of both changes from launch to launch. In a cooperative launch the blocks
// take turns at the grid's barriers, and shared memory does not outlast those.
#include "control.h"
#include "cuda_runtime.h"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <random>
#include <sanitizer/asan_interface.h>
#include <set>
#include <sys/mman.h>
#include <ucontext.h>
#include <vector>

enum { MAX_THREADS = 1024, DEFAULT_SHARED = 48 << 10, MAX_SHARED = 64 << 10, STACK = 128 << 10 };

dim3 threadIdx, blockIdx, blockDim, gridDim;
alignas(64) double shared_memory[MAX_SHARED / sizeof(double)];

struct coroutine {
  void *resume[5];
  const void *stack;
  size_t stack_size;
  int barrier; // the line where it waits, negative for the grid; or 0 once it has returned
};

static coroutine scheduler, *current;
static std::deque<coroutine> threads;
static bool cooperating;
static const stand_in_work *body;
static std::map<stand_in_kernel, int> allowance;

#ifdef __SANITIZE_ADDRESS__
#define LEAVE_FOR(to) __sanitizer_start_switch_fiber(&fake_stack, (to)->stack, (to)->stack_size)
#define ARRIVE(stack, size) __sanitizer_finish_switch_fiber(fake_stack, stack, size)
#else
#define LEAVE_FOR(to) (void)fake_stack
#define ARRIVE(stack, size) (void)fake_stack
#endif
#define UNCHECKED __attribute__((noinline, no_sanitize("address", "undefined")))

// swapcontext would make two system calls at every barrier of every thread.
UNCHECKED static void jump(coroutine *to) {
  __builtin_longjmp(to->resume, 1);
}

UNCHECKED static void transfer(coroutine *from, coroutine *to, ucontext_t *start = nullptr) {
  void *fake_stack = nullptr;
  LEAVE_FOR(to);
  if (__builtin_setjmp(from->resume) == 0) {
    if (start) setcontext(start);
    jump(to);
  }
  ARRIVE(nullptr, nullptr);
}

UNCHECKED static void thread_main() {
  void *fake_stack = nullptr;
  ARRIVE(&scheduler.stack, &scheduler.stack_size);
  for (;;) {
    current->barrier = 0;
    transfer(current, &scheduler);
    (*body)();
  }
}

static void start_thread(coroutine *thread) {

  ucontext_t context;
  getcontext(&context);
  thread->stack = context.uc_stack.ss_sp = mmap(nullptr, STACK, PROT_READ | PROT_WRITE,
                                                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  thread->stack_size = context.uc_stack.ss_size = STACK;
  makecontext(&context, thread_main, 0);
  transfer(&scheduler, current = thread, &context);
}

void stand_in_barrier(const char *file, int line) {
  if (stand_in_skips(file, line)) return;
  current->barrier = line;
  transfer(current, &scheduler);
}

void stand_in_grid_barrier(const char *file, int line) {
  stand_in()->faults += !cooperating;
  if (!cooperating || stand_in_skips(file, line)) return;
  current->barrier = -line;
  transfer(current, &scheduler);
}

static std::vector<unsigned> some_order(unsigned count) {
  static std::minstd_rand random; // the same in every run
  std::vector<unsigned> order(count);
  std::iota(order.begin(), order.end(), 0);
  unsigned long kind = random() % 3;
  if (kind == 1) std::reverse(order.begin(), order.end());
  if (kind == 2) std::shuffle(order.begin(), order.end(), random);
  return order;
}

// Up to its end, or to a barrier of the grid. Its threads are those from `first` on. Gives where
// they wait.
static int run_block(size_t first, size_t shared_bytes) {
  ASAN_UNPOISON_MEMORY_REGION(shared_memory, sizeof shared_memory);
  memset(shared_memory, 0xFF, shared_bytes);
  ASAN_POISON_MEMORY_REGION((char *)shared_memory + shared_bytes,
                            sizeof shared_memory - shared_bytes);
  std::vector<unsigned> order = some_order(blockDim.x * blockDim.y * blockDim.z);
  if (threads.size() < first + order.size()) threads.resize(first + order.size());
  for (bool starting = true, waiting = true; waiting; starting = false) {
    waiting = false;
    for (unsigned k : order) {
      coroutine *thread = &threads[first + k];
      if (!thread->stack) start_thread(thread);
      if (!starting && thread->barrier <= 0) continue;
      threadIdx = dim3(k % blockDim.x, k / blockDim.x % blockDim.y, k / blockDim.x / blockDim.y);
      transfer(&scheduler, current = thread);
      waiting |= current->barrier > 0;
    }
    for (unsigned k : order)
      stand_in()->faults += threads[first + k].barrier != threads[first].barrier;
  }
  return threads[first].barrier;
}

static void run_grid(size_t shared_bytes) {
  size_t stride = cooperating ? (size_t)blockDim.x * blockDim.y * blockDim.z : 0;
  for (std::set<int> waits = {-1}; *waits.begin() < 0;) {
    waits.clear();
    for (unsigned k : some_order(gridDim.x)) {
      blockIdx = dim3(k);
      waits.insert(run_block(k * stride, shared_bytes));
    }
    if (waits.size() > 1) abort(); // a device would hang
  }
}

// A multiprocessor of a Turing, but with registers enough for only two blocks.
static int blocks_that_fit(size_t threads_in_block, size_t shared_bytes) {
  return (int)std::min(
      {(size_t)2, MAX_THREADS / threads_in_block, MAX_SHARED / std::max(shared_bytes, (size_t)1)});
}

cudaError_t stand_in_occupancy(int *blocks, int threads_in_block, size_t shared_bytes) {
  *blocks = blocks_that_fit((size_t)threads_in_block, shared_bytes);
  return stand_in_fails() ? cudaErrorUnknown : cudaSuccess;
}

cudaError_t stand_in_allow_shared(stand_in_kernel kernel, int bytes) {
  if (bytes > MAX_SHARED) return cudaErrorInvalidValue;
  allowance[kernel] = bytes;
  return stand_in_fails() ? cudaErrorUnknown : cudaSuccess;
}

cudaError_t stand_in_launch(stand_in_kernel kernel, dim3 grid, dim3 block, size_t shared_bytes,
                            bool cooperative, cudaStream_t stream, const stand_in_work &thread) {
  size_t count = (size_t)block.x * block.y * block.z;
  if (count == 0 || count > MAX_THREADS || block.z > 64 || grid.x == 0 || grid.x > INT32_MAX ||
      grid.y != 1 || grid.z != 1)
    return cudaErrorInvalidConfiguration;
  if (shared_bytes > (size_t)(allowance.count(kernel) ? allowance[kernel] : (int)DEFAULT_SHARED))
    return cudaErrorInvalidValue;
  if (cooperative && (int)grid.x > stand_in()->cooperative * stand_in()->multiprocessors *
                                       blocks_that_fit(count, shared_bytes))
    return cudaErrorCooperativeLaunchTooLarge;
  return stand_in_queue(stream, [=] {
    stand_in()->kernel_launches++;
    body = &thread;
    gridDim = grid;
    blockDim = block;
    cooperating = cooperative;
    run_grid(shared_bytes);
  });
}
