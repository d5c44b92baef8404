// Splits the field on a port into modes that enter and leave.
#ifndef DC_PLANE_PORTS_SPLIT_H
#define DC_PLANE_PORTS_SPLIT_H

#include "engine/monitors.h"
#include "taps.h"

bool dc_split_modes(const dc_monitors *monitors, const dc_ports *ports, int port,
                    const dc_line_modes *modes, const dc_port_taps *taps, dc_port_waves waves,
                    dc_error *error);

#endif
