// Like dc_elements_from_file, by the rules of release 1 or 2.
#ifndef DC_MIGRATE_MESH_H
#define DC_MIGRATE_MESH_H

#include "case/model.h"
#include "mesh/load.h"

bool dc_elements_as_released(const dc_model *model, int release, dc_mesh_budget budget, int guess,
                             const dc_log *log, dc_pool *pool, dc_bytes *elements, dc_error *error);

#endif
