// The scheme and the time step, and what the user should know about them.
#ifndef DC_TIMING_H
#define DC_TIMING_H

#include "band.h"
#include "hardware.h"

#define DC_MAX_STEPS 1e12

// An open-ended run gives up after so many times its sources' duration and a crossing of the mesh.
enum { DC_PATIENCE = 100 };

typedef struct {
  double dt_max; // plain leapfrog's limit
  double dt;
  int64_t
      steps; // up to time.end, or 0 without one; in an open-ended run, the most until it has ended
  dc_pace *paces; // [triangle], or null for plain leapfrog
  dc_band band;
} dc_timing;

typedef struct {
  const dc_problem *problem; // without paces
  const dc_hardware *hardware;
  const dc_log *log;
  bool levelled;
  double dt_max;  // in place of the search for it, or 0
  double longest; // a bound on the step, or 0
  double safety;  // for tests: in place of that of dc_levels, or 0
  double lag;     // see plan/wiring.h
} dc_timing_wish;

// The paces go into `pool`.
bool dc_choose_timing(const dc_timing_wish *wish, dc_pool *pool, dc_timing *timing,
                      dc_error *error);

// Samples so many steps apart still hold all of the fields' spectrum.
int dc_sampling_stride(const dc_timing *timing);

#endif
