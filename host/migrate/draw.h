// Makes a case's geometry into a drawing for the mesher, as release 2 did.
#ifndef DC_MIGRATE_DRAW_H
#define DC_MIGRATE_DRAW_H

#include "case/model.h"

bool dc_draw_as_released(const dc_model *model, const dc_log *log, dc_pool *pool, dc_bytes *drawing,
                         dc_error *error);

#endif
