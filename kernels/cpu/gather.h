// Moves numbers between a vec and a place of each lane's own.
#ifndef DC_CPU_GATHER_H
#define DC_CPU_GATHER_H

#include "simd.h"

#include <string.h>

// F(0), F(1) and so on, up to the last lane.
#define TWO_LANES(F, k) F(k), F((k) + 1)
#define FOUR_LANES(F, k) TWO_LANES(F, k), TWO_LANES(F, (k) + 2)
#define EIGHT_LANES(F, k) FOUR_LANES(F, k), FOUR_LANES(F, (k) + 4)
#if DC_VECTOR_BYTES == 2 * DC_REAL_BYTES
#define EACH_LANE(F) TWO_LANES(F, 0)
#elif DC_VECTOR_BYTES == 4 * DC_REAL_BYTES
#define EACH_LANE(F) FOUR_LANES(F, 0)
#elif DC_VECTOR_BYTES == 8 * DC_REAL_BYTES
#define EACH_LANE(F) EIGHT_LANES(F, 0)
#else
#define EACH_LANE(F) EIGHT_LANES(F, 0), EIGHT_LANES(F, 8)
#endif

typedef struct {
  const real *lane[WIDTH];
} scattered;

STEP scattered locate(const real *array, const uint32_t *index) {
  scattered places;
  UNROLL
  for (int k = 0; k < WIDTH; k++)
    places.lane[k] = array + index[k];
  return places;
}

// Scalar loads: hardware gathers are slower on most of the CPUs that have them.
STEP vec gather(scattered places, int offset) {
#define LOADED(k) places.lane[k][offset]
  return (vec){EACH_LANE(LOADED)};
}

STEP void turn_twins(vec *x, vec cosine, vec sine) {
#define TWIN(k) (*x)[(k) ^ 1]
  *x = madd(cosine, *x, sine * (vec){EACH_LANE(TWIN)});
}

// A run is the numbers in 16 bytes. Shuffles are cheapest within such a part of a vec.
enum { RUN = 16 / DC_REAL_BYTES };

// In each part, the first or second half of a, interleaved with that of b.
STEP vec interleave(vec a, vec b, int half) {
#define INTERLEAVED(k) ((k) % 2 ? b : a)[(k) / RUN * RUN + (half * RUN + (k) % RUN) / 2]
  return (vec){EACH_LANE(INTERLEAVED)};
}

// Each part of the vecs is a square of its own.
STEP void transpose(vec x[RUN]) {
  UNROLL
  for (int done = 1; done < RUN; done *= 2) {
    vec mixed[RUN];
    UNROLL
    for (int k = 0; k < RUN; k++)
      mixed[k] = interleave(x[k / 2], x[k / 2 + RUN / 2], k % 2);
    UNROLL
    for (int k = 0; k < RUN; k++)
      x[k] = mixed[k];
  }
}

// The runs of lanes k, k + RUN and so on, side by side.
STEP vec join_runs(const scattered *places, int k, int offset) {
#define PART(part) _mm_loadu_ps((const float *)(places->lane[k + (part)*RUN] + offset))
#if DC_VECTOR_BYTES == 64
  __m512 half = _mm512_insertf32x4(_mm512_castps128_ps512(PART(0)), PART(1), 1);
  return (vec)_mm512_insertf32x4(_mm512_insertf32x4(half, PART(2), 2), PART(3), 3);
#elif DC_VECTOR_BYTES == 32
  return (vec)_mm256_insertf128_ps(_mm256_castps128_ps256(PART(0)), PART(1), 1);
#else
  vec whole;
  memcpy(&whole, places->lane[k] + offset, sizeof whole);
  return whole;
#endif
}

// run[k] = gather(places, offset + k), for k below `count`.
STEP void gather_run(scattered places, int offset, int count, vec run[RUN]) {
  if (count == 1) {
    UNROLL
    for (int k = 0; k < RUN; k++)
      run[k] = gather(places, offset);
    return;
  }
  UNROLL
  for (int k = 0; k < RUN; k++)
    run[k] = join_runs(&places, k, offset);
  transpose(run);
}

// first[lane × step + k] = run[k][lane], for k below `count`. Overwrites `run`.
STEP void scatter_run(real *first, int step, int count, vec run[RUN]) {
  if (step == 1) { // a row
    *(vec *)first = run[0];
    return;
  }
  transpose(run);
  UNROLL
  for (int lane = 0; lane < WIDTH; lane++) {
    vec parts = run[lane % RUN];
    memcpy(first + lane * step, (const real *)&parts + lane / RUN * RUN,
           (size_t)count * sizeof(real));
  }
}

#endif
