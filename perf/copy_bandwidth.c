// Prints, as JSON, the bytes a second that the first GPU reads and writes in a copy of 512 MiB.
#include <cuda_runtime_api.h>
#include <stdio.h>
#include <stdlib.h>

enum { BYTES = 512 << 20, REPEATS = 20 };

static void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  fprintf(stderr, "no GPU can be used: %s\n", cudaGetErrorString(status));
  exit(1);
}

int main(void) {
  char *memory;
  cudaEvent_t start, end;
  float best = 0;
  check(cudaMalloc((void **)&memory, 2 * (size_t)BYTES));
  check(cudaMemset(memory, 1, 2 * (size_t)BYTES));
  check(cudaEventCreate(&start));
  check(cudaEventCreate(&end));
  for (int k = 0; k < REPEATS; k++) {
    float milliseconds;
    check(cudaEventRecord(start, NULL));
    check(cudaMemcpyAsync(memory + BYTES, memory, BYTES, cudaMemcpyDeviceToDevice, NULL));
    check(cudaEventRecord(end, NULL));
    check(cudaEventSynchronize(end));
    check(cudaEventElapsedTime(&milliseconds, start, end));
    if (k == 0 || milliseconds < best) best = milliseconds;
  }
  printf("{\"bandwidth\": %.6g}\n", 2e3 * BYTES / (double)best);
  return 0;
}
