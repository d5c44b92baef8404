// The public functions on simulations.
#include "analysis/measure.h"

#include "engine/view.h"
#include "guard.h"
#include "instruments/fluxes/fluxes.h"
#include "instruments/maps/maps.h"
#include "jobs/bands.h"
#include "jobs/bench.h"
#include "jobs/eigen_job.h"
#include "jobs/eigs.h"
#include "jobs/modes.h"
#include "jobs/report.h"
#include "jobs/run.h"

#include "output/scene.h"
#include "output/sketch.h"
#include "output/summary.h"

#include <stdlib.h>
#include <string.h>

dualcell_status dc_create_with(dc_settings settings, const dualcell_case *description,
                               const dualcell_options *options, dualcell_simulation **result,
                               dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  if (!DC_GIVEN(&g, description) || !DC_GIVEN(&g, result)) return dc_leave(&g, false, error);
  dc_description whole = {&description->root, description->functions, description->elements};
  *result = calloc(1, sizeof **result);
  bool ok = *result && dc_simulation_create(&whole, options ? options : &(dualcell_options){0},
                                            settings, *result, &g.error);
  if (!ok) {
    dualcell_free(*result);
    *result = NULL;
  }
  return dc_leave(&g, ok, error);
}

dualcell_status dualcell_create(const dualcell_case *description, const dualcell_options *options,
                                dualcell_simulation **result, dualcell_error *error) {
  return dualcell_open(description, options, NULL, result, error);
}

static void set_purpose(const char *purpose, dc_settings *settings) {
  settings->modes_only = !strcmp(purpose, "modes");
  settings->solves = !strcmp(purpose, "solve");
}

static bool read_setting(const char *text, dc_settings *settings, dc_error *error) {
  static const char restart[] = "restart=";
  if (!strcmp(text, "scheme=auto") || !strcmp(text, "scheme=plain"))
    settings->prefers_levels = !strcmp(text, "scheme=auto");
  else if (!strcmp(text, "verify=true") || !strcmp(text, "verify=false"))
    settings->verify = !strcmp(text, "verify=true");
  else if (!strcmp(text, "purpose=run") || !strcmp(text, "purpose=solve") ||
           !strcmp(text, "purpose=modes"))
    set_purpose(strchr(text, '=') + 1, settings);
  else if (!strncmp(text, restart, strlen(restart)))
    settings->restart = text + strlen(restart);
  else
    return dc_refuse(error,
                     "unknown setting '%.200s': dualcell %s has scheme=auto|plain, "
                     "verify=true|false, purpose=run|solve|modes and restart=FOLDER",
                     text, dualcell_version());
  return true;
}

dualcell_status dualcell_open(const dualcell_case *description, const dualcell_options *options,
                              const char *const *settings, dualcell_simulation **result,
                              dualcell_error *error) {
  dc_guard g;
  dc_settings read = {.prefers_levels = true};
  dc_enter(&g);
  bool ok = DC_GIVEN(&g, result);
  if (ok) *result = NULL;
  for (; ok && settings && *settings; settings++)
    ok = read_setting(*settings, &read, &g.error);
  dualcell_status status = dc_leave(&g, ok, error);
  return ok ? dc_create_with(read, description, options, result, error) : status;
}

void dualcell_free(dualcell_simulation *simulation) {
  if (simulation) dc_simulation_free(simulation);
  free(simulation);
}

dualcell_info dualcell_get_info(const dualcell_simulation *s) {
  return s ? (dualcell_info){dc_solved_domain(&s->problem)->inner_count,
                             s->problem.scalar_dofs,
                             s->problem.vector_dofs,
                             s->timing.dt_max,
                             s->timing.dt,
                             s->engine.step,
                             s->timing.steps}
           : (dualcell_info){0};
}

static bool enter_whole(dc_guard *g, const dualcell_simulation *simulation) {
  dc_enter(g);
  if (!simulation) return dc_refuse(&g->error, "the simulation is null");
  return !simulation->engine.broken ||
         dc_fail(&g->error,
                 "an earlier call left this simulation's fields unusable: create another");
}

