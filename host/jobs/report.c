#include "report.h"

#include "forecast.h"
#include "output/ledger.h"
#include "output/summary.h"
#include "results/compare.h"

#include <math.h>
#include <string.h>

static void add_layers(const dc_layers *layers, dc_tree *t) {
  int count = layers->inner[1] - layers->inner[0];
  dc_add_integer(t, &t->root, "z_degree", layers->degree);
  dc_add_integer(t, &t->root, "z_layers", count);
  dc_add_integer(t, &t->root, "z_layers_of_pml", layers->count - count);
  dc_add_numbers(t, &t->root, "heights", layers->heights + layers->inner[0], count + 1)->audience =
      DC_NOT_FOR_PEOPLE;
}

static void add_problem(const dc_simulation *sim, dc_tree *t) {
  const dc_domain *domain = dc_solved_domain(&sim->problem);
  const dc_hardware *h = &sim->hardware;
  dc_add_text(t, &t->root, "physics", dc_physics_name(sim->c.model.physics));
  dc_add_integer(t, &t->root, "triangles", domain->inner_count);
  dc_add_integer(t, &t->root, "layer_triangles", domain->count - domain->inner_count);
  dc_add_integer(t, &t->root, "degree", sim->c.model.degree);
  if (domain->layers) add_layers(domain->layers, t);
  dc_value *dofs = dc_add_map(t, &t->root, "dofs");
  dc_add_integer(t, dofs, "scalar", sim->problem.scalar_dofs);
  dc_add_integer(t, dofs, "vector", sim->problem.vector_dofs);
  dc_add_text(t, &t->root, "backend", h->name);
  if (!strcmp(h->name, "cpu")) dc_add_text(t, &t->root, "instruction_set", h->type->name);
  dc_add_integer(t, &t->root, "threads", h->threads);
  dc_add_integer(t, &t->root, "ranks", sim->team.place.size);
  dc_add_text(t, &t->root, "precision", h->precision == DC_DOUBLE ? "double" : "single");
  if (sim->has_no_engine) return;
  dc_add_text(t, &t->root, "solver", sim->solver->name);
  if (!dc_is_swept(sim)) dc_add_number(t, &t->root, "dt_max", sim->timing.dt_max);
}

// Of an average triangle.
static double sweeps_in_a_step(const dc_domain *domain) {
  double sweeps = 0;
  for (int32_t k = 0; k < domain->count; k++)
    sweeps += 1 << dc_level_of(domain, k);
  return sweeps / domain->count;
}

static void add_steps(const dc_simulation *sim, int64_t steps, dc_tree *t) {
  dc_add_text(t, &t->root, "scheme", sim->engine.levelled ? "auto" : "plain");
  if (steps == 0) return;
  dc_add_number(t, &t->root, "dt", sim->timing.dt);
  if (!sim->c.time.open_ended || sim->findings.ran || sim->findings.bench_steps)
    dc_add_integer(t, &t->root, "steps", steps);
}

static void add_speed(const dc_simulation *sim, int64_t steps, dc_tree *t) {
  add_steps(sim, steps, t);
  dc_add_number(t, &t->root, "dofs_per_second", sim->findings.dofs_per_second);
  dc_add_number(t, &t->root, "updates_per_second",
                sim->findings.dofs_per_second * sweeps_in_a_step(dc_solved_domain(&sim->problem)));
}

static void add_levels(const dc_simulation *sim, dc_tree *t) {
  const dc_domain *domain = dc_solved_domain(&sim->problem);
  int64_t counts[DC_MAX_LEVEL + 1] = {0};
  for (int32_t k = 0; k < domain->count; k++)
    counts[dc_level_of(domain, k)]++;
  dc_value *levels = dc_add_list(t, &t->root, "levels");
  for (int level = 0; level <= DC_MAX_LEVEL; level++) {
    if (counts[level] == 0) continue;
    dc_value *row = dc_add_map(t, levels, NULL);
    dc_add_integer(t, row, "level", level);
    dc_add_integer(t, row, "triangles", counts[level]);
    dc_add_integer(t, row, "sweeps", 1 << level);
  }
  if (sim->timing.steps && !sim->c.time.open_ended)
    dc_add_number(t, &t->root, "updates",
                  dc_dofs(&sim->problem) * sweeps_in_a_step(domain) * (double)sim->timing.steps);
}

