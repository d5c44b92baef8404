// A case with every stage that has been made from it. Only the jobs and the public functions see
// this. Under MPI every rank makes the same calls, and a call that fails does so on all.
#ifndef DC_SIMULATION_H
#define DC_SIMULATION_H

#include "dualcell.h"
#include "eigen_mesh.h"
#include "engine/choice.h"
#include "engine/engine.h"
#include "engine/timing.h"
#include "findings.h"
#include "instruments/rack.h"
#include "results/eigenproblems.h"
#include "solve/frequency/sweep.h"
#include "stopwatch.h"

// What is asked for beyond dualcell_options.
typedef struct {
  bool prefers_levels; // if the case names neither a scheme nor a step
  bool verify;
  bool is_finer;                  // it is the second solution of `verify`
  bool modes_only;                // the engine is opened only when a call needs it
  bool solves;                    // the job is a run, so the solver is chosen at once
  bool restarts;                  // it has been given `restart`
  const char *restart;            // a folder whose checkpoint is to be gone on from; it is not kept
  const dc_backend_type *backend; // for tests: in place of that of the options
  double dt_max;                  // for tests: in place of the search for it
  double safety;                  // for tests: in place of that of the levels
  double longest_step;            // a bound on the automatic step
} dc_settings;

struct dualcell_simulation;

// What gives the instruments their readings: time steps, or the frequency domain.
typedef struct {
  const char *name;

  // From a discretised problem to one that is ready to run, with its instruments in place.
  bool (*start)(struct dualcell_simulation *sim, dc_error *error);

  // The `run` job. With a null folder it writes nothing.
  bool (*run)(struct dualcell_simulation *sim, const char *folder, dualcell_start start,
              dc_error *error);
} dc_solver;

typedef struct dualcell_simulation {
  dc_pool pool;
  dc_case given, c;            // as it was read, and with all that was left open chosen
  dc_bytes elements;           // a program's own mesh, if any
  uint64_t fingerprint;        // of what the user gave; rank 0 has it
  dc_checkpoint_header origin; // of the checkpoint that made the choices; zero if the defaults did
  dualcell_options options;
  dc_settings settings;
  dc_team team;
  dc_warnings warnings, setup_warnings; // all of them, and those of making the problem
  dc_log log;                           // silent but on rank 0
  dc_hardware hardware;
  dc_choice choice;               // of that
  dc_stopwatch stopwatch, *watch; // the second is the one that runs: a fork has its parent's

  dc_pool mesh_pool;  // other ranks than 0 free it once they step, unless a fork will need it
  dc_problem problem; // they keep the domain's two counts
  dc_locator locator; // built when first needed
  double memory;      // bytes that all ranks need, about
  dc_timing timing;
  int64_t most_steps;  // the timing's, before an open-ended run has ended
  int run, excitation; // its index in the job, and what it launches
  dc_rack rack;
  dc_wiring wiring;
  const dc_engine *lender; // of the plan, or null
  dc_engine engine;
  bool has_no_engine; // nor a solver or a wiring; its problem is the eigenproblem's
  const dc_solver *solver;

  struct {
    dc_monitors monitors;
    dc_signals signals;
    dc_chunk *fields; // null unless an instrument takes them
    dc_sweep_counts counts;
    double seconds; // as estimated, on one core
  } swept;          // in place of the timing and the engine

  struct {
    dc_eigen_mesh bare;  // empty until an eigenproblem needs it
    const double *axial; // see form.h
    dc_pool pool;
    dc_case c;          // with the degree that its solver has asked for
    dc_problem problem; // with what its solver has put around it
    dc_eigen_findings found;
  } eigen;

  dc_findings findings;
  dc_folder folder; // of the last job that wrote files
  dc_tree finer;    // the results of dc_verify, if any
  dc_tree results;  // as last asked for
  char *summary;
} dc_simulation;

typedef struct {
  const dc_node *root;
  dc_scope functions;
  dc_bytes elements;
} dc_description;

// `sim` is zeroed, and must be given to dc_simulation_free whatever happens. It ends at step 0.
bool dc_simulation_create(const dc_description *description, const dualcell_options *options,
                          dc_settings settings, dc_simulation *sim, dc_error *error);
void dc_simulation_free(dc_simulation *sim);

// Whether it has no steps, being made for the frequency domain.
static inline bool dc_is_swept(const dc_simulation *sim) {
  return sim->problem.demands.is_swept;
}

// Chooses the solver for a run, unless that has been done, and sets the simulation up for it.
bool dc_simulation_need_solver(dc_simulation *sim, dualcell_start start, dc_error *error);

// Opens the engine of one that has none, or refuses a case that time steps cannot treat.
bool dc_simulation_need_engine(dc_simulation *sim, dc_error *error);

// From a problem to an engine at step 0 are these three steps. The timing may also come from
// elsewhere.
bool dc_simulation_equip(dc_simulation *sim, dc_error *error);
bool dc_simulation_choose_timing(dc_simulation *sim, bool levelled, dc_error *error);
bool dc_simulation_start(dc_simulation *sim, dc_error *error);

// What the instruments are given of the run so far.
dc_readings dc_readings_of(dc_simulation *sim, dc_error *error);

// Like dc_advance, and says what may have made the field overflow.
bool dc_simulation_advance(dc_simulation *sim, int64_t target, int64_t last, dc_side_job job,
                           dc_error *error);

// Begins a job's list of files, with this folder locked if it exists.
bool dc_simulation_use_folder(dc_simulation *sim, const char *path, dc_error *error);

#define DC_RUN_SUMMARY "summary.json"

// Makes that folder, and sets aside the results that this job outdates. `summary` is the name of
// the job's own.
bool dc_simulation_begin_files(dc_simulation *sim, const char *summary, dc_error *error);

#endif
