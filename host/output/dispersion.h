// A waveguide's modes over the band, as modes.csv and, for more than one frequency, modes.png.
#ifndef DC_OUTPUT_DISPERSION_H
#define DC_OUTPUT_DISPERSION_H

#include "folder.h"
#include "plan/problem.h"
#include "solve/modes/waveguide.h"

bool dc_write_dispersion(const dc_problem *problem, const dc_waveguide_modes *modes,
                         dc_folder *folder, dc_error *error);

#endif
