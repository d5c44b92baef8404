#include "noise.h"

#include <math.h>

static double noise(uint64_t index) {
  uint64_t x = (index + 1) * 0x9E3779B97F4A7C15U;
  for (int round = 0; round < 2; round++)
    x = (x ^ x >> 31) * 0xD6E8FEB86659FD93U;
  return ((double)(x >> 11) + 0.5) * 0x1p-52 - 1;
}

void dc_scalar_noise(int32_t triangle, int size, const double *mass, double *h) {
  for (int k = 0; k < size; k++)
    h[k] = noise((uint64_t)triangle * (uint64_t)size + (uint64_t)k) / sqrt(mass[k]);
}
