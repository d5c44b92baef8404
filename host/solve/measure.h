// Numbers from the fields at the present step. They are rank 0's, and cover the user's triangles.
#ifndef DC_MEASURE_H
#define DC_MEASURE_H

#include "simulation.h"

// Half of e·M e + h⁻·M h⁺, which leapfrog conserves.
bool dc_measure_energy(dc_simulation *sim, double *energy, dc_error *error);

// The L2 norm of each component's difference from `exact` at `time`, by a Gauss rule finer than the
// nodes.
bool dc_measure_error(dc_simulation *sim, double time, double norms[3], dc_error *error);

// values[count][3]
bool dc_measure_points(dc_simulation *sim, size_t count, const double *points, double *values,
                       dc_error *error);

// Fills results.power.
bool dc_measure_fluxes(dc_simulation *sim, dc_error *error);

// |ĝ|² of a source's signal so far, at `count` frequencies.
bool dc_source_spectrum(dc_simulation *sim, int source, int count, const double *frequencies,
                        double *spectrum, dc_error *error);

#endif
