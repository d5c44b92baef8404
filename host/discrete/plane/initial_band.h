// The mean frequency of the initial data, and how well the mesh holds it.
#ifndef DC_DISCRETE_PLANE_INITIAL_BAND_H
#define DC_DISCRETE_PLANE_INITIAL_BAND_H

#include "engine/band.h"

bool dc_survey_initial(const dc_problem *problem, int threads, dc_band *band, dc_error *error);

#endif
