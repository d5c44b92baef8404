// The widths and the far field of objects in a plane wave.
#ifndef DC_PLANE_WAVES_WIDTHS_H
#define DC_PLANE_WAVES_WIDTHS_H

#include "engine/monitors.h"
#include "wave.h"

// By the band's frequencies, ascending.
typedef struct {
  double *scattered, *absorbed;
  double *far_field; // [frequency][angle], at the case's angles, evenly spaced from +x
} dc_widths;

bool dc_find_widths(const dc_plane_wave *wave, const dc_monitors *monitors, dc_widths widths,
                    dc_error *error);

#endif
