#include "bands.h"

#include "analysis/resolution.h"
#include "eigen_job.h"
#include "output/bands.h"
#include "plan/materials.h"
#include "plan/periodic.h"
#include "solid_modes.h"
#include "solve/modes/shifted.h"

static bool check_lossless(const dc_case *c, const dc_mesh *mesh, dc_error *error) {
  int32_t lossy = dc_first_lossy(&mesh->domain);
  if (dc_has_open_sides(&mesh->domain))
    return dc_refuse(error,
                     "%s: bands needs closed walls, and this case has pml boundaries: make them "
                     "walls, or use eigs with 'bloch' at each wave vector",
                     c->model.pml.place);
  if (lossy < 0) return true;
  const dc_triangle *t = &mesh->domain.triangles[lossy];
  if (dc_has_impedance(t))
    return dc_refuse(error,
                     "%s: bands cannot treat the impedance, absorption or matched wall by %s: make "
                     "it a lossless wall, or use eigs with 'bloch' at each wave vector",
                     c->model.source, dc_mesh_element_name(mesh, lossy).text);
  return dc_refuse(error,
                   "%s: bands cannot treat this material's loss or dispersion (a conductivity, "
                   "extinction or pole): give it a constant weight, or use eigs with 'bloch' at "
                   "each wave vector",
                   t->medium ? dc_material_of(&c->model, t)->group.place : c->model.source);
}

static bool check_path(const dc_case *c, const dc_problem *problem, dc_error *error) {
  const dc_mesh *mesh = &problem->mesh;
  if (mesh->period_count == 0)
    return dc_refuse(error, "%s: the mirrors leave no periodic sides: keep only one along the path",
                     c->model.symmetry.place);
  if (c->bands.count > problem->scalar_dofs)
    return dc_refuse(
        error, "%s: the count must be from 1 to the number of scalar unknowns, %lld, and not %d",
        c->bands.place, (long long)problem->scalar_dofs, c->bands.count);
  for (int point = 0; point < c->bands.point_count; point++) {
    const double *k = c->bands.points[point];
    if (!dc_along_periods(mesh, k, (double[2]){0}))
      return dc_refuse(
          error,
          "%s: the walls are periodic only along (%.6g, %.6g), and the path's point (%.6g, %.6g) "
          "is not: keep the path in that direction, or make the other sides periodic too",
          c->bands.place, mesh->periods[0][0], mesh->periods[0][1], k[0], k[1]);
  }
  return true;
}

// A guide's cladding is the slowest material at the walls beside it. A crystal has none, unless the
// case gives its index.
static double cladding_speed(const dc_simulation *sim) {
  const dc_case *c = &sim->c;
  if (c->bands.light_line > 0) return 1 / c->bands.light_line;
  if (c->model.z.place) return INFINITY;
  const dc_domain *whole =
      c->model.symmetry.place ? &sim->eigen.bare.whole.domain : &sim->eigen.bare.mesh.domain;
  dc_box box = dc_inner_box(whole);
  double speed = INFINITY;
  for (int32_t side = 0; side < 3 * whole->count; side++) {
    const dc_triangle *t = &whole->triangles[side / 3];
    if (t->across[side % 3] >= 0 || t->across[side % 3] == DC_PERIODIC_BOUNDARY) continue;
    int face = dc_face_of(whole, box, side);
    bool faces_axis = c->model.revolve.place && face == 2;
    if (face >= 0 && !faces_axis) speed = fmin(speed, dc_wave_speed(t));
  }
  return speed;
}

// It is that of the nearest wave vector that the periods make equal.
static bool add_light_line(dc_simulation *sim, dc_error *error) {
  dc_eigen_findings *f = &sim->eigen.found;
  const dc_mesh *mesh = &sim->eigen.problem.mesh;
  double speed = cladding_speed(sim),
         zone = 2 * M_PI / hypot(mesh->periods[0][0], mesh->periods[0][1]);
  if (isinf(speed)) return true;
  f->bands.light_line = DC_NEW(&f->pool, double, f->path.point_count);
  for (int point = 0; f->bands.light_line && point < f->path.point_count; point++) {
    double k = hypot(f->path.points[point][0], f->path.points[point][1]);
    f->bands.light_line[point] =
        speed * (mesh->period_count == 1 ? fabs(remainder(k, zone)) : k) / (2 * M_PI);
  }
  return dc_pool_ok(&f->pool, error);
}

static bool build_form(dc_simulation *sim, dc_form *form, dc_error *error) {
  const dc_case *c = &sim->c;
  if (!check_lossless(c, &sim->eigen.bare.mesh, error)) return false;
  if (!dc_build_bare_form(sim, form, error) || !check_path(c, &sim->eigen.problem, error))
    return false;
  return dc_check_search_memory(form, c->bands.count, c->model.source, error);
}

static bool solve(dc_simulation *sim, const void *context, dc_error *error) {
  (void)context;
  const dc_case *c = &sim->c;
  const dc_problem *problem = &sim->eigen.problem;
  dc_eigen_findings *f = &sim->eigen.found;
  dc_form form;
  bool is_solid = c->model.z.place;
  if (!(is_solid ? check_path(c, problem, error) : build_form(sim, &form, error))) return false;
  f->kind = DC_BANDS;
  f->path = (dc_band_request){.point_count = c->bands.point_count,
                              .leg_points = c->bands.leg_points,
                              .points = c->bands.points,
                              .axis = problem->mesh.periods[0],
                              .count = c->bands.count,
                              .near = c->bands.near,
                              .accuracy = c->model.accuracy,
                              .progress = {sim->options.progress, sim->options.user}};
  if (!(is_solid ? dc_find_solid_bands(sim, error)
                 : dc_find_bands(&form, &f->path, &f->pool, &f->bands, error)))
    return false;
  double highest = 0;
  for (int k = 0; k < c->bands.point_count * c->bands.count; k++)
    highest = fmax(highest, f->bands.frequencies[k]);
  dc_check_frequency(problem, highest, &sim->log);
  return add_light_line(sim, error);
}

static bool write_files(dc_simulation *sim, const void *context, dc_error *error) {
  (void)context;
  return dc_write_bands(&sim->eigen.problem, &sim->eigen.found.path, &sim->eigen.found.bands,
                        &sim->folder, error);
}

bool dc_bands_job(dc_simulation *sim, const char *folder, dc_error *error) {
  const dc_case *c = &sim->c;
  if (!c->bands.place)
    return dc_refuse(error,
                     "%s: the key 'bands' is missing: add one such as 'bands: {path: [[0, 0], [pi, "
                     "0]], points: 16, count: 8}'",
                     c->model.source);
  if (c->nudges.count)
    return dc_refuse(
        error,
        "%s: bands has no gradients: remove this key, or use eigs with 'bloch' at each wave vector",
        c->nudges.place);
  if (!dc_check_not_a_guide(c, "bands", error)) return false;
  if (c->model.bloch.place)
    dc_notice(&sim->log, "%s: this is for run and eigs; the bands follow their own path",
              c->model.bloch.place);
  return dc_do_eigen_job(sim, &(dc_eigen_job){"bands", "bands.json", solve, write_files, NULL},
                         folder, error);
}
