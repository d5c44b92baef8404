// `ports`, `excite` and `gradients`: the S-parameters between the modes of guides.
#ifndef DC_PORTS_PORTS_H
#define DC_PORTS_PORTS_H

#include "instruments/instrument.h"
#include "keys.h"

extern const dc_instrument dc_port_instrument;

#endif
