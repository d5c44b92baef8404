// Like dc_add_layers, by the rules of release 1 or 2.
#ifndef DC_MIGRATE_PML_H
#define DC_MIGRATE_PML_H

#include "case/model.h"
#include "plan/layers.h"

bool dc_pml_as_released(const dc_model *model, int release, double most, dc_pool *pool,
                        dc_mesh *mesh, dc_error *error);

#endif
