// Leapfrog's limit dt_max, by Lanczos on the back end itself.
#ifndef DC_PLANE_STABLE_STEP_H
#define DC_PLANE_STABLE_STEP_H

#include "engine/hardware.h"

typedef struct {
  const dc_hardware *hardware;
  const dc_basis *basis;
  const char *source;  // for messages
  double scale;        // a rough guess at the limit
  bool without_layers; // find what the user's triangles alone would allow
} dc_step_search;

// The domain has no paces.
bool dc_stable_step(const dc_step_search *search, const dc_domain *domain, double *dt_max,
                    dc_error *error);

#endif
