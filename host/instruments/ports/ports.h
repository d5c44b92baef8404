// `ports` and `excite`: the S-parameters between the modes of guides, and their gradients.
#ifndef DC_PORTS_PORTS_H
#define DC_PORTS_PORTS_H

#include "instruments/instrument.h"
#include "keys.h"

extern const dc_instrument dc_port_instrument;

#endif
