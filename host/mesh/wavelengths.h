// The sizes that follow from a case's band and its accuracy.
#ifndef DC_MESH_WAVELENGTHS_H
#define DC_MESH_WAVELENGTHS_H

#include "case/model.h"

typedef struct {
  double inside, surface;
  bool is_metal; // the real part of a weight is negative somewhere in the band
} dc_sizes;

// The wave number times the size of the triangles that hold a wave well enough.
double dc_resolved_phase(int degree, double accuracy);

// Of a material's triangles. Weights that vary are sampled in the box between these corners.
dc_sizes dc_sizes_for(const dc_model *model, const dc_material *material, const double low[2],
                      const double high[2]);

// With the material's base weights about the origin.
double dc_wavelength_in(const dc_material *material, double frequency);

#endif
