// Measures the machine's two limits with OpenMP's threads, and prints them as JSON: S, the values a
// second that they update in a 512 MiB array, and F, their peak multiply-adds a second.
//
// The build compiles this file for each instruction set and precision, like the kernels.
#include "cpu/simd.h"
#include "system.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>

// A timing takes about a second, like one of `dualcell bench`: on a shared machine, the best of
// many short ones would be a rate that it never keeps up.
enum { REPEATS = 3, BYTES = 512 << 20, PASSES = 32, CHAINS = 12, ROUNDS = 300000000 };

static double update(vec *array) {
  size_t count = BYTES / sizeof(vec);
  double start = dc_seconds();
  for (int pass = 0; pass < PASSES; pass++) {
#pragma omp parallel for schedule(static)
    for (size_t k = 0; k < count; k++)
      array[k] = madd(array[k], splat((real)0.5), splat(1));
  }
  return PASSES * (double)count * WIDTH / (dc_seconds() - start);
}

static double compute(vec *results) {
  double start = dc_seconds();
#pragma omp parallel
  {
    vec sums[CHAINS], *own = results + (size_t)omp_get_thread_num() * CHAINS, a = own[0] / 8,
                      b = own[1];
    UNROLL
    for (int k = 0; k < CHAINS; k++)
      sums[k] = own[k];
    for (int round = 0; round < ROUNDS; round++) {
      UNROLL
      for (int k = 0; k < CHAINS; k++)
        sums[k] = madd(sums[k], a, b);
    }
    UNROLL
    for (int k = 0; k < CHAINS; k++)
      own[k] = sums[k];
  }
  return (double)omp_get_max_threads() * ROUNDS * CHAINS * WIDTH / (dc_seconds() - start);
}

int main(void) {
  dc_pool pool = {0};
  vec *array = dc_pool_alloc(&pool, BYTES, 1);
  if (!array) return 1;
  dc_pin_threads(omp_get_max_threads());
  double S = 0, F = 0;
  for (int k = 0; k < REPEATS; k++) {
    S = fmax(S, update(array));
    F = fmax(F, compute(array));
  }
  printf("{\"S\": %.6g, \"F\": %.6g}\n", S, F);
  dc_pool_free(&pool);
  return 0;
}