static void add_info(const dc_simulation *sim, dc_tree *t) {
  const dc_mesh *mesh = &sim->problem.mesh;
  if (!sim->has_no_engine && !dc_is_swept(sim)) {
    add_steps(sim, sim->timing.steps, t);
    add_levels(sim, t);
    double seconds = dc_forecast_seconds(sim);
    if (seconds > 0) dc_add_number(t, &t->root, "estimated_seconds", seconds);
  }
  if (!sim->has_no_engine) dc_add_integer(t, &t->root, "memory_bytes", llround(sim->memory));
  dc_value *groups = dc_add_list(t, &t->root, "groups");
  for (int k = 0; k < mesh->group_count; k++) {
    const dc_group *group = &mesh->groups[k];
    dc_value *row = dc_add_map(t, groups, NULL);
    if (*group->name) dc_add_text(t, row, "name", group->name);
    dc_add_integer(t, row, "number", group->number);
    dc_add_integer(t, row, group->dimension == 2 ? "triangles" : "edges", group->count);
  }
}

static void add_resonances(const dc_resonances *found, bool doubtful, dc_tree *t) {
  dc_value *list = dc_add_list(t, &t->root, doubtful ? "doubtful_resonances" : "resonances");
  for (int k = 0; k < found->count; k++) {
    const dc_resonance *r = &found->items[k];
    if (r->doubtful != doubtful) continue;
    dc_value *row = dc_add_map(t, list, NULL);
    dc_add_number(t, row, "frequency", r->frequency);
    dc_add_number(t, row, "q", r->q);
    dc_add_number(t, row, "amplitude", r->amplitude);
    dc_add_number(t, row, "error", r->error);
    dc_add_number(t, row, "q_error", r->q_error);
  }
  if (doubtful && list->count == 0) list->audience = DC_NOT_FOR_PEOPLE;
}

static void add_status(const dc_findings *f, dc_tree *t) {
  dc_add_text(t, &t->root, "status",
              f->running                ? "running"
              : f->status == DC_OK      ? "done"
              : f->status == DC_STOPPED ? "stopped"
                                        : "failed");
}

static void add_sweep(const dc_simulation *sim, dc_tree *t) {
  dc_add_integer(t, &t->root, "factorisations", sim->swept.counts.factorisations);
  dc_add_integer(t, &t->root, "solves", sim->swept.counts.solves);
  add_status(&sim->findings, t);
}

static void add_run(const dc_simulation *sim, dc_tree *t) {
  const dc_findings *f = &sim->findings;
  add_speed(sim, sim->timing.steps, t);
  dc_add_integer(t, &t->root, "first_step", f->first_step);
  add_status(f, t);
  dc_add_number(t, &t->root, "time", (double)sim->engine.step * sim->timing.dt);
  if (!f->concluded) return;
  dc_value *energy = dc_add_map(t, &t->root, "energy");
  dc_add_number(t, energy, "initial", f->initial_energy);
  dc_add_number(t, energy, "final", f->final_energy.total);

  dc_value *errors = dc_any_formula(sim->c.exact) ? dc_add_map(t, &t->root, "error") : NULL;
  for (int k = 0; k < DC_MAX_COMPONENTS; k++)
    if (sim->c.exact[k].text)
      dc_add_number(t, errors, sim->c.model.physics->components[k], f->error[k]);
  for (int doubtful = 0; sim->c.experiment.resonances.place && doubtful < 2; doubtful++)
    add_resonances(&f->resonances, doubtful, t);
}

