// A mode's E and H as mode_NNNN.vtu: vectors of three components, with their imaginary parts. Each
// micro-cell is a grid of quadrilaterals with points of its own, so that jumps are kept.
#ifndef DC_OUTPUT_SIX_COMPONENTS_H
#define DC_OUTPUT_SIX_COMPONENTS_H

#include "discrete/section/shown.h"
#include "folder.h"

bool dc_write_six_components(const dc_shown_modes *modes, int mode, dc_folder *folder,
                             dc_error *error);

#endif
