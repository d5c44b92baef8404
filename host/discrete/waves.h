// What a discretisation does for a plane wave of the band's pulse.
#ifndef DC_DISCRETE_WAVES_H
#define DC_DISCRETE_WAVES_H

#include "plan/coupler.h"

typedef struct {
  const char *place;
  double direction[2];
  int angles;    // of the far field
  bool periodic; // it meets a row of objects
} dc_incidence;

// By the band's frequencies, ascending.
typedef struct {
  double *spectra[2]; // the scattered and absorbed widths, or the reflected and transmitted shares
  double *far_field;  // [frequency][angle]: the width a radian, at even angles from +x
} dc_scattered;

struct dc_monitors;
struct dc_scene;

typedef struct {
  // Takes its loads and spectra. Gives the placed wave, or null on failure.
  const void *(*place)(dc_coupler *b, const dc_incidence *given);
  void (*mark)(const void *wave, struct dc_scene *scene);
  bool (*measure)(const void *wave, const struct dc_monitors *monitors, dc_scattered result,
                  dc_error *error);
} dc_wave_methods;

#endif
