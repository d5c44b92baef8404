// Meshes a geometry of shapes.
#ifndef DC_MESHER_SHAPES_H
#define DC_MESHER_SHAPES_H

#include "session.h"

// `drawing` is as mesh/drawing.h describes, and is rescaled in place.
bool dc_mesh_shapes(dc_mesh_job *job, dc_bytes drawing);

#endif
