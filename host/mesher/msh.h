// Makes a mesh file safe and plain before Gmsh sees it.
#ifndef DC_MSH_H
#define DC_MSH_H

#include "session.h"

// Gmsh runs as a script whatever does not begin like a mesh, so `out` always does. `text` has been
// through dc_decode_text.
bool dc_msh_clean(dc_mesh_job *job, dc_bytes text, FILE *out);

#endif
