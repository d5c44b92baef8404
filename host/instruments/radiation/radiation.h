// `far_field`: what sources or a port radiate, by angle.
#ifndef DC_RADIATION_RADIATION_H
#define DC_RADIATION_RADIATION_H

#include "instruments/instrument.h"

extern const dc_instrument dc_radiation_instrument;

#endif
