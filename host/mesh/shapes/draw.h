// Makes a case's geometry into a drawing.
#ifndef DC_MESH_DRAW_H
#define DC_MESH_DRAW_H

#include "drawing.h"

bool dc_draw_geometry(const dc_model *model, const dc_log *log, dc_pool *pool, dc_drawing *drawing,
                      dc_error *error);

#endif
