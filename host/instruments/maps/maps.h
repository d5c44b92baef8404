// `maps`: the whole complex field at a few frequencies. Taps on every unknown would take too much
// memory, so they are summed in a replay of the run.
#ifndef DC_MAPS_MAPS_H
#define DC_MAPS_MAPS_H

#include "instruments/instrument.h"

extern const dc_instrument dc_map_instrument;

// One for each of the experiment's `whole_field` frequencies, of the user's triangles; or null if
// there are none yet.
const dc_chunk *dc_maps_of(dc_mount mount);

#endif
