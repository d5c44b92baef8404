// The tables that all columns have in common; see prisms/layout.h.
#ifndef DC_DISCRETE_PRISMS_TABLES_H
#define DC_DISCRETE_PRISMS_TABLES_H

#include "plan.h"

void dc_set_prism_tables(const dc_plan *plan);

#endif
