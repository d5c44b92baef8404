// A case with its mesh, plan and back end, and the operations on them. Under MPI every rank makes
// the same calls, and a call that fails does so on all.
#ifndef DC_SIMULATION_H
#define DC_SIMULATION_H

#include "ranks/team.h"

typedef struct {
  double frequency, q, amplitude;
} dc_resonance;

// What the job has found. Only rank 0's is whole.
typedef struct {
  bool ran;
  dc_status status;
  int64_t first_step;
  int bench_steps;
  double dofs_per_second;
  double setup_seconds, step_seconds;
  double initial_energy, final_energy;
  double error[3];
  double *power; // like the case's frequencies
  int resonance_count, eigenvalue_count;
  dc_resonance *resonances;
  double *eigenvalues;
} dc_results;

typedef struct dualcell_simulation {
  dc_pool pool;
  dc_case c;
  dualcell_options options;
  dc_log log; // silent but on rank 0
  const dualcell_ranks *team;
  const dc_backend_type *type;
  const char *backend_name;
  dc_precision precision;
  int threads, device;

  dc_pool mesh_pool;  // other ranks than 0 free it once they step
  dc_mesh mesh;       // they keep the domain's two counts
  dc_locator locator; // built when first needed
  dc_basis basis;
  dc_instruments instruments;
  dc_layout layout;
  dc_exchange exchange;
  dc_backend *backend;
  int64_t scalar_dofs, vector_dofs;
  double memory; // bytes that all ranks need, about

  double dt_max, dt;
  int64_t steps, step;
  int capacity;                       // steps in a launch
  double *signals, *phases, *samples; // of one launch
  dc_evaluator *evaluators;           // [source]
  double *history;                    // [step][probe][3], on rank 0
  int64_t history_rows;               // for which there is room
  double norm, peak_norm;             // of the scalar's numbers
  bool downloaded;                    // the back end's state holds the present step, or soon will
  bool broken;                        // a step failed halfway

  dc_results results;
  char *summary;
} dc_simulation;

static inline bool dc_is_root(const dc_simulation *sim) {
  return sim->team->place.rank == 0;
}
static inline double dc_dofs(const dc_simulation *sim) {
  return (double)(sim->scalar_dofs + sim->vector_dofs);
}

// For tests. Zeros change nothing.
typedef struct {
  const dc_backend_type *backend; // in place of that of the options
  double dt_max;                  // in place of the search for it
} dc_overrides;

typedef struct {
  const dc_node *root;
  dc_scope functions;
  dc_bytes elements; // a program's own mesh, if any
  dc_overrides overrides;
} dc_description;

// `sim` is zeroed, and must be given to dc_simulation_free whatever happens. It ends at step 0.
bool dc_simulation_create(const dc_description *description, const dualcell_options *options,
                          dc_simulation *sim, dc_error *error);
void dc_simulation_free(dc_simulation *sim);

// Enough of a simulation for dc_stable_step: like `model`, but on another domain, which it borrows.
// `sim` must be given to dc_simulation_free whatever happens.
bool dc_simulation_on(const dc_simulation *model, dc_domain domain, dc_simulation *sim,
                      dc_error *error);

// Replaces the back end with a fresh one, for the plan's `dt`, `absorb` and `freeze_layers`.
bool dc_renew_backend(dc_simulation *sim, dc_error *error);

// Chooses the back end, device, threads and precision.
bool dc_choose_backend(dc_simulation *sim, const dc_backend_type *forced, dc_error *error);

// Finds dt_max unless it is set, then dt and the number of steps.
bool dc_choose_step(dc_simulation *sim, dc_error *error);

// The automatic step is at most this share of dt_max.
#define DC_STEP_SAFETY 0.98
#define DC_MAX_STEPS 1e12

// Leapfrog's limit, by Lanczos. `scale` is a rough guess at it.
bool dc_stable_step(dc_simulation *sim, double scale, bool without_layers, double *dt_max,
                    dc_error *error);

// The same from the part of the mesh that sets it; or 0, if no small part does.
bool dc_step_of_bottleneck(dc_simulation *sim, double scale, bool without_layers, double *dt_max,
                           dc_error *error);

// Puts the simulation at step 0 with the initial data and this dt.
bool dc_start(dc_simulation *sim, double dt, dc_error *error);

// Work for the host that can be done while a detached back end steps on. The simulation is still at
// the step where it stood, and its fields are downloaded.
typedef struct {
  bool (*work)(void *context, dc_error *error);
  void *context;
} dc_errand;

// Steps on to `target`; progress is reported against `last`. With DC_STOPPED it stops short, and
// can go on.
bool dc_advance(dc_simulation *sim, int64_t target, int64_t last, dc_errand errand,
                dc_error *error);

// Runs sweeps that need no signals, to their end.
bool dc_sweep_once(dc_simulation *sim, unsigned stages, dc_error *error);

// Reads the probes and begins the spectra, at step 0.
bool dc_record_start(dc_simulation *sim, dc_error *error);

// Updates `norm` and `peak_norm`, and fails if the scalar is not finite.
bool dc_take_norm(dc_simulation *sim, dc_error *error);

bool dc_reserve_history(dc_simulation *sim, int64_t last_step, dc_error *error);

// A source's signal for the sweep at `step`. The vector moves half a step after the scalar.
bool dc_signal(dc_simulation *sim, int source, int64_t step, double *value, double *time,
               dc_error *error);

bool dc_run(dc_simulation *sim, const char *folder, dualcell_start start, dc_error *error);
bool dc_bench(dc_simulation *sim, int steps, int repeat, dc_error *error);
bool dc_eigs(dc_simulation *sim, int count, double near, const char *folder, const char *matrices,
             dc_error *error);

#endif
