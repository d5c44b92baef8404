// A weak guide's mode may reach past the mesh, where a port can neither launch nor measure it.
#ifndef DC_PLANE_PORTS_MARGINS_H
#define DC_PLANE_PORTS_MARGINS_H

#include "discrete/ports.h"
#include "plan/problem.h"

void dc_find_port_margins(const dc_ports *ports, const dc_problem *problem, double most,
                          double margins[4]);

#endif
