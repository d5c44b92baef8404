// Makes a case's geometry into a drawing for the mesher.
#ifndef DC_MESH_DRAW_H
#define DC_MESH_DRAW_H

#include "case/case.h"

bool dc_draw_geometry(const dc_case *c, const dc_log *log, dc_pool *pool, dc_bytes *drawing,
                      dc_error *error);

#endif
