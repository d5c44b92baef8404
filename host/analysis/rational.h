// Interpolates by a ratio of polynomials, which follows a function past its poles.
#ifndef DC_ANALYSIS_RATIONAL_H
#define DC_ANALYSIS_RATIONAL_H

#include <complex.h>

enum { DC_MOST_NODES = 7 };

typedef struct {
  double complex value;
  double doubt; // how much the last nodes changed it; infinite if they are too few
} dc_interpolated;

// The value at 0. The nodes come by their distance from there. Values that lie within `noise` of
// the first count as constant.
dc_interpolated dc_interpolate_rationally(int count, const double *nodes,
                                          const double complex *values, double noise);

#endif
