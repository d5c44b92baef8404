#include "eigen_mesh.h"

#include "case/boundaries.h"
#include "case/materials.h"
#include "eigen_sizes.h"
#include "layout.h"
#include "mesh/load.h"
#include "plan/media.h"
#include "plan/model.h"
#include "plan/periodic.h"
#include "plan/revolution.h"
#include "plan/symmetry.h"
#include "setup.h"
#include "solve/modes/enclosure.h"

enum { UNNAMED_WALL = DC_PERIODIC_BOUNDARY - 1 };

static int32_t *across(const dc_domain *domain, int32_t side) {
  return &domain->triangles[side / 3].across[side % 3];
}

static bool has_side(const dc_domain *domain, int kind) {
  for (int32_t side = 0; side < 3 * domain->count; side++)
    if (*across(domain, side) == kind) return true;
  return false;
}

static bool settle_axis(const dc_case *c, dc_box box, dc_eigen_mesh *e, dc_error *error) {
  dc_domain *domain = &e->mesh.domain;
  if (c->model.revolve.place) {
    e->curvature = (dc_curvature){box.high[1], 1, 0, c->model.revolve.m};
    return dc_check_radii(&c->model, domain, error) &&
           dc_wall_off_axis(domain, 1, 0, c->model.revolve.place, error);
  }
  if (c->modes.bend == 0) return true;
  e->curvature = (dc_curvature){c->modes.bend, 0, -c->modes.bend, 1};
  if (box.low[0] + c->modes.bend < -1e-9 * (box.high[0] - box.low[0]))
    return dc_refuse(
        error,
        "%s: the bend's centre, at x = %.6g, lies in the box, which reaches to x = %.6g: "
        "begin the box at the centre or to its right",
        c->modes.place, -c->modes.bend, box.low[0]);
  return dc_wall_off_axis(domain, 0, -c->modes.bend, c->modes.place, error);
}

// A guide's unnamed sides are open, unless they are not on its box, or the user has given it a PML.
static bool settle_open_sides(const dc_case *c, dc_box box, dc_eigen_mesh *e, dc_error *error) {
  dc_domain *domain = &e->mesh.domain;
  e->has_pml = has_side(domain, DC_OPEN_BOUNDARY);
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    int32_t *kind = across(domain, side);
    if (*kind != DC_OPEN_BOUNDARY && *kind != UNNAMED_WALL) continue;
    bool on_box = dc_face_of(domain, box, side) >= 0;
    if (*kind == DC_OPEN_BOUNDARY && !on_box)
      return dc_refuse(
          error,
          "%s: a pml edge must lie on a side of the mesh's bounding box, and that of %s "
          "does not. Put its curve in a group, and give that a wall under 'boundaries'",
          c->model.pml.place, dc_mesh_element_name(&e->mesh, side / 3).text);
    if (*kind == UNNAMED_WALL)
      *kind = on_box && (!e->has_pml || c->modes.bend > 0) ? DC_OPEN_BOUNDARY
                                                           : c->model.physics->default_wall;
  }
  return true;
}

static double least_side_of(const dc_domain *domain) {
  double least = INFINITY;
  for (int32_t side = 0; side < 3 * domain->count; side++)
    least = fmin(least, dc_side_length(&domain->triangles[side / 3], side % 3));
  return least;
}

bool dc_join_eigen_periods(const dc_case *c, const dc_log *log, dc_mesh *mesh, dc_error *error) {
  return !has_side(&mesh->domain, DC_PERIODIC_BOUNDARY) ||
         dc_join_periodic(&c->model, log, mesh, error);
}

// Corners are graded across periodic sides too. A mirror or rows around the mesh then need those
// apart again.
static void part_periodic_sides(dc_mesh *mesh) {
  dc_domain *domain = &mesh->domain;
  for (int32_t side = 0; mesh->period_count && side < 3 * domain->count; side++) {
    int32_t other = *across(domain, side);
    if (other < 0) continue;
    const double *a = domain->triangles[side / 3].corner[side % 3],
                 *b = domain->triangles[other / 3].corner[dc_next(other % 3)];
    if (hypot(a[0] - b[0], a[1] - b[1]) >
        1e-3 * dc_side_length(&domain->triangles[side / 3], side % 3))
      *across(domain, side) = *across(domain, other) = DC_PERIODIC_BOUNDARY;
  }
  mesh->period_count = 0;
}

// The copy of the case that is meshed. It has nothing that would make a sheet of a film.
static bool copy_case(const dc_case *c, dc_pool *pool, dc_case *copy, dc_error *error) {
  *copy = *c;
  copy->model.demands = (dc_demands){.has_initial = c->model.demands.has_initial};
  if (dc_is_guide(c) && !c->model.default_boundary.group.name && !c->model.geometry.is_lattice)
    copy->model.default_boundary.kind = UNNAMED_WALL;
  return !dc_has_eigen_sizes(c) || dc_choose_eigen_sizes(copy, pool, error);
}

// Gives a mesh with its materials its walls, and checks its mirrors.
static bool furnish(const dc_case *c, const dc_log *log, dc_eigen_mesh *e, dc_error *error) {
  dc_box box = dc_inner_box(&e->mesh.domain);
  if (!settle_axis(c, box, e, error) || !settle_open_sides(c, box, e, error)) return false;
  e->mirrors = dc_mirrors_of(&c->model, &e->mesh.domain);
  if (!dc_check_symmetry(&c->model, &e->mesh, (dc_films){0}, NULL, error)) return false;
  e->least_side = least_side_of(&e->mesh.domain);
  return dc_join_periodic(&c->model, log, &e->mesh, error);
}

bool dc_build_eigen_mesh(const dc_case *c, dc_bytes elements, const dc_hardware *hardware,
                         const dc_log *log, dc_stopwatch *watch, dc_pool *pool, dc_eigen_mesh *e,
                         dc_error *error) {
  dc_mesh *mesh = &e->mesh;
  dc_case copy, graded = *c;
  dc_media media;
  if (dc_has_eigen_sizes(c)) graded.model.accuracy = dc_corner_accuracy(c);
  *e = (dc_eigen_mesh){0};
  if (!copy_case(c, pool, &copy, error) || !dc_begin_media(&copy.model, pool, &media, error))
    return false;
  for (bool again = true; again;) {
    if (!dc_load_mesh(&media.meshed, elements, hardware, log, watch, pool, mesh, error))
      return false;
    if (!dc_assign_groups(&media.meshed, pool, mesh, error) || !furnish(c, log, e, error))
      return false;
    if (!elements.data && !dc_grade_own_mesh(&graded.model, mesh, pool, error)) return false;
    if (!dc_check_media(&media, mesh, log, &again, error)) return false;
  }
  if (!dc_finish_media(&media, log, mesh, error)) return false;
  if (c->model.symmetry.place || dc_has_open_sides(&mesh->domain)) part_periodic_sides(mesh);
  e->whole = *mesh;
  if (!c->model.symmetry.place) return true;
  if (!dc_cut_at_mirrors(mesh, &e->mirrors, pool, error)) return false;
  return dc_has_open_sides(&mesh->domain) || dc_join_eigen_periods(c, log, mesh, error);
}
