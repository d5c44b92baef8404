// The sources' signals, step by step.
#ifndef DC_SIGNALS_H
#define DC_SIGNALS_H

#include "case/pulse.h"
#include "plan/wiring.h"

// A signal's integral up to each step so far.
typedef struct {
  int64_t count;
  double *values;
} dc_integral;

typedef struct {
  const dc_problem *problem;
  double dt;
  bool levelled;
  dc_evaluator *evaluators; // [source]
  const dc_wiring *wiring;
  dc_pulse pulse;
  dc_integral *integrals; // [source]
  dc_pool *pool;          // of those
} dc_signals;

// `signals` must be closed whatever happens.
bool dc_signals_open(dc_signals *signals, const dc_problem *problem, const dc_wiring *wiring,
                     double dt, bool levelled, dc_pool *pool, dc_error *error);
void dc_signals_close(dc_signals *signals);

// A source's signal for the sweep at `step`. The vector moves half a step after the scalar.
bool dc_signal(const dc_signals *signals, int source, int64_t step, double *value, double *time,
               dc_error *error);

// What the back end is given for `count` steps from `first` on: loads[step][signal][part].
bool dc_signal_loads(const dc_signals *signals, int64_t first, int count, double *loads,
                     dc_error *error);

// So that a signal that fails late is refused before the run. Very long runs are checked at
// intervals.
bool dc_check_signals(const dc_signals *signals, int64_t steps, dc_error *error);

#endif
