// A weak guide's mode may reach past the mesh, where a port can neither launch nor measure it.
#ifndef DC_PLAN_PORT_MARGINS_H
#define DC_PLAN_PORT_MARGINS_H

#include "mesh/mesh.h"

// How far the listed modes reach beyond the faces of the mesh's box, counter-clockwise from the
// bottom, up to `most`. The mesh has no PML yet. A faulty port gives nothing here, and is refused
// when it is built.
void dc_find_port_margins(const dc_case *c, const dc_mesh *mesh, double most, double margins[4]);

#endif
