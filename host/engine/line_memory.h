// How long a material's narrow lines go on acting on the spectra.
#ifndef DC_ENGINE_LINE_MEMORY_H
#define DC_ENGINE_LINE_MEMORY_H

#include "plan/problem.h"

// A weak line keeps the energy in its pole, and the fields show next to nothing of it. Gives the
// longest time over which one adds to a spectrum by more than the tolerance, or 0. `crossing` is
// the time that a wave takes through the mesh.
double dc_line_memory(const dc_problem *problem, const dc_domain *domain, double crossing);

#endif
