#include "simulation.h"

#include "analysis/doubts.h"
#include "analysis/resolution.h"
#include "engine/start.h"
#include "memory.h"
#include "output/ledger.h"
#include "plan/images.h"
#include "ranks/launcher.h"
#include "system.h"

#include <stdlib.h>

// A launch that the mirrors rule out must not be refused only after the runs before it.
static bool try_later_launches(dc_simulation *sim, dc_error *error) {
  const dc_experiment *x = &sim->c.experiment;
  bool ok = true;
  for (int k = 1; ok && k < x->excitation_count; k++) {
    dc_pool pool = {0};
    dc_wiring wiring = {0};
    dc_rack rack = dc_rack_of(&sim->c);
    rack.first = &sim->rack;
    ok = dc_place_instruments(&rack, &sim->problem, x->excitations[k], &(dc_log){0}, &pool, &wiring,
                              error);
    dc_pool_free(&wiring.coupling_pool);
    dc_pool_free(&pool);
  }
  return ok;
}

bool dc_simulation_equip(dc_simulation *sim, dc_error *error) {
  if (!dc_check_memory(&sim->c, &sim->problem, &sim->hardware, &sim->memory, error)) return false;
  sim->problem.threads = sim->hardware.threads;
  dc_pose_run(&sim->rack, sim->excitation, &sim->problem);
  bool ok = dc_place_instruments(&sim->rack, &sim->problem, sim->excitation, &sim->log, &sim->pool,
                                 &sim->wiring, error);
  if (ok && sim->problem.mirrors.place && !sim->rack.first) ok = try_later_launches(sim, error);
  if (!dc_team_agree(&sim->team, ok, error)) return false;
  if (!sim->options.threads)
    dc_fit_threads(&sim->hardware, dc_dofs(&sim->problem) / sim->team.place.size);
  if (sim->options.pin_threads && !sim->team.module) {
    dc_pin_threads(sim->hardware.threads);
    sim->hardware.gives_way = false; // a thread that is made anew would share the first one's core
  }
  return dc_settle_choice(&sim->choice, &sim->problem, NULL, &sim->log, &sim->hardware, error);
}

bool dc_simulation_choose_timing(dc_simulation *sim, bool levelled, dc_error *error) {
  const dc_problem part = dc_solved_part(&sim->problem);
  dc_timing_wish wish = {.problem = &part,
                         .hardware = &sim->hardware,
                         .log = &sim->log,
                         .lag = sim->wiring.lag,
                         .levelled = levelled,
                         .dt_max = sim->settings.dt_max,
                         .longest = sim->settings.longest_step,
                         .safety = sim->settings.safety};
  return dc_choose_timing(&wish, &sim->mesh_pool, &sim->timing, error);
}

bool dc_simulation_start(dc_simulation *sim, dc_error *error) {
  dc_engine *e = &sim->engine;
  bool open_ended = sim->c.time.open_ended;
  const dc_problem part = dc_solved_part(&sim->problem);
  if (!dc_settle_choice(&sim->choice, &part, &sim->timing, &sim->log, &sim->hardware, error))
    return false;
  if (dc_is_root(&sim->team)) dc_check_resolution(&part, &sim->wiring, &sim->timing, &sim->log);
  sim->most_steps = sim->timing.steps;
  if (!dc_team_agree(&sim->team,
                     dc_set_paces(&sim->problem, sim->timing.paces, &sim->mesh_pool, error), error))
    return false;
  if (sim->timing.paces &&
      !dc_check_memory(&sim->c, &sim->problem, &sim->hardware, &sim->memory, error))
    return false;
  bool ok = dc_engine_open(e, &sim->problem, &sim->hardware, &sim->wiring, sim->timing.dt,
                           open_ended ? dc_sampling_stride(&sim->timing) : 1, sim->lender, error);
  dc_pool_free(&sim->wiring.coupling_pool);
  e->progress = sim->options.progress;
  e->user = sim->options.user;
  ok = ok && dc_start(e, open_ended ? 0 : sim->timing.steps, error);
  e->broken = !ok;
  return ok;
}

void dc_simulation_free(dc_simulation *sim) {
  dc_end_choice(&sim->choice);
  dc_engine_close(&sim->engine);
  dc_signals_close(&sim->swept.signals);
  dc_team_dissolve(&sim->team);
  free(sim->summary);
  dc_pool_free(&sim->results.pool);
  dc_pool_free(&sim->finer.pool);
  dc_pool_free(&sim->folder.pool);
  dc_pool_free(&sim->wiring.coupling_pool);
  dc_pool_free(&sim->eigen.found.pool);
  dc_pool_free(&sim->eigen.pool);
  dc_pool_free(&sim->mesh_pool);
  dc_pool_free(&sim->pool);
}

dc_readings dc_readings_of(dc_simulation *sim, dc_error *error) {
  return (dc_readings){.problem = &sim->problem,
                       .monitors = dc_is_swept(sim) ? &sim->swept.monitors : &sim->engine.monitors,
                       .signals = dc_is_swept(sim) ? &sim->swept.signals : &sim->engine.signals,
                       .recurrence = &sim->findings.recurrence,
                       .run = sim->run,
                       .concluded = sim->findings.concluded,
                       .log = &sim->log,
                       .pool = &sim->pool,
                       .error = error};
}

bool dc_simulation_advance(dc_simulation *sim, int64_t target, int64_t last, dc_side_job job,
                           dc_error *error) {
  dc_domain *domain = &sim->problem.mesh.domain;
  bool forks = sim->c.experiment.excitation_count || sim->c.experiment.whole_field.count ||
               sim->settings.verify;
  bool has_pml = dc_has_pml(domain);
  if (!dc_is_root(&sim->team) && !forks && !domain->layers && !sim->problem.mirrors.place) {
    dc_pool_free(&sim->mesh_pool);
    sim->problem.mesh =
        (dc_mesh){.domain = {.count = domain->count, .inner_count = domain->inner_count}};
    sim->engine.part.mesh = sim->problem.mesh;
    sim->timing.paces = NULL;
  }
  dc_phase before = dc_enter_phase(sim->watch, DC_SOLVING);
  bool ok = dc_advance(&sim->engine, target, last, job, error);
  dc_enter_phase(sim->watch, before);
  if (ok || !sim->engine.overflowed) return ok;
  if (!sim->engine.levelled && sim->timing.dt > sim->timing.dt_max)
    dc_error_set(error, DC_FAILED, "%s: the step is above dt_max", error->message);
  else if (has_pml)
    dc_error_set(error, DC_FAILED,
                 "%s: either the initial data or a source is too large for the precision, "
                 "or " DC_LAYERS_GAIN,
                 error->message);
  else
    dc_error_set(error, DC_FAILED,
                 "%s: the initial data or a source is too large for the precision", error->message);
  return false;
}

bool dc_simulation_use_folder(dc_simulation *sim, const char *path, dc_error *error) {
  dc_pool_free(&sim->folder.pool);
  sim->folder = (dc_folder){0};
  sim->folder.path = dc_pool_print(&sim->folder.pool, "%s", path);
  return dc_team_agree(&sim->team,
                       dc_pool_ok(&sim->folder.pool, error) &&
                           (!dc_is_root(&sim->team) || dc_folder_lock(&sim->folder, error)),
                       error);
}

bool dc_simulation_begin_files(dc_simulation *sim, const char *summary, dc_error *error) {
  bool ok = !dc_is_root(&sim->team) ||
            (dc_folder_make(&sim->folder, error) && dc_ledger_begin(&sim->folder, summary, error));
  return dc_team_agree(&sim->team, ok, error);
}
