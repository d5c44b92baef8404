// `gradients`: the case as it is with each named constant changed slightly.
#ifndef DC_CASE_NUDGE_H
#define DC_CASE_NUDGE_H

#include "model.h"

// The relative size of a step.
#define DC_NUDGE 1e-7

typedef struct {
  dc_name name;
  double step;
  const dc_model *model;
  const void *const *instruments; // their keys
} dc_nudge;

// The models' materials have not been resolved.
typedef struct {
  const char *place; // null if there are none
  int count;
  dc_nudge *items;
  const dc_model *model; // without a change
} dc_nudges;

#endif
