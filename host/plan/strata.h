// What the materials' formulas ask of the layers: the heights at which they jump, and how quickly
// they vary between those.
#ifndef DC_PLAN_STRATA_H
#define DC_PLAN_STRATA_H

#include "case/model.h"

enum { DC_STRATA_SAMPLES = 400 };

typedef struct {
  int jump_count;
  double *jumps; // in no order, and with repeats
  // At the middles of so many equal slices of the box: the wave number of a ripple as large as the
  // weight, that has the same fourth derivative.
  double wave_numbers[DC_STRATA_SAMPLES];
} dc_strata;

// Warns of a jump that is neither level nor upright. The caller checks the pool.
void dc_survey_strata(const dc_model *model, const dc_log *log, dc_pool *pool, dc_strata *strata);

#endif
