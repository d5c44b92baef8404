// The plane's dc_port_methods.
#ifndef DC_DISCRETE_PLANE_PORTS_PORTS_H
#define DC_DISCRETE_PLANE_PORTS_PORTS_H

#include "discrete/ports.h"

bool dc_solve_lines(dc_coupler *b, const dc_ports *ports, dc_port_modes *modes);
const void *dc_tap_line(dc_coupler *b, const dc_port *port, const dc_port_modes *modes,
                        int launched);
bool dc_split_on_line(const struct dc_monitors *monitors, const dc_ports *ports, int port,
                      const dc_port_modes *modes, const void *taps, dc_port_waves waves,
                      dc_error *error);

#endif