static bool enter_usable(dc_guard *g, dualcell_simulation *simulation) {
  return enter_whole(g, simulation) && dc_simulation_need_engine(simulation, &g->error);
}

// For a call that needs no steps once a run has given its results.
static bool enter_readable(dc_guard *g, dualcell_simulation *simulation) {
  if (!enter_whole(g, simulation)) return false;
  return dc_is_swept(simulation) || dc_simulation_need_engine(simulation, &g->error);
}

static bool solve(dc_simulation *sim, const char *folder, dualcell_start start, dc_error *error) {
  return dc_simulation_need_solver(sim, start, error) &&
         sim->solver->run(sim, folder, start, error);
}

dualcell_status dualcell_step(dualcell_simulation *simulation, int64_t count,
                              dualcell_error *error) {
  dc_guard g;
  bool ok = enter_usable(&g, simulation) &&
            ((count >= 0 && count < INT64_MAX / 4) ||
             dc_refuse(&g.error, "%lld is not a possible number of steps", (long long)count));
  int64_t target = ok ? simulation->engine.step + count : 0;
  return dc_leave(
      &g, ok && dc_simulation_advance(simulation, target, target, (dc_side_job){0}, &g.error),
      error);
}

static bool sample(dc_simulation *sim, int part, size_t count, const double *points, double *values,
                   dc_error *error) {
  dc_view view = {0};
  bool ok = !dc_is_root(&sim->team) || sim->locator.order ||
            dc_locator_build(&sim->problem.mesh.domain, &sim->mesh_pool, &sim->locator, error);
  ok = dc_team_agree(&sim->team, ok, error) && dc_view_open(&sim->engine, 0, true, &view, error) &&
       dc_measure_points(&sim->problem, &view, &sim->locator, part, count, points, values, error);
  dc_view_close(&view);
  return ok;
}

dualcell_status dualcell_sample(dualcell_simulation *simulation, size_t count, const double *points,
                                double *values, dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g,
                  enter_usable(&g, simulation) && DC_GIVEN(&g, points) && DC_GIVEN(&g, values) &&
                      sample(simulation, 0, count, points, values, &g.error),
                  error);
}

dualcell_status dualcell_sample_imaginary(dualcell_simulation *simulation, size_t count,
                                          const double *points, double *values,
                                          dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g,
                  enter_usable(&g, simulation) && DC_GIVEN(&g, points) && DC_GIVEN(&g, values) &&
                      sample(simulation, 1, count, points, values, &g.error),
                  error);
}

dualcell_status dualcell_probe(dualcell_simulation *simulation, const char *name, double *values,
                               dualcell_error *error) {
  dc_guard g;
  if (!enter_usable(&g, simulation) || !DC_GIVEN(&g, name) || !DC_GIVEN(&g, values))
    return dc_leave(&g, false, error);
  const dc_case *c = &simulation->c;
  int probe = dc_find_name(name, c->experiment.probes, c->experiment.probe_count,
                           sizeof *c->experiment.probes);
  const dc_engine *e = &simulation->engine;
  int count = c->model.physics->component_count;
  for (int64_t k = 0; probe >= 0 && dc_is_root(&simulation->team) && k < count * (e->step + 1); k++)
    values[k] = dc_probe_value(&e->monitors, k / count,
                               dc_component_count(&simulation->problem) * probe + (int)(k % count));
  return dc_leave(&g, probe >= 0 || dc_refuse(&g.error, "the case has no probe '%s'", name), error);
}

dualcell_status dualcell_energy(dualcell_simulation *simulation, double *energy,
                                dualcell_error *error) {
  dc_guard g;
  if (!enter_usable(&g, simulation) || !DC_GIVEN(&g, energy)) return dc_leave(&g, false, error);
  dc_energy parts;
  bool ok = dc_take_energy(&simulation->engine, &parts, &g.error);
  *energy = parts.total;
  return dc_leave(&g, ok, error);
}

