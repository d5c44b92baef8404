// Turns one of a case's shapes into strokes.
#ifndef DC_MESH_OUTLINE_H
#define DC_MESH_OUTLINE_H

#include "case/shapes.h"
#include "map.h"

// The strokes' shapes count from 0: each straight and each bend of a path is one.
bool dc_outline_shape(const dc_shape *shape, dc_pool *pool, dc_strokes *strokes, dc_error *error);

#endif
