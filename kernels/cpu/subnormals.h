// Subnormal numbers cost a hundred cycles each, and a Gaussian's tails are full of them. Each
// thread flushes them to zero while it runs kernels, and then gets its own mode back.
#ifndef DC_CPU_SUBNORMALS_H
#define DC_CPU_SUBNORMALS_H

#include <stdint.h>

#if defined(__x86_64__)
#include <xmmintrin.h>

static inline uint64_t dc_float_mode(void) {
  return _mm_getcsr();
}
static inline void dc_set_float_mode(uint64_t mode) {
  _mm_setcsr((unsigned)mode);
}
// Exceptions masked, rounding to nearest, flush-to-zero and denormals-are-zero.
enum { DC_KERNEL_FLOAT_MODE = 0x1F80 | 0x8000 | 0x0040 };

#elif defined(__aarch64__)

static inline uint64_t dc_float_mode(void) {
  uint64_t mode;
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}
static inline void dc_set_float_mode(uint64_t mode) {
  __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}
enum { DC_KERNEL_FLOAT_MODE = 1 << 24 };

#else

static inline uint64_t dc_float_mode(void) {
  return 0;
}
static inline void dc_set_float_mode(uint64_t mode) {
  (void)mode;
}
enum { DC_KERNEL_FLOAT_MODE = 0 };

#endif
#endif
