#include "restore.h"

#include "case/defaults.h"

#include "migrate/setup.h"
#include "migrate/state.h"
#include "plan/images.h"
#include "plan/revolution.h"
#include "plan/symmetry.h"
#include "setup.h"
#include "system.h"

#include <math.h>
#include <string.h>

static bool is_migrated(const dc_checkpoint *c) {
  return c->header.format_version < DC_FORMAT_VERSION;
}

static bool read_header(dc_checkpoint *c, const char *folder, dc_error *error) {
  if (!dc_checkpoint_open(c, folder, error)) return false;
  if (!c->header.format_version) return true;
  (is_migrated(c) ? dc_migrate_header : dc_move_header)(c);
  return dc_header_is_sound(c) || dc_refuse_damaged(folder, error);
}

bool dc_open_checkpoint(const dc_team *team, const char *folder, dc_checkpoint *c,
                        dc_error *error) {
  bool ok = !dc_is_root(team) || read_header(c, folder, error);
  dc_team_broadcast(team, &c->header, sizeof c->header);
  dc_team_broadcast(team, &c->header_checksum, sizeof c->header_checksum);
  return dc_team_agree(team, ok, error);
}

dc_readings_mover *dc_readings_reader(const dc_checkpoint *c) {
  return is_migrated(c) ? dc_migrate_readings : dc_move_readings;
}

typedef struct {
  dc_simulation *sim;
  dc_checkpoint *checkpoint;
  const char *folder;
  dc_case c;
  dc_stored_setup stored;
  dc_pool pool; // of the problem
  dc_problem problem;
  dc_warnings warnings;
  dc_error *error;
} restorer;

// A run that began with an open end keeps that run's monitors, even if it is now given a time.
static bool keep_end_open(restorer *r) {
  dc_case *c = &r->c;
  if (c->time.open_ended || !r->checkpoint->header.sampled) return true;
  c->time.open_ended = true;
  return c->experiment.has_spectra || c->experiment.probe_count ||
         dc_refuse_other_case(r->folder, r->error);
}

// Only rank 0 does this.
static bool read_setup(restorer *r) {
  enum { LEAST_BYTES = 500 }; // of a triangle in a run
  dc_checkpoint *c = r->checkpoint;
  const dc_checkpoint_header *h = &c->header;
  if (is_migrated(c))
    return dc_migrate_setup(c, r->folder, &r->c, r->sim->elements,
                            (dc_mesh_budget){dc_available_memory(), LEAST_BYTES}, &r->stored,
                            r->error);
  if (h->fingerprint != r->sim->fingerprint ||
      (r->c.model.degree != DC_ANY_DEGREE && r->c.model.degree != h->degree) ||
      (r->c.model.precision && r->c.model.precision != h->precision))
    return dc_refuse_other_case(r->folder, r->error);
  dc_stored_mesh *mesh = &r->stored.mesh;
  memcpy(mesh->rows, h->mesh_rows, sizeof h->mesh_rows);
  mesh->words = DC_NEW(&c->pool, double, dc_mesh_table_start(mesh, DC_MESH_TABLES));
  r->stored.functions = DC_NEW(&c->pool, dc_function_sums, h->function_count);

  if (!dc_pool_ok(&c->pool, r->error)) return false;
  dc_move_setup(c, &r->stored);
  return !c->store.failed || dc_refuse_damaged(r->folder, r->error);
}

static bool share_setup(restorer *r) {
  const dc_team *team = &r->sim->team;
  dc_checkpoint *c = r->checkpoint;
  dc_team_broadcast(team, &c->header, sizeof c->header);
  dc_stored_setup *stored = &r->stored;
  dc_team_broadcast(team, stored->mesh.rows, sizeof stored->mesh.rows);
  size_t words = (size_t)dc_mesh_table_start(&stored->mesh, DC_MESH_TABLES);
  if (!dc_is_root(team)) stored->mesh.words = DC_NEW(&c->pool, double, words);
  if (!dc_team_agree(team, dc_pool_ok(&c->pool, r->error), r->error)) return false;
  dc_team_broadcast(team, stored->mesh.words, words * sizeof(double));
  return true;
}

