// Launches a wave that is known at each frequency. Every point of the contour gets a mixture of the
// band's pulse at a row of delays, which is fitted to the wave over the band.
#ifndef DC_PLANE_KNOWN_WAVE_H
#define DC_PLANE_KNOWN_WAVE_H

#include "contour.h"

// The scalar, and the flow along the point's normal.
typedef struct {
  double complex h, e;
} dc_wave_value;

typedef struct {
  void (*sample)(const void *context, const dc_contour *contour, double frequency,
                 dc_wave_value *values);
  const void *context;
  double earliest, latest; // of the wave's delays on the contour, but for any ringing
  const char *place;
} dc_known_wave;

// The wave that is launched is the known one, times the pulse and delayed by `origin`. Refuses one
// that changes too quickly over the band.
bool dc_launch_known_wave(dc_coupler *b, const dc_contour *contour, dc_known_wave wave,
                          double *origin);

#endif
