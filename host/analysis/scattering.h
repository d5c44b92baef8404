// What objects do to a plane wave. Only rank 0 calls this.
#ifndef DC_ANALYSIS_SCATTERING_H
#define DC_ANALYSIS_SCATTERING_H

#include "engine/monitors.h"

// By the band's frequencies, ascending.
typedef struct {
  double *spectra[2]; // the scattered and absorbed widths, or the reflected and transmitted shares
  double *angles;     // in degrees
  double *far_field;  // [frequency][angle]: the width a radian
} dc_scattering;

bool dc_find_scattering(const dc_problem *problem, const dc_monitors *monitors, dc_pool *pool,
                        dc_scattering *result, dc_error *error);

static inline const char *dc_scattering_name(const dc_case *c, int spectrum) {
  if (c->scattering.periodic) return spectrum ? "transmitted" : "reflected";
  return spectrum ? "absorbed" : "scattered";
}

#endif
