// Makes a simulation from a description, by today's defaults or by a checkpoint's choices.
#include "simulation.h"

#include "case/defaults.h"
#include "case/fingerprint.h"
#include "case/nudges.h"
#include "case/resolve.h"
#include "eigen_job.h"
#include "eigen_sizes.h"
#include "hash.h"
#include "ranks/launcher.h"
#include "restore.h"
#include "run.h"
#include "setup.h"
#include "solvers.h"
#include "sweep.h"

#include <string.h>

static void hash_text(uint64_t *hash, const char *text) {
  dc_hash_bytes(hash, text, text ? strlen(text) : 0);
}

// Aliases can make a small document stand for a huge tree, which is refused later.
static void hash_node(uint64_t *hash, const dc_node *node, int64_t *budget) {
  hash_text(hash, node->key);
  hash_text(hash, node->text);
  dc_hash_integer(hash, node->count);
  for (int k = 0; k < node->count && --*budget > 0; k++)
    hash_node(hash, &node->items[k], budget);
}

// Of all that the ranks must agree on.
static uint64_t key_of(const dc_description *description, const dualcell_options *options,
                       dc_settings settings) {
  uint64_t hash = 0;
  if (!options->ranks) return hash;
  hash_node(&hash, description->root, &(int64_t){DC_MAX_CASE_BYTES});
  dc_hash_bytes(&hash, description->elements.data, description->elements.size);
  hash_text(&hash, options->backend);
  dc_hash(&hash, (int64_t[]){settings.prefers_levels, settings.verify, settings.restart != NULL},
          3);
  return hash;
}

static bool read_case(const dc_description *description, dc_simulation *sim, dc_error *error) {
  dc_bytes given = description->elements;
  if (!dc_read_case(description->root, &description->functions, given.data != NULL, &sim->pool,
                    &sim->given, error))
    return false;
  sim->rack = dc_rack_of(&sim->given);
  if (sim->given.experiment.excitation_count)
    sim->excitation = sim->given.experiment.excitations[0];
  if (given.data) sim->elements = (dc_bytes){DC_NEW(&sim->pool, char, given.size + 1), given.size};
  if (!dc_pool_ok(&sim->pool, error)) return false;
  if (given.data) memcpy(sim->elements.data, given.data, given.size);
  return !dc_is_root(&sim->team) ||
         dc_fingerprint_case(description->root, &description->functions, given, &sim->given,
                             &sim->fingerprint, error);
}

static bool choose_hardware(dc_simulation *sim, dc_error *error) {
  const dualcell_options *options = &sim->options;
  dc_hardware_wish wish = {.backend = options->backend,
                           .instruction_set = options->instruction_set,
                           .threads = options->threads,
                           .device = options->device,
                           .depth = options->depth,
                           .precision = sim->c.model.precision,
                           .forced = sim->settings.backend};
  return dc_begin_choice(&sim->choice, &wish, &sim->team, &sim->log, &sim->hardware, error);
}

static bool take_cpu(dc_simulation *sim, dc_error *error) {
  dc_hardware_wish wish = {.threads = sim->options.threads, .precision = DC_DOUBLE};
  return dc_open_hardware(&wish, &sim->team, &sim->hardware, error) &&
         dc_take_cpu(&sim->hardware, sim->options.instruction_set, error);
}

// Leaves the simulation with its case alone.
static void take_down(dc_simulation *sim) {
  dc_end_choice(&sim->choice);
  dc_engine_close(&sim->engine);
  dc_signals_close(&sim->swept.signals);
  dc_pool_free(&sim->wiring.coupling_pool);
  sim->choice = (dc_choice){0};
  sim->engine = (dc_engine){0};
  sim->timing = (dc_timing){0};
  sim->wiring = (dc_wiring){0};
  sim->locator = (dc_locator){0};
  sim->eigen.bare = (dc_eigen_mesh){0};
  sim->rack = dc_rack_of(&sim->given);
  sim->has_no_engine = false;
}

// After another solver's problem, it shows only the warnings that are new.
static bool build_problem(dc_simulation *sim, const dc_solver *solver, dc_error *error) {
  dc_case *c = &sim->c;
  dc_log log = sim->log;
  int shown = sim->solver ? sim->warnings.count : DC_MAX_WARNINGS;
  if (sim->solver) {
    log.notice = NULL;
    sim->warnings.count = 0;
  }
  take_down(sim);
  sim->solver = solver;
  *c = sim->given;
  bool swept = c->model.demands.is_swept = solver == &dc_frequency_solver;
  if (swept) c->model.precision = DC_DOUBLE;
  bool ok = dc_resolve_materials(&c->model, &log, &sim->pool, error) &&
            dc_choose_defaults(c, &sim->pool, error);
  if (!dc_team_agree(&sim->team, ok, error)) return false;
  if (!(swept ? take_cpu : choose_hardware)(sim, error)) return false;
  if (!dc_problem_build(c, sim->elements, &sim->hardware, &log, sim->watch, &sim->mesh_pool,
                        &sim->problem, error))
    return false;
  for (int k = shown; k < sim->warnings.count; k++)
    dc_notice(&sim->log, "warning: %s", sim->warnings.texts[k]);
  sim->setup_warnings = sim->warnings;
  return true;
}

static bool build_for(dc_simulation *sim, const dc_solver *solver, dc_error *error) {
  return build_problem(sim, solver, error) && solver->start(sim, error);
}

