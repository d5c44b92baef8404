// The sizes that release 2 took from a case's band and its accuracy.
#ifndef DC_MIGRATE_SIZES_H
#define DC_MIGRATE_SIZES_H

#include "case/model.h"

typedef struct {
  double inside, surface;
  bool is_metal; // the real part of a weight is negative somewhere in the band
} dc_released_sizes;

// Of a material's triangles. Weights that vary are sampled in the box between these corners.
dc_released_sizes dc_sizes_as_released(const dc_model *model, const dc_material *material,
                                       const double low[2], const double high[2]);

// That of the default material at a frequency, with its base weights about the origin.
double dc_wavelength_as_released(const dc_model *model, double frequency);

#endif
