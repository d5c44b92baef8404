// What bounds the time step of columns. docs/prisms.md has the formulas.
#ifndef DC_DISCRETE_PRISMS_LIMITS_H
#define DC_DISCRETE_PRISMS_LIMITS_H

#include "discrete/discretisation.h"

// These are the members of dc_stepping_methods.
void dc_column_lone_steps(const dc_domain *domain, const dc_basis *basis, double *limits);
bool dc_find_column_limit(const dc_problem *problem, const struct dc_hardware *hardware,
                          const dc_log *log, bool remarks, double *dt_max, dc_error *error);
void dc_spread_column_gains(const dc_problem *problem, double dt, double *factors);

#endif