static void add_units(const dc_frequency_band *band, dc_tree *t) {
  if (band->hertz > 0)
    dc_add_number(t, &t->root, "hertz", band->hertz)->audience = DC_NOT_FOR_PEOPLE;
  if (band->unit)
    dc_add_text(t, &t->root, "frequency_unit", band->unit)->audience = DC_NOT_FOR_PEOPLE;
}

// To the microsecond.
static void add_seconds(const dc_stopwatch *watch, dc_tree *t) {
  static const char *const names[DC_PHASES] = {[DC_MESHING] = "mesh",
                                               [DC_SETTING_UP] = "setup",
                                               [DC_SOLVING] = "solve",
                                               [DC_ANALYSING] = "analysis",
                                               [DC_WRITING] = "output"};
  dc_value *seconds = dc_add_map(t, &t->root, "seconds");
  double total = 0;
  for (int phase = DC_MESHING; phase < DC_PHASES; phase++) {
    double microseconds = round(1e6 * watch->seconds[phase]);
    dc_add_number(t, seconds, names[phase], microseconds / 1e6);
    total += microseconds;
  }
  dc_add_number(t, seconds, "total", total / 1e6);
}

// A person has seen the warnings as they came, and can see the files.
static void add_notes(const dc_simulation *sim, dc_tree *t) {
  dc_value *warnings = dc_add_list(t, &t->root, "warnings");
  warnings->audience = DC_NOT_FOR_PEOPLE;
  for (int k = 0; k < sim->warnings.count; k++)
    dc_add_text(t, warnings, NULL, sim->warnings.texts[k]);
  if (!sim->folder.count) return;
  dc_value *files = dc_add_list(t, &t->root, "files");
  files->audience = DC_NOT_FOR_PEOPLE;
  for (int k = 0; k < sim->folder.count; k++)
    dc_add_text(t, files, NULL, sim->folder.names[k]);
}

bool dc_report(dc_simulation *sim, dc_detail detail, dc_error *error) {
  const dc_findings *f = &sim->findings;
  dc_tree *t = &sim->results;
  dc_tree_clear(t);
  if (!dc_is_root(&sim->team)) return true;
  add_problem(sim, t);
  add_units(&sim->c.model.band, t);
  if (f->ran) {
    (dc_is_swept(sim) ? add_sweep : add_run)(sim, t);
  } else if (f->bench_steps) {
    add_speed(sim, f->bench_steps, t);
    dc_add_number(t, &t->root, "setup_seconds",
                  sim->watch->seconds[DC_MESHING] + sim->watch->seconds[DC_SETTING_UP]);
  } else if (!sim->eigen.found.kind) {
    add_info(sim, t);
  }
  dc_readings readings = dc_readings_of(sim, error);
  if (!sim->has_no_engine && !dc_report_instruments(&sim->rack, &readings, detail, t)) return false;
  dc_report_eigenproblem(&sim->eigen.found, &sim->problem.mesh.domain, t);
  if (sim->finer.root.count) dc_add_uncertainty(t, &sim->finer.root);
  add_seconds(sim->watch, t);
  add_notes(sim, t);
  return dc_pool_ok(&t->pool, error);
}

bool dc_write_report(dc_simulation *sim, dc_error *error) {
  dc_folder *folder = &sim->folder;
  bool ok = true;
  if (dc_is_root(&sim->team)) {
    dc_folder_note(folder, folder->summary);
    dc_folder_sort(folder);
    int count = folder->count;
    ok = dc_report(sim, DC_SUMMARY, error) &&
         dc_write_summary(&sim->results.root, folder, folder->summary, error);
    folder->count = count; // its own name is there already
  }
  return dc_team_agree(&sim->team, ok, error);
}

// The stopwatch stands still from here, so that the file has the summary that a program gets.
bool dc_end_files(dc_simulation *sim, bool ok, dc_error *error) {
  dc_error later;
  dc_enter_phase(sim->watch, DC_IDLE);
  if (!dc_write_report(sim, ok ? error : &later)) return false;
  dc_ledger_end(&sim->folder, ok, &sim->log);
  return ok;
}
