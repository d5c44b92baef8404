#include "eigen_job.h"

#include "analysis/measure.h"
#include "case/nudges.h"
#include "discrete/plane/mode_fields.h"
#include "mesh/segments.h"
#include "plan/materials.h"
#include "report.h"
#include "setup.h"
#include "solid_modes.h"
#include "solve/modes/slopes.h"

#include <stdlib.h>

dc_form dc_last_form(const dc_simulation *sim) {
  const dc_physics *physics = sim->c.model.physics;
  return (dc_form){.kind = physics->all_components        ? DC_SIX_COMPONENTS
                           : physics->kind == DC_ACOUSTIC ? DC_SOUND
                                                          : DC_ONE_POLARISATION,
                   .domain = &sim->eigen.problem.mesh.domain,
                   .basis = &sim->eigen.problem.basis,
                   .axial = sim->eigen.axial,
                   .curvature = sim->eigen.bare.curvature,
                   .threads = sim->hardware.threads};
}

static bool build(void *context, int degree, const dc_surrounding_rows rows[DC_FACES],
                  dc_form *form, dc_error *error) {
  dc_simulation *sim = context;
  dc_problem *p = &sim->eigen.problem;
  dc_pool_free(&sim->eigen.pool);
  dc_case *c = &sim->eigen.c;
  *c = sim->c;
  c->model.degree = degree;
  *p = (dc_problem){.mesh = sim->eigen.bare.mesh};
  *form = dc_last_form(sim);
  bool ok = true;
  if (dc_has_open_sides(&p->mesh.domain))
    ok = dc_surround(&p->mesh.domain, rows, c->model.physics->default_wall, &sim->eigen.pool,
                     error) &&
         dc_join_eigen_periods(c, &sim->log, &p->mesh, error);
  ok = ok && dc_problem_discretise(c, p, &sim->eigen.pool, error);
  if (sim->has_no_engine) sim->problem = *p;
  return ok;
}

dc_enclosure dc_enclosure_of(dc_simulation *sim) {
  const dc_case *c = &sim->c;
  return (dc_enclosure){.bare = &sim->eigen.bare.mesh.domain,
                        .curvature = sim->eigen.bare.curvature,
                        .degree = c->model.degree,
                        .accuracy = c->model.accuracy,
                        .thickness = sim->given.model.pml.thickness,
                        .reflection = sim->given.model.pml.reflection,
                        .layers = sim->given.model.pml.layers,
                        .build = build,
                        .context = sim,
                        .changes = c->nudges.count ? &sim->eigen.found.changes : NULL,
                        .source = c->model.source,
                        .log = &sim->log};
}

bool dc_build_bare_form(dc_simulation *sim, dc_form *form, dc_error *error) {
  static const dc_surrounding_rows none[DC_FACES];
  return build(sim, sim->c.model.degree, none, form, error);
}

static bool build_mesh(dc_simulation *sim, dc_error *error) {
  bool ok = dc_build_eigen_mesh(&sim->c, sim->elements, &sim->hardware, &sim->log, sim->watch,
                                &sim->mesh_pool, &sim->eigen.bare, error);
  if (!ok) sim->eigen.bare = (dc_eigen_mesh){0};
  return dc_team_agree(&sim->team, ok, error);
}

// A thread pays from about this many unknowns on.
static void fit_threads(dc_simulation *sim) {
  enum { UNKNOWNS_A_THREAD = 15000 };
  double unknowns = dc_dofs(&sim->problem) * (sim->c.model.physics->all_components ? 2 : 1);
  if (!sim->options.threads && !getenv("OMP_NUM_THREADS"))
    sim->hardware.threads = (int)fmax(1, fmin(sim->hardware.threads, unknowns / UNKNOWNS_A_THREAD));
}

