// Samples the materials that vary at the nodes of their columns; see prisms/layers.h.
#ifndef DC_DISCRETE_PRISMS_GRADING_H
#define DC_DISCRETE_PRISMS_GRADING_H

#include "case/model.h"

bool dc_grade_columns(const dc_model *model, const dc_basis *basis, dc_pool *pool,
                      dc_domain *domain, dc_error *error);

#endif
