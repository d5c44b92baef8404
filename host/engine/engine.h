// The time loop: hands the back end launches of many steps, with their signals, and gives the
// monitors what the taps read. Under MPI every rank makes the same calls.
#ifndef DC_ENGINE_H
#define DC_ENGINE_H

#include "monitors.h"
#include "signals.h"
#include "sweeper.h"

typedef struct dc_engine {
  const dc_problem *problem;
  dc_problem part; // that it steps; see dc_solved_part
  dc_sweeper sweeper;
  dc_signals signals;
  dc_monitors monitors;
  double dt;
  bool levelled;
  double *loads, *samples; // of one launch
  void *initial_vector;    // a levelled engine's, as the case gave it, until the first step

  int64_t step;
  double seconds;         // that the steps have taken
  double norm, peak_norm; // of the scalar's numbers
  bool overflowed;        // the scalar is no longer finite
  bool broken;            // a step failed halfway

  // Called after every launch, if it is not null. Returning false stops the stepping.
  bool (*progress)(int64_t step, int64_t last_step, void *user);
  void *user;

  // Null, or an engine at the same step that takes every launch too, so that a GPU works on both at
  // once. It may have a follower of its own. There is none under MPI.
  struct dc_engine *follower;
} dc_engine;

// The engine is levelled if the problem's domain has paces. It is ready to be started, borrows what
// it is given, must not move, and must be closed whatever happens. Spectra take every `stride`th
// step. `lender` is null, or an engine of the same problem and step whose plan this one shares; the
// fields must then start at rest.
bool dc_engine_open(dc_engine *engine, const dc_problem *problem, const dc_hardware *hardware,
                    const dc_wiring *wiring, double dt, int stride, const dc_engine *lender,
                    dc_error *error);
void dc_engine_close(dc_engine *engine);

static inline const dc_team *dc_team_of(const dc_engine *engine) {
  return engine->sweeper.hardware->team;
}

// Work for the host that can be done while a detached back end steps on. The engine is still at the
// step where it stood, and its state is downloaded.
typedef struct {
  bool (*work)(void *context, dc_error *error);
  void *context;
} dc_side_job;

// Does the side job, and steps on to `target`; progress is reported against `last`. With DC_STOPPED
// it stops short, and can go on.
bool dc_advance(dc_engine *engine, int64_t target, int64_t last, dc_side_job job, dc_error *error);

// Makes room in the monitors for the steps up to `last`.
bool dc_reserve_steps(dc_engine *engine, int64_t last, dc_error *error);

// Reads the taps where the engine stands, into `samples` on rank 0.
bool dc_read_taps(dc_engine *engine, dc_error *error);

// Updates `norm` and `peak_norm`, and fails if the scalar is not finite.
bool dc_take_norm(dc_engine *engine, dc_error *error);

#endif
