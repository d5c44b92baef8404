// A step as the formulas have it. It uses none of the plan's coefficients.
#ifndef DC_REFERENCE_FORMULAS_H
#define DC_REFERENCE_FORMULAS_H

#include "unknowns.h"

// `signals` and `samples` are those of this one step, and may be null.
void dc_reference_step(const reference *r, unsigned stages, const double *signals, double *samples);

#endif
