// The fluxes of a case.
#ifndef DC_FLUXES_KEYS_H
#define DC_FLUXES_KEYS_H

#include "case/name.h"

#include <stdbool.h>

typedef struct {
  dc_name name, curve;
  double direction[3]; // zero for outward
  int count, first;    // its part of all the frequencies
  bool is_box, is_plane;
  double low[2], high[2]; // a box's corners
  double z[2];            // its heights; a plane's is the first
} dc_flux;

typedef struct {
  int count, frequency_count;
  dc_flux *items;
  double *frequencies;
} dc_fluxes;

#endif
