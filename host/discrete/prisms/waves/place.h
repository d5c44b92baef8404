// Places a plane wave along z in a periodic cell.
#ifndef DC_PRISMS_WAVES_PLACE_H
#define DC_PRISMS_WAVES_PLACE_H

#include "discrete/waves.h"

const void *dc_place_cell_wave(dc_coupler *b, const dc_incidence *given);

#endif
