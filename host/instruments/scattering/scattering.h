// `scattering`: what objects, or a periodic row of them, do to a plane wave.
#ifndef DC_SCATTERING_SCATTERING_H
#define DC_SCATTERING_SCATTERING_H

#include "instruments/instrument.h"

extern const dc_instrument dc_scattering_instrument;

#endif
