// In three dimensions a shape need not hide those before it, so each set of shapes that show in a
// column is a region of its own. Its name lists their numbers, from the first to the last.
#ifndef DC_MESH_COLUMNS_H
#define DC_MESH_COLUMNS_H

#include "drawing.h"

// The region of a face that these drawn shapes cover. The drawing gains it if it is new.
bool dc_column_region(dc_drawing *drawing, const int32_t *covers, int32_t count, dc_pool *pool,
                      int32_t *region, dc_error *error);

#endif
