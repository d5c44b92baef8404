// Walls that absorb as a catalogue says, which is at random incidence and by octave.
#ifndef DC_PLAN_ABSORBERS_H
#define DC_PLAN_ABSORBERS_H

#include "mesh/mesh.h"
#include "survey.h"

// Gives each such wall among `walls` its impedance, for the medium that lies beside it.
bool dc_fit_absorbers(const dc_survey *survey, const dc_domain *domain, const dc_log *log,
                      dc_walls *walls, dc_error *error);

#endif
