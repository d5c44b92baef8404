// A port's taps, and the loads that launch one of its modes.
#ifndef DC_PLAN_PORTS_H
#define DC_PLAN_PORTS_H

#include "coupler.h"

// The ports are built in their order.
bool dc_build_port(dc_coupler *b, const dc_port *port, dc_gate *gate);

#endif
