// A dipole's own field is many orders stronger than the part of it that takes the power. So that
// power is read as the flux out of a lossless patch of triangles about the sources.
#ifndef DC_EMISSION_ENCLOSURE_H
#define DC_EMISSION_ENCLOSURE_H

#include "instruments/instrument.h"

// Takes the next taps, if the sources are points with a dipole among them and there is room for
// such a patch. `taken` says whether it has.
bool dc_enclose_sources(dc_coupler *b, bool *taken);

// Gives the flux out of the patch, by the band's frequencies; or null after an error.
double *dc_flux_out_of_patch(const dc_readings *readings, int spectrum, dc_pool *pool);

#endif
