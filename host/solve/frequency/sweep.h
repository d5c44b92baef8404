// The solver in the frequency domain. It gives the phasors that time steps would, for the same
// wiring. The band is cut into pieces, and each has one factorisation, which all runs share.
#ifndef DC_FREQUENCY_SWEEP_H
#define DC_FREQUENCY_SWEEP_H

#include "outputs.h"

typedef struct {
  const dc_problem *problem;
  const dc_log *log;
  dc_source_transformer sources;
  bool (*progress)(int64_t done, int64_t frequencies, void *user); // may be null; false stops it
  void *user;
} dc_sweep_request;

typedef struct {
  int64_t factorisations, solves;
} dc_sweep_counts;

// The counts are added to.
bool dc_sweep(const dc_sweep_request *request, int run_count, const dc_swept_run *runs,
              dc_sweep_counts *counts, dc_error *error);

// About, for all the problem's excitations on one core, and without the phasors themselves. The
// seconds are infinite where rounding would spoil the results.
typedef struct {
  double seconds, bytes;
} dc_sweep_cost;

// `dwell` is the time for which a wave stays in the mesh.
bool dc_estimate_sweep(const dc_problem *problem, double dwell, dc_sweep_cost *cost,
                       dc_error *error);

#endif