// Media are numbered like the materials, from the default one.
static bool list_axial_weights(dc_simulation *sim, dc_error *error) {
  const dc_case *c = &sim->c;
  double *axial = DC_NEW(&sim->pool, double, c->model.material_count + 1);
  if (!dc_pool_ok(&sim->pool, error)) return false;
  for (int number = 0; c->model.physics->all_components && number <= c->model.material_count;
       number++) {
    const dc_material *m = dc_numbered_material(&c->model, number);
    axial[number] = m->weights[DC_VECTOR].axial;
    if (m->weights[DC_VECTOR].tensor && axial[number] == 0)
      return dc_refuse(error, "%s: with all six components, a tensor needs its 'zz' too: add it",
                       m->group.place);
  }
  sim->eigen.axial = axial;
  return true;
}

bool dc_prepare_eigenproblem(dc_simulation *sim, dc_error *error) {
  if (sim->c.model.z.place)
    return dc_problem_build(&sim->c, sim->elements, &sim->hardware, &sim->log, sim->watch,
                            &sim->mesh_pool, &sim->problem, error);
  dc_form form;
  if (!list_axial_weights(sim, error)) return false;
  if (!build_mesh(sim, error) || !dc_build_bare_form(sim, &form, error)) return false;
  fit_threads(sim);
  if (!sim->c.model.symmetry.place) return true;
  sim->problem.mesh = sim->eigen.bare.whole; // until a job has been done
  return dc_problem_discretise(&sim->c, &sim->problem, &sim->mesh_pool, error);
}

// A simulation with an engine keeps its mesh for this, unless that has the PML, the sheets, the
// other media, the axis or the images of time steps.
static bool find_mesh(dc_simulation *sim, dc_error *error) {
  const dc_domain *domain = &sim->problem.mesh.domain;
  if (sim->eigen.bare.mesh.domain.count || domain->layers) return true;
  if (domain->count > domain->inner_count || dc_first_lossy(domain) >= 0 || domain->axis.exists ||
      sim->problem.mirrors.place)
    return build_mesh(sim, error);
  sim->eigen.bare.mesh = sim->problem.mesh;
  sim->eigen.bare.mesh.domain.paces = NULL;
  return true;
}

bool dc_check_not_a_guide(const dc_case *c, const char *job, dc_error *error) {
  return !dc_is_guide(c) ||
         dc_refuse(error,
                   "%s: in the plane, %s takes one polarisation: write 'physics: maxwell-hz' or "
                   "'maxwell-ez'. 'maxwell' is for the command modes, or needs 'revolve'",
                   c->model.source, job);
}

static bool is_periodic(const dc_domain *domain, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  int32_t other = t->across[side % 3];
  if (other < 0) return other == DC_PERIODIC_BOUNDARY;
  return dc_distance(t->corner[side % 3], domain->triangles[other / 3].corner[dc_next(other % 3)]) >
         1e-3 * dc_side_length(t, side % 3);
}

static bool find_changes(dc_simulation *sim, dc_error *error) {
  bool is_solid = sim->c.model.z.place;
  const dc_mesh *mesh = is_solid ? &sim->eigen.problem.mesh : &sim->eigen.bare.mesh;
  dc_eigen_findings *f = &sim->eigen.found;
  if (sim->c.model.symmetry.place) return dc_refuse_nudges(&sim->c.nudges, "'symmetry'", error);
  bool *held = DC_NEW(&f->pool, bool, 3 * mesh->domain.count);
  if (!dc_pool_ok(&f->pool, error)) return false;
  for (int32_t side = 0; side < 3 * mesh->domain.count; side++)
    if (is_periodic(&mesh->domain, side))
      held[side] = held[side - side % 3 + dc_next(side % 3)] = true;
  dc_change_request request = {.nudges = &sim->c.nudges,
                               .mesh = mesh,
                               .held = held,
                               .is_periodic = true,
                               .obstacle = is_solid ? NULL : dc_obstacle_in_form};
  return dc_find_changes(&request, &sim->log, &f->pool, &f->changes, error);
}

static bool solve(dc_simulation *sim, const void *context, dc_error *error) {
  const dc_eigen_job *job = context;
  dc_eigen_findings *f = &sim->eigen.found;
  dc_pool_free(&f->pool);
  *f = (dc_eigen_findings){0};
  dc_enter_phase(sim->watch, DC_SOLVING);
  bool ok = !sim->c.model.z.place || dc_pose_solid_eigenproblem(sim, job->name, error);
  ok = ok && (sim->c.nudges.count == 0 || find_changes(sim, error));
  ok = ok && job->solve(sim, job->context, error);
  if (!ok) f->kind = DC_NO_EIGENPROBLEM;
  return ok;
}