static bool take_choices(restorer *r) {
  const dc_checkpoint_header *h = &r->checkpoint->header;
  dc_case *c = &r->c;
  dc_mesh *mesh = &r->problem.mesh;
  bool sound =
      dc_unpack_mesh(&r->stored.mesh, &r->pool, mesh, &r->warnings) && h->degree >= h->levelled &&
      h->degree <= DC_MAX_DEGREE && (h->precision == DC_SINGLE || h->precision == DC_DOUBLE) &&
      !h->levelled == !mesh->domain.paces && mesh->domain.is_complex == !!c->model.bloch.place;
  const dc_layers *layers = mesh->domain.layers;
  sound = sound && !layers == !c->model.z.place;
  if (sound && layers) {
    sound = h->degree > 0 && h->degree <= DC_MAX_PRISM_DEGREE &&
            layers->acoustic == (c->model.physics->kind == DC_ACOUSTIC);
    for (int k = 0; k < layers->filling_count; k++)
      sound &= layers->fillings[k].material <= c->model.material_count;
    c->model.z.degree = layers->degree;
  }
  for (int32_t t = 0; sound && t < mesh->domain.count; t++)
    sound = dc_given_medium(&mesh->domain.triangles[t]) <= c->model.material_count + 1;
  if (!dc_pool_ok(&r->pool, r->error)) return false;
  if (!sound) return dc_refuse_damaged(r->folder, r->error);
  mesh->source = c->model.mesh.path ? c->model.mesh.path : "mesh";
  c->model.degree = (int)h->degree;
  c->model.precision = (dc_precision)h->precision;
  if (c->time.tolerance == 0) c->time.tolerance = h->tolerance;
  c->experiment.choices = dc_stored_tap_choices(h);
  if (c->model.band.place && !dc_set_pulse(c, h->pulse, &r->sim->pool, r->error)) return false;
  r->problem.mirrors = dc_mirrors_of(&c->model, &mesh->domain);
  if (!dc_has_images(mesh, &r->problem.mirrors)) return dc_refuse_damaged(r->folder, r->error);
  if (!dc_revolve_domain(&c->model, &mesh->domain, &r->pool, r->error)) return false;
  return dc_problem_discretise(c, &r->problem, &r->pool, r->error);
}

static bool check_functions(restorer *r) {
  dc_checkpoint *c = r->checkpoint;
  if (!r->stored.functions) return true;
  dc_function_values values = dc_sample_functions(
      &r->problem, (double)c->header.runs[DC_FIRST_RUN].step * c->header.dt, &c->pool);
  if (!dc_pool_ok(&c->pool, r->error)) return false;
  if (values.count != c->header.function_count) return dc_refuse_other_case(r->folder, r->error);
  const char *place = dc_changed_function(&values, r->stored.functions);
  return !place ||
         dc_refuse(r->error,
                   "%s/" DC_CHECKPOINT_NAME " is from another case: the function at %s has "
                   "other values. Use the one that wrote it, or start afresh with --overwrite",
                   r->folder, place);
}

bool dc_restore_problem(dc_simulation *sim, dc_checkpoint *c, const char *folder, dc_error *error) {
  const dc_team *team = &sim->team;
  restorer r = {.sim = sim, .checkpoint = c, .folder = folder, .c = sim->given, .error = error};
  dc_checkpoint_header as_read = c->header;
  dc_phase before = dc_enter_phase(sim->watch, DC_MESHING);
  bool ok = keep_end_open(&r) && (!dc_is_root(team) || read_setup(&r));
  dc_enter_phase(sim->watch, before);
  ok = dc_team_agree(team, ok, error) && share_setup(&r);
  ok = ok && dc_team_agree(team, take_choices(&r) && check_functions(&r), error);
  if (!ok) {
    dc_pool_free(&r.pool);
    return false;
  }
  dc_engine_close(&sim->engine);
  dc_pool_free(&sim->mesh_pool);
  sim->engine.broken = true;
  sim->locator = (dc_locator){0};
  sim->origin = as_read;
  sim->c = r.c;
  sim->mesh_pool = r.pool;
  sim->problem = r.problem;

  sim->warnings.count = 0;
  for (int k = 0; k < r.warnings.count; k++)
    dc_warn(&sim->log, "%s", r.warnings.texts[k]);
  sim->setup_warnings = sim->warnings;
  return true;
}

