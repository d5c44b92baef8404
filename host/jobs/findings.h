// What the jobs have found, as plain numbers and arrays. Only rank 0's are whole.
#ifndef DC_FINDINGS_H
#define DC_FINDINGS_H

#include "analysis/energy.h"
#include "analysis/port_runs.h"
#include "analysis/ports.h"
#include "analysis/resonances.h"
#include "analysis/scattering.h"
#include "analysis/tails.h"
#include "engine/fields.h"

typedef struct {
  bool ran, running, concluded; // a run has begun; its job is not over; it has its results
  dc_status status;
  int64_t first_step;
  int bench_steps;
  double dofs_per_second;
  double initial_energy;
  dc_energy final_energy;
  double error[DC_MAX_COMPONENTS];
  double *power; // like the case's frequencies
  dc_resonances resonances;
  dc_recurrence recurrence; // that ended an open-ended run; else its order is 0
  dc_port_runs runs;
  dc_scattering scattering;
  dc_chunk *maps; // of the user's triangles; null until they are made
} dc_findings;

#endif
