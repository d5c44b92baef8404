// A `matched` wall absorbs only a plane wave that meets it head-on. Where it ends a port's guide it
// is meant to absorb every mode, so the PML takes its place.
#ifndef DC_PORTS_GUIDE_ENDS_H
#define DC_PORTS_GUIDE_ENDS_H

#include "keys.h"
#include "mesh/mesh.h"

// The mesh has its walls and materials, but no PML yet.
bool dc_open_guide_ends(const dc_ports *ports, dc_mesh *mesh, dc_error *error);

#endif
