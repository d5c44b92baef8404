// Fourier transforms of sampled signals at many frequencies: X(f) = Σ_n w_n x_n exp(2πi f n dt),
// with w_0 = dt / 2 and w_n = dt after it. Every monitor of a spectrum sits on this.
//
// The band is shifted to frequency 0, and each sample is spread by a smooth window over the nearest
// nodes of a grid that has twice the band's Nyquist rate. Only the nodes are transformed, and the
// window's own transform is divided out. So a step costs the same for any number of frequencies.
// Whatever the signal holds outside the band, and wherever it is cut off, the result is that of the
// plain sum to 1e-13 of Σ w |x|.
#ifndef DC_TRANSFORM_H
#define DC_TRANSFORM_H

#include "pool.h"

#include <stdint.h>

enum { DC_SPREAD = 16 }; // nodes that a sample is spread over

typedef struct {
  int channels, count; // signals, and frequencies
  const double *frequencies;
  double dt, centre;
  int spacing;    // steps from node to node
  double *window; // [spacing][DC_SPREAD]
  double *gain;   // [count]: one over the window's transform
  double *scratch;

  // The state, which starts as zeros. Each number is complex.
  double *sums; // [channel][count][2]: of the nodes that no sample can reach any more
  double *open; // [channel][DC_SPREAD][2]: the others
} dc_transform;

// `frequencies` is borrowed, and they are from 0 to 1 / (2 dt).
bool dc_transform_init(dc_transform *transform, int channels, int count, const double *frequencies,
                       double dt, dc_pool *pool, dc_error *error);

// Takes in samples[step][channel], with `stride` numbers a step. The steps come in order from 0,
// and the result has the same bits however they are divided among the calls.
void dc_transform_add(dc_transform *transform, int64_t first, int steps, const double *samples,
                      size_t stride, int threads);

// Gives result[channel][count][2] for the samples up to step `last`.
void dc_transform_read(const dc_transform *transform, int64_t last, double *result);

#endif
