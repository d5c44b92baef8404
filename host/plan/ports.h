// A port's modes across the band, its taps, and the loads that launch one of them.
#ifndef DC_PLAN_PORTS_H
#define DC_PLAN_PORTS_H

#include "coupler.h"

bool dc_build_port(dc_coupler *b, const dc_port *port, dc_gate *gate);

#endif