// The results are kept even if a picture fails.
bool dc_do_eigen_job(dc_simulation *sim, const dc_eigen_job *job, const char *folder,
                     dc_error *error) {
  if (sim->team.place.size > 1)
    return dc_refuse(error, "%s runs on one rank: start it without mpirun", job->name);
  if (!dc_check_verifiable(sim, error)) return false;
  dc_phase before = dc_enter_phase(sim->watch, DC_SETTING_UP);
  bool ok = find_mesh(sim, error);
  ok = ok && (!folder || dc_simulation_use_folder(sim, folder, error));
  ok = ok && solve(sim, job, error);
  dc_enter_phase(sim->watch, DC_WRITING);
  ok = ok && (!folder || dc_simulation_begin_files(sim, job->summary, error));
  bool begun = ok && folder;
  if (begun) ok = job->write(sim, job->context, error);
  if (ok && begun && sim->settings.verify) ok = dc_write_report(sim, error);
  ok = ok && dc_verify(sim, solve, job, error);
  if (begun) ok = dc_end_files(sim, ok, error);
  dc_enter_phase(sim->watch, before);
  dc_folder_unlock(&sim->folder);
  return ok;
}

bool dc_write_shown_modes(dc_simulation *sim, const char *const *captions, bool is_complex,
                          dc_error *error) {
  dc_gallery gallery = {&sim->eigen.problem, &sim->hardware, &sim->log, &sim->folder};
  if (!dc_pool_ok(&sim->eigen.found.pool, error)) return false;
  if (sim->c.model.z.place) return dc_write_solid_modes(sim, captions, error);
  return dc_write_mode_fields(&gallery, &sim->eigen.found.shown, captions, is_complex, error);
}

static void sample_point(const dc_shown_modes *shown, const dc_physics *physics, int mode,
                         const double point[2], dc_complex *values) {
  dc_complex own[DC_COMPONENTS];
  dc_hit hit;
  bool inside = isfinite(point[0] + point[1]) && dc_locate(&shown->locator, point, &hit, 1);
  if (inside) dc_physical_at(&shown->form, shown->fields[mode], hit, own);
  for (int k = 0; k < dc_components_of(&shown->form); k++)
    if (!inside)
      values[k] = NAN * (1 + DC_I);
    else if (physics->all_components)
      values[k] = own[dc_cartesian_order[k]];
    else
      values[k] =
          k ? physics->turn[0][k - 1] * own[0] + physics->turn[1][k - 1] * own[1] : own[DC_H];
}

bool dc_sample_mode(dc_simulation *sim, int mode, size_t count, const double *points,
                    double *values, dc_error *error) {
  dc_eigen_findings *f = &sim->eigen.found;
  dc_shown_modes *shown = &f->shown;
  int found = !f->kind ? 0 : f->solid_fields ? f->count : shown->count;
  if (mode < 0 || mode >= found)
    return dc_refuse(error,
                     "there is no mode %d: the last eigs or modes has found %d, counted from 0",
                     mode, found);
  const dc_domain *domain = f->solid_fields ? &sim->problem.mesh.domain : &shown->domain;
  if (!shown->locator.order && !dc_locator_build(domain, &f->pool, &shown->locator, error))
    return false;
  if (f->solid_fields) {
    dc_measure_chunks(&sim->problem, &shown->locator, 1, &f->solid_fields[mode], count, points,
                      values);
    return true;
  }
  size_t components = (size_t)dc_components_of(&shown->form);
  for (size_t k = 0; k < count; k++) {
    dc_complex own[DC_COMPONENTS];
    sample_point(shown, sim->c.model.physics, mode, points + 2 * k, own);
    for (size_t c = 0; c < components; c++) {
      *values++ = creal(own[c]);
      *values++ = cimag(own[c]);
    }
  }
  return true;
}
