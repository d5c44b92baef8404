// `probes`: the fields at points, step by step.
#ifndef DC_PROBES_PROBES_H
#define DC_PROBES_PROBES_H

#include "instruments/instrument.h"

extern const dc_instrument dc_probe_instrument;

#endif
