// `gradients`: the case as it is with each named constant changed slightly.
#ifndef DC_CASE_NUDGE_H
#define DC_CASE_NUDGE_H

#include "model.h"

typedef struct {
  dc_name name;
  double scale, step; // The first is the constant's size, or a small length.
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
