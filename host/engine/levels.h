// Gives each triangle its level for a long step, and finds the step that takes the least work.
// docs/time-steps.md has the rules.
#ifndef DC_LEVELS_H
#define DC_LEVELS_H

#include "band.h"

typedef struct {
  const dc_problem *problem;
  double *limits; // [triangle]: its lone step
  double safety;  // the share of that which a triangle's innermost sweeps may use
  dc_pace *paces; // [triangle]
  int32_t *queue;
  double *losses; // [triangle], as dc_spread_losses gives them; null if there are none
} dc_levels;

// The paces go into `pool`, and the rest into `scratch`.
bool dc_levels_init(dc_levels *levels, const dc_problem *problem, dc_pool *pool, dc_pool *scratch,
                    dc_error *error);

// Sets the paces for this step. False if that needs more than DC_MAX_LEVEL levels.
bool dc_assign_levels(const dc_levels *levels, double dt);

// Of a unit of time with the present paces, in the units of dc_cost.
double dc_levelled_work(const dc_levels *levels, double dt);

// The step of least work whose error in time stays below the mesh's, and that is at most `longest`.
// For accuracy's sake it goes no lower than `shortest`.
double dc_best_long_step(const dc_levels *levels, const dc_band *band, double shortest,
                         double longest);

#endif
