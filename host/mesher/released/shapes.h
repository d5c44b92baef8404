// Meshes a geometry of shapes as release 2 did. Only its checkpoints come here, from host/migrate.
#ifndef DC_MESHER_SHAPES_H
#define DC_MESHER_SHAPES_H

#include "mesher/session.h"

// `drawing` is as drawing.h describes, and is rescaled in place.
bool dc_mesh_shapes(dc_mesh_job *job, dc_bytes drawing);

#endif
