// A Gaussian beam in place of a guide's mode. It is a sum of plane waves, and so an exact solution
// in the uniform medium about the port's line.
#ifndef DC_PLANE_PORTS_BEAM_H
#define DC_PLANE_PORTS_BEAM_H

#include "taps.h"

bool dc_solve_beam(dc_coupler *b, const dc_port *port, dc_port_modes *modes);

bool dc_tap_beam(dc_coupler *b, const dc_port *port, const dc_port_modes *modes, bool launches,
                 dc_port_taps *taps);

// `waves` are the beam's own, by frequency.
bool dc_split_beam(const struct dc_monitors *monitors, const dc_port_modes *modes,
                   const dc_port_taps *taps, dc_port_waves waves, dc_error *error);

#endif
