// `reverberation`: each probe's impulse response, and its T30 by octave.
#ifndef DC_REVERBERATION_REVERBERATION_H
#define DC_REVERBERATION_REVERBERATION_H

#include "instruments/instrument.h"

extern const dc_instrument dc_reverberation_instrument;

#endif
