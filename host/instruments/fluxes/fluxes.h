// `fluxes`: the spectrum of the power through a curve.
#ifndef DC_FLUXES_FLUXES_H
#define DC_FLUXES_FLUXES_H

#include "instruments/instrument.h"
#include "keys.h"

extern const dc_instrument dc_flux_instrument;

// Gives the powers at all of dc_fluxes' frequencies, as far as the run has come. They last as long
// as the mount. Ranks other than 0 have no readings, and get zeros.
bool dc_flux_powers(dc_mount mount, const dc_readings *readings, const double **powers);

#endif
