// A waveguide's modes over a band. It moves the open sides as far out as the modes need, and solves
// only at as many of the frequencies as the accuracy does.
#ifndef DC_MODES_WAVEGUIDE_H
#define DC_MODES_WAVEGUIDE_H

#include "dispersion.h"

// The form is the last that the enclosure has built.
bool dc_solve_waveguide(const dc_enclosure *enclosure, const dc_waveguide_request *request,
                        dc_pool *pool, dc_waveguide_modes *result, dc_error *error);

#endif