dualcell_status dualcell_flux(dualcell_simulation *simulation, const char *name,
                              dualcell_spectrum *spectrum, dualcell_error *error) {
  dc_guard g;
  if (!enter_readable(&g, simulation) || !DC_GIVEN(&g, name) || !DC_GIVEN(&g, spectrum))
    return dc_leave(&g, false, error);
  dc_mount mount = dc_mount_of(&simulation->rack, &dc_flux_instrument);
  const dc_fluxes *all = mount.keys;
  int k = all ? dc_find_name(name, all->items, all->count, sizeof *all->items) : -1;
  if (k < 0) return dc_leave(&g, dc_refuse(&g.error, "the case has no flux '%s'", name), error);
  const dc_flux *flux = &all->items[k];
  const double *powers;
  dc_readings readings = dc_readings_of(simulation, &g.error);
  bool ok = dc_flux_powers(mount, dc_is_root(&simulation->team) ? &readings : NULL, &powers);
  *spectrum = (dualcell_spectrum){(size_t)flux->count, all->frequencies + flux->first,
                                  powers + flux->first};
  return dc_leave(&g, dc_team_agree(&simulation->team, ok, &g.error), error);
}

dualcell_status dualcell_run(dualcell_simulation *simulation, const char *folder,
                             dualcell_start start, dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g,
                  enter_whole(&g, simulation) && DC_GIVEN(&g, folder) &&
                      solve(simulation, folder, start, &g.error),
                  error);
}

dualcell_status dualcell_solve(dualcell_simulation *simulation, dualcell_error *error) {
  dc_guard g;
  return dc_leave(
      &g, enter_whole(&g, simulation) && solve(simulation, NULL, DUALCELL_START, &g.error), error);
}

dualcell_status dualcell_write(dualcell_simulation *simulation, const char *folder,
                               dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g,
                  enter_readable(&g, simulation) && DC_GIVEN(&g, folder) &&
                      dc_write_run(simulation, folder, &g.error),
                  error);
}

dualcell_status dualcell_results(dualcell_simulation *simulation, const dualcell_value **result,
                                 dualcell_error *error) {
  dc_guard g;
  if (!enter_whole(&g, simulation) || !DC_GIVEN(&g, result)) return dc_leave(&g, false, error);
  bool ok = dc_report(simulation, DC_ALL_RESULTS, &g.error);
  dc_value_prune(&simulation->results.root, DC_FOR_PROGRAMS);
  *result = ok ? &simulation->results.root : NULL;
  return dc_leave(&g, ok, error);
}

dualcell_status dualcell_bench(dualcell_simulation *simulation, int steps, int repeat,
                               double *dofs_per_second, dualcell_error *error) {
  dc_guard g;
  bool ok = enter_usable(&g, simulation) && dc_bench(simulation, steps, repeat, &g.error);
  if (ok && dofs_per_second) *dofs_per_second = simulation->findings.dofs_per_second;
  return dc_leave(&g, ok, error);
}

dualcell_status dualcell_eigs(dualcell_simulation *simulation, int count, double near,
                              double *eigenvalues, const char *folder, const char *matrices,
                              dualcell_error *error) {
  dc_guard g;
  bool ok =
      enter_whole(&g, simulation) && dc_eigs(simulation, count, near, folder, matrices, &g.error);
  for (int k = 0; ok && eigenvalues && k < count; k++) {
    const dc_eigen_findings *found = &simulation->eigen.found;
    eigenvalues[k] = k < found->count ? found->eigenvalues[k] : (double)NAN;
  }
  return dc_leave(&g, ok, error);
}

dualcell_status dualcell_modes(dualcell_simulation *simulation, const char *folder,
                               dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g, enter_whole(&g, simulation) && dc_modes_job(simulation, folder, &g.error),
                  error);
}

