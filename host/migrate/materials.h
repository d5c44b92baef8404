// The materials and walls that the releases of formats 1 and 2 made of a case.
#ifndef DC_MIGRATE_MATERIALS_H
#define DC_MIGRATE_MATERIALS_H

#include "case/model.h"

bool dc_materials_as_released(dc_model *model, dc_pool *pool, dc_error *error);

#endif
