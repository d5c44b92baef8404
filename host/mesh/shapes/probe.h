// Reads a region's formulas as one function of the place, about which nothing else is known.
#ifndef DC_MESH_PROBE_H
#define DC_MESH_PROBE_H

#include "drawing.h"

// It must not move while it is open.
typedef struct {
  const dc_region *region;
  dc_evaluator entries[2][3];
} dc_formula_probe;

void dc_open_probe(dc_formula_probe *probe, const dc_region *region);
void dc_close_probe(dc_formula_probe *probe);

// About the logarithm of the weights, at the nearest point of the region's box. It is NaN where a
// formula fails, which is refused later if that place has the material.
double dc_probe_at(dc_formula_probe *probe, const double x[2]);

#endif