// Counts the steps of the stored dt up to time.end.
static bool count_steps(dc_simulation *sim, const dc_checkpoint_header *h, const char *folder,
                        dc_error *error) {
  int64_t step = h->runs[DC_FIRST_RUN].step;
  double share = sim->c.time.end / h->dt;
  bool divides = fabs(share - round(share)) <= 1e-12 * share;
  double steps = divides ? round(share) : ceil(share);
  if (steps < (double)step)
    return dc_refuse(error,
                     "%s/" DC_CHECKPOINT_NAME
                     " is at t = %.9g, after time.end: raise that, or start "
                     "afresh with --overwrite",
                     folder, (double)step * h->dt);
  if (!divides)
    dc_notice(&sim->log, "the restart keeps the step %.9g, so it ends at t = %.9g", h->dt,
              steps * h->dt);
  else if (sim->c.time.step > 0 &&
           fabs(ceil(sim->c.time.end / sim->c.time.step - 1e-9) - steps) > 0)
    dc_notice(&sim->log, "the restart keeps the step %.9g", h->dt);
  sim->timing.steps = (int64_t)steps;
  return true;
}

// The samples that end an open-ended run keep their interval. A run that had a fixed end has none
// so far, and its transforms take every step.
static void keep_sampling(dc_timing *t, const dc_checkpoint_header *h) {
  const dc_run_header *run = &h->runs[DC_FIRST_RUN];
  if (!h->sampled) {
    t->band.interval = 0;
    t->band.quiet = fmax(t->band.quiet, (double)run->step * h->dt);
    t->steps += run->step;
  } else if (h->quiet > 0) {
    t->band.interval = h->interval;
    t->band.quiet = h->quiet;
  }
  if (t->steps < run->steps) t->steps = run->steps;
}

// What is not stored is that of a plain run with the stored step.
static bool restore_timing(dc_simulation *sim, const dc_checkpoint_header *h, const char *folder,
                           dc_error *error) {

  dc_problem problem = dc_solved_part(&sim->problem);
  problem.time.step = h->dt;
  problem.time.check = false;

  problem.mesh.domain.paces = NULL;
  dc_timing_wish wish = {
      .problem = &problem, .hardware = &sim->hardware, .log = &(dc_log){0}, .dt_max = h->dt_max};
  if (!dc_choose_timing(&wish, &sim->mesh_pool, &sim->timing, error)) return false;
  sim->timing.dt = h->dt;
  sim->timing.paces = dc_solved_domain(&sim->problem)->paces;
  if (sim->c.time.scheme && (sim->c.time.scheme == DC_AUTO_SCHEME) != h->levelled && h->degree > 0)
    dc_notice(&sim->log, "the restart keeps the scheme '%s'", h->levelled ? "auto" : "plain");
  if (sim->c.time.open_ended) keep_sampling(&sim->timing, h);
  return sim->c.time.end == 0 || count_steps(sim, h, folder, error);
}

bool dc_restore_engine(dc_simulation *sim, const dc_checkpoint *c, const char *folder,
                       dc_error *error) {
  if (sim->hardware.type != &dc_reference_backend) sim->hardware.precision = sim->c.model.precision;
  if (!dc_simulation_equip(sim, error)) return false;
  if (!restore_timing(sim, &c->header, folder, error)) return false;
  return dc_simulation_start(sim, error);
}
