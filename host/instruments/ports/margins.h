// A weak guide's mode may reach past the mesh, where a port can neither launch nor measure it.
#ifndef DC_PORTS_MARGINS_H
#define DC_PORTS_MARGINS_H

#include "keys.h"
#include "plan/problem.h"

// How far the listed modes reach beyond the faces of the mesh's box, counter-clockwise from the
// bottom, up to `most`. The mesh has no PML yet. A faulty port gives nothing here, and is refused
// when it is placed.
void dc_find_port_margins(const dc_ports *ports, const dc_problem *problem, double most,
                          double margins[4]);

#endif
