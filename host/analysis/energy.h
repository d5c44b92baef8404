// The energy in the user's triangles. It is rank 0's.
#ifndef DC_ENERGY_H
#define DC_ENERGY_H

#include "engine/fields.h"
#include "plan/problem.h"

typedef struct {
  // Under plain leapfrog, half of e·M e + h⁻·M h⁺, which it conserves. With levels, the energy of
  // the true fields, to fourth order. The poles' own energy is part of it.
  double total;
  double scalar; // half of h·M h
  double rate;   // the same of ∂h/∂t
} dc_energy;

// `view` is the engine's present state.
bool dc_measure_energy(const dc_problem *problem, const dc_view *view, dc_energy *energy,
                       dc_error *error);

#endif
