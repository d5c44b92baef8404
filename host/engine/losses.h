// What conductivities, poles and impedance walls ask of a levelled step. See docs/media.md.
#ifndef DC_ENGINE_LOSSES_H
#define DC_ENGINE_LOSSES_H

#include "band.h"

// For each triangle, the greatest factor by which they raise the vector's mass around its vertices.
void dc_spread_losses(const dc_problem *problem, double dt, double *factors);

// The longest step at which their trapezoidal rule is accurate; infinity if there are none.
double dc_step_for_losses(const dc_problem *problem, const dc_band *band);

// A triangle's typical weight at a frequency: its real and imaginary parts.
void dc_weight_at(const dc_domain *domain, const dc_triangle *t, dc_field field, double frequency,
                  double value[2]);

// A few frequencies that stand for all that the case holds. Gives their number.
enum { DC_SAMPLED_FREQUENCIES = 32 };
int dc_sample_frequencies(const dc_problem *problem, const dc_band *band,
                          double frequencies[DC_SAMPLED_FREQUENCIES]);

#endif
