// Marks a function whose loops gain by wide vectors. It is compiled for each instruction set, and
// the loader picks one. No products are fused, so every version gives the same bits. Clang 14 makes
// even a static one visible to the linker, so each needs a name of its own.
#ifndef DC_CLONES_H
#define DC_CLONES_H

#if defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
#define DC_FOR_EACH_CPU __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define DC_FOR_EACH_CPU
#endif

#endif
