// The materials at the nodes.
#ifndef DC_DISCRETE_PLANE_GRADING_H
#define DC_DISCRETE_PLANE_GRADING_H

#include "plan/materials.h"

// Once the layers are there: samples the weights that vary, and refuses what a layer cannot hold.
bool dc_grade_materials(const dc_model *model, const dc_basis *basis, dc_pool *pool,
                        dc_domain *domain, dc_error *error);

#endif
