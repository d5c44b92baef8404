// Splits the field on a port into modes that enter and leave.
#ifndef DC_PLANE_PORTS_SPLIT_H
#define DC_PLANE_PORTS_SPLIT_H

#include "discrete/discretisation.h"
#include "engine/monitors.h"
#include "taps.h"

bool dc_split_modes(const dc_monitors *monitors, const dc_ports *ports, int port,
                    const dc_line_modes *modes, const dc_port_taps *taps, dc_port_waves waves,
                    dc_error *error);

// Fills in entry f of one mode's waves. `mode` is by the contour's points, and `fields` has `count`
// frequencies.
void dc_split_field(const dc_contour *contour, const dc_curve_fields *fields, size_t count,
                    size_t f, const dc_mode_fields *mode, dc_port_waves waves);

#endif
