// Meshes a .geo as Gmsh would save it: with its own meshing commands and options.
#ifndef DC_GEOMETRY_H
#define DC_GEOMETRY_H

#include "session.h"

// `decoded` says that the text is no longer that of the file.
bool dc_mesh_geometry(dc_mesh_job *job, dc_bytes definitions, dc_bytes text, bool decoded);

#endif
