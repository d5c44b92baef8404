// The numbers of the plan that depend only on the degree. See layout.h.
#ifndef DC_PLANE_TABLES_H
#define DC_PLANE_TABLES_H

#include "plan.h"

// Also gives the factors f of layout.h.
void dc_set_tables(const dc_plan *plan, double *f);

#endif
