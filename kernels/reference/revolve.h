// Bodies of revolution in the reference back end. In the plane, these do nothing.
#ifndef DC_REFERENCE_REVOLVE_H
#define DC_REFERENCE_REVOLVE_H

#include "unknowns.h"

// Applies the constraints to a force, or else to a scalar.
void dc_reference_constrain(const reference *r, bool is_force, double *values);

// Adds the swirl to `scalar_force`, and what the stretched radius adds in these stages.
void dc_reference_complete_force(const reference *r, unsigned stages);

// Filters `cell_force`. `first` is whether this is the first sweep of a step.
void dc_reference_filter_vector_force(const reference *r, bool first);

void dc_reference_clear_swirl(const reference *r);
void dc_reference_drift_swirl(const reference *r, const double *operand, bool first);

#endif
