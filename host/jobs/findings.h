// What the jobs have found, beside the instruments' results. Only rank 0's are whole.
#ifndef DC_FINDINGS_H
#define DC_FINDINGS_H

#include "analysis/resonances.h"

#include "analysis/tails.h"

typedef struct {
  bool ran, running, concluded; // a run has begun; its job is not over; it has its results
  dc_status status;
  int64_t first_step;
  int bench_steps;
  double dofs_per_second;
  double initial_energy;
  dc_energy final_energy;
  double error[DC_MAX_COMPONENTS];

  dc_resonances resonances;
  dc_recurrence recurrence; // that ended an open-ended run; else its order is 0
  int runs_done;            // of the job's excitations; all ranks know this
} dc_findings;

#endif
