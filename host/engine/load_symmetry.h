// Whether what drives a device is its own image in the mirrors.
#ifndef DC_ENGINE_LOAD_SYMMETRY_H
#define DC_ENGINE_LOAD_SYMMETRY_H

#include "discrete/discretisation.h"

typedef struct {
  dc_coupling in_part; // on the unknown that stands for its own
  int image;           // that it lies in, by the mirrors' bits
} dc_folded_coupling;

// `kind` lacks only the position. It gives one, or two for a load on the mirror across z, which is
// in the images on both sides.
int dc_fold_coupling(const dc_problem *problem, dc_unknown kind, dc_coupling coupling,
                     dc_folded_coupling folded[2]);

// The wiring is that of the whole. A refusal says where the loads differ most from their image.
bool dc_check_load_symmetry(const dc_problem *problem, const dc_wiring *wiring, dc_error *error);

#endif