dualcell_status dualcell_sample_mode(dualcell_simulation *simulation, int mode, size_t count,
                                     const double *points, double *values, dualcell_error *error) {
  dc_guard g;
  bool ok = enter_whole(&g, simulation) && DC_GIVEN(&g, points) && DC_GIVEN(&g, values);
  return dc_leave(&g, ok && dc_sample_mode(simulation, mode, count, points, values, &g.error),
                  error);
}

static bool sample_maps(dc_simulation *sim, size_t count, const double *points, double *values,
                        dc_error *error) {
  const dc_domain *domain = &sim->problem.mesh.domain;
  const dc_chunk *maps = dc_maps_of(dc_mount_of(&sim->rack, &dc_map_instrument));
  if (!dc_is_root(&sim->team)) return true;
  if (!maps) return dc_refuse(error, "there are no maps yet: give the case 'maps', and run it");
  if (!sim->locator.order && !dc_locator_build(domain, &sim->mesh_pool, &sim->locator, error))
    return false;
  dc_measure_chunks(&sim->problem, &sim->locator, sim->c.experiment.whole_field.count, maps, count,
                    points, values);
  return true;
}

dualcell_status dualcell_sample_maps(dualcell_simulation *simulation, size_t count,
                                     const double *points, double *values, dualcell_error *error) {
  dc_guard g;
  bool ok = enter_whole(&g, simulation) && DC_GIVEN(&g, points) && DC_GIVEN(&g, values);
  return dc_leave(&g, ok && sample_maps(simulation, count, points, values, &g.error), error);
}

dualcell_status dualcell_layout(dualcell_simulation *s, const dualcell_value **result,
                                dualcell_error *error) {
  dc_guard g;
  if (!enter_whole(&g, s) || !DC_GIVEN(&g, result)) return dc_leave(&g, false, error);
  dc_tree_clear(&s->results);
  dc_scene scene;
  bool root = dc_is_root(&s->team);
  bool ok = !root || dc_draw_scene(&s->rack, &s->problem, &s->results.pool, &scene, &g.error);
  if (ok && root) dc_report_scene(&scene, &s->results);
  ok = ok && dc_pool_ok(&s->results.pool, &g.error);
  *result = ok ? &s->results.root : NULL;
  return dc_leave(&g, ok, error);
}

static bool draw(dc_simulation *sim, dc_error *error) {
  dc_pool pool = {0};
  dc_scene scene;
  bool ok = dc_folder_make(&sim->folder, error);
  ok = ok && dc_draw_scene(&sim->rack, &sim->problem, &pool, &scene, error);
  ok = ok && dc_write_layout(&scene, &sim->folder, error);
  dc_pool_free(&pool);
  return ok;
}

dualcell_status dualcell_draw(dualcell_simulation *s, const char *folder, dualcell_error *error) {
  dc_guard g;
  if (!enter_whole(&g, s) || !DC_GIVEN(&g, folder) ||
      !dc_simulation_use_folder(s, folder, &g.error))
    return dc_leave(&g, false, error);
  bool ok = !dc_is_root(&s->team) || draw(s, &g.error);
  dc_folder_unlock(&s->folder);
  return dc_leave(&g, dc_team_agree(&s->team, ok, &g.error), error);
}

dualcell_status dualcell_bands(dualcell_simulation *simulation, const char *folder,
                               dualcell_error *error) {
  dc_guard g;
  return dc_leave(&g, enter_whole(&g, simulation) && dc_bands_job(simulation, folder, &g.error),
                  error);
}

const char *dualcell_summary(dualcell_simulation *simulation, bool json) {
  if (!simulation) return NULL;
  dc_guard g;
  dc_enter(&g);
  free(simulation->summary);
  simulation->summary = NULL;
  size_t size;
  FILE *out = dc_report(simulation, DC_SUMMARY, &g.error)
                  ? open_memstream(&simulation->summary, &size)
                  : NULL;
  if (out && dc_is_root(&simulation->team)) dc_print_summary(&simulation->results.root, json, out);
  return dc_leave(&g, out && !fclose(out), NULL) == DUALCELL_OK ? simulation->summary : NULL;
}
