// `emission`: the power that the sources give out, and a point source's Purcell factor.
#ifndef DC_EMISSION_EMISSION_H
#define DC_EMISSION_EMISSION_H

#include "instruments/instrument.h"

extern const dc_instrument dc_emission_instrument;

#endif