// A simulation that may yet be stepped by hand gets an engine, and chooses when it is run.
static bool build_by_defaults(dc_simulation *sim, dc_error *error) {
  bool may_sweep, must_sweep = sim->given.time.solver == DC_FREQUENCY_SOLVER;
  if (!dc_may_sweep(sim, &may_sweep, error)) return false;
  if (must_sweep || (may_sweep && sim->settings.solves)) {
    if (!build_problem(sim, &dc_frequency_solver, error)) return false;
    if (must_sweep || dc_sweep_is_better(sim)) return dc_frequency_solver.start(sim, error);
  }
  return build_for(sim, &dc_time_solver, error);
}

static bool check_steps(const dc_case *c, dc_error *error) {
  if (c->model.physics->all_components)
    return dc_refuse(
        error,
        "%s: 'physics: maxwell' is not stepped in time%s. For a run in the plane, write "
        "'maxwell-hz' or 'maxwell-ez'",
        c->model.source,
        c->model.revolve.place ? " about an axis: use eigs for this body's resonances"
                               : ": use the command modes for this cross-section");
  return !c->model.revolve.place || c->model.degree != 0 ||
         dc_refuse(error, "%s: a run about an axis needs a degree of at least 1: raise it",
                   c->model.revolve.place);
}

// Eigenproblems are solved on the CPU, whatever the options say.
static bool build_without_engine(dc_simulation *sim, dc_error *error) {
  dc_case *c = &sim->c;
  *c = sim->given;
  c->model.precision = DC_DOUBLE;
  if (c->model.degree == DC_ANY_DEGREE && dc_has_eigen_sizes(c))
    c->model.degree = dc_eigen_degree(c);
  sim->has_no_engine = true;
  bool ok = dc_resolve_materials(&c->model, &sim->log, &sim->pool, error) &&
            dc_choose_defaults(c, &sim->pool, error);
  if (!dc_team_agree(&sim->team, ok, error)) return false;
  return take_cpu(sim, error) && dc_prepare_eigenproblem(sim, error);
}

// A null solver stands for the default one.
static bool rebuild(dc_simulation *sim, const dc_solver *solver, dc_error *error) {
  if (!check_steps(&sim->given, error)) return false;
  dc_phase before = dc_enter_phase(sim->watch, DC_SETTING_UP);
  bool ok = solver ? build_for(sim, solver, error) : build_by_defaults(sim, error);
  dc_enter_phase(sim->watch, before);
  sim->engine.broken = !ok;
  return ok;
}

bool dc_simulation_need_engine(dc_simulation *sim, dc_error *error) {
  if (!sim->has_no_engine && !dc_is_swept(sim)) return true;
  if (sim->given.time.solver == DC_FREQUENCY_SOLVER || sim->findings.ran)
    return dc_refuse(error,
                     "%s: this case is solved in the frequency domain, which has no steps and no "
                     "field in time: write 'solver: time'",
                     sim->given.time.solver_place);
  return rebuild(sim, &dc_time_solver, error);
}

bool dc_simulation_need_solver(dc_simulation *sim, dualcell_start start, dc_error *error) {
  bool may_sweep, has_chosen = sim->settings.solves || sim->engine.step || sim->findings.ran;
  if (!dc_check_nudged_run(&sim->given.nudges, error)) return false;
  sim->settings.solves = true;
  sim->settings.restarts |= start == DUALCELL_RESTART;
  if (!dc_may_sweep(sim, &may_sweep, error)) return false;
  if (sim->has_no_engine) return rebuild(sim, NULL, error);
  if (!may_sweep) return dc_simulation_need_engine(sim, error);
  if (has_chosen || dc_is_swept(sim) || !dc_sweep_is_better(sim)) return true;
  return rebuild(sim, &dc_frequency_solver, error);
}

static bool build(dc_simulation *sim, const char *restart, dc_error *error) {
  dc_checkpoint checkpoint = {0};
  if (sim->settings.modes_only || !check_steps(&sim->given, error))
    return build_without_engine(sim, error);
  bool may_sweep, ok = dc_may_sweep(sim, &may_sweep, error);
  ok = ok && (!restart || dc_open_checkpoint(&sim->team, restart, &checkpoint, error));
  if (checkpoint.header.format_version) sim->solver = &dc_time_solver;
  if (ok && checkpoint.header.format_version)
    ok = dc_restore_problem(sim, &checkpoint, restart, error) && choose_hardware(sim, error) &&
         dc_restore_engine(sim, &checkpoint, restart, error);
  else if (ok)
    ok = build_by_defaults(sim, error);
  dc_checkpoint_close(&checkpoint);
  return ok;
}

bool dc_simulation_create(const dc_description *description, const dualcell_options *options,
                          dc_settings settings, dc_simulation *sim, dc_error *error) {
  sim->watch = &sim->stopwatch;
  dc_enter_phase(sim->watch, DC_SETTING_UP);
  sim->options = *options;
  sim->settings = settings;
  sim->settings.restart = NULL;
  sim->settings.restarts = settings.restart != NULL;
  if (!dc_team_form(options->ranks, key_of(description, options, settings), &sim->team, error))
    return false;
  sim->log =
      (dc_log){dc_is_root(&sim->team) ? options->notice : NULL, options->user, &sim->warnings};
  bool ok = dc_team_agree(&sim->team, read_case(description, sim, error), error) &&
            build(sim, settings.restart, error);
  dc_enter_phase(sim->watch, DC_IDLE);
  return ok;
}
