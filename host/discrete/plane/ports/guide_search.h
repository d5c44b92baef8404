// Finds all the modes of a guide that matter at one frequency.
#ifndef DC_PLANE_PORTS_GUIDE_SEARCH_H
#define DC_PLANE_PORTS_GUIDE_SEARCH_H

#include "guide_modes.h"

// Opens the solver with the modes in descending order. They are those that travel, and between
// walls also those that decay by less than a radian in a radian of the shortest plane wave. Each
// is real and positive where it is largest.
bool dc_search_modes(dc_mode_solver *solver, const dc_guide *guide, double frequency, dc_pool *pool,
                     dc_error *error);

#endif
