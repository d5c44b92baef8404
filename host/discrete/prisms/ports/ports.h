// The dc_port_methods of prisms.
#ifndef DC_DISCRETE_PRISMS_PORTS_PORTS_H
#define DC_DISCRETE_PRISMS_PORTS_PORTS_H

#include "taps.h"

// The `shapes` of dc_port_modes.
typedef struct {
  dc_port_section section;
  dc_mode_table table; // the modes that the port lists, and then the others that matter
  dc_patterns patterns;
} dc_section_modes;

bool dc_solve_sections(dc_coupler *b, const dc_ports *ports, dc_port_modes *modes);
const void *dc_tap_section(dc_coupler *b, const dc_port *port, const dc_port_modes *modes,
                           int launched);
bool dc_split_on_section(const struct dc_monitors *monitors, const dc_ports *ports, int port,
                         const dc_port_modes *modes, const void *taps, dc_port_waves waves,
                         dc_error *error);

#endif
