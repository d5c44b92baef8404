#include "mirror.h"

#include "image_fillings.h"
#include "layout.h"
#include "surround.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  const dc_domain *domain;
  dc_locator locator;
  const dc_mirrors *mirrors;
  int axis;
  double at, slack;
  dc_error *error;
} checker;

bool dc_refuse_asymmetry(const dc_mirrors *m, int axis, const double x[2], const char *what,
                         dc_error *error) {
  char places[128];
  if (axis == 2)
    snprintf(places, sizeof places, "above and below it at (%.6g, %.6g)", x[0], x[1]);
  else
    snprintf(places, sizeof places, "at (%.6g, %.6g) and at (%.6g, %.6g)", x[0], x[1],
             axis ? x[0] : 2 * m->at[0] - x[0], axis ? 2 * m->at[1] - x[1] : x[1]);
  return dc_refuse(error,
                   "%s: the device has no mirror at %c = %.6g, the middle of its box: %s %s. Mend "
                   "that, or remove the mirror",
                   m->place, dc_axis_name(axis), m->at[axis], what, places);
}

static bool refuse_at(const checker *c, const double x[2], const char *what) {
  return dc_refuse_asymmetry(c->mirrors, c->axis, x, what, c->error);
}

dc_frame dc_point_beside(const dc_domain *domain, int32_t side, double along, double inset) {
  int k = side % 3;
  double lambda[3];
  lambda[k] = (1 - along) * (1 - inset);
  lambda[dc_next(k)] = along * (1 - inset);
  lambda[dc_previous(k)] = inset;
  return dc_triangle_frame(domain, side / 3, lambda[1], lambda[2]);
}

// A wall is compared where the image is clearly beside one side of its triangle.
static bool has_other_wall(const checker *c, int32_t triangle, const double image[2],
                           int32_t wall) {
  double lambda[3];
  dc_barycentric(c->domain, triangle, image, lambda);
  for (int k = 0; k < 3; k++)
    if (10 * lambda[dc_previous(k)] < fmin(lambda[k], lambda[dc_next(k)]))
      return c->domain->triangles[triangle].across[k] != wall;
  return false;
}

static bool check_point(const checker *c, int32_t side, double along) {
  const dc_triangle *t = &c->domain->triangles[side / 3];
  int k = side % 3;
  double height = dc_triangle_frame(c->domain, side / 3, 1.0 / 3, 1.0 / 3).jacobian /
                  dc_side_length(t, k),
         inset = DC_MIRROR_INSET + 1.5 * c->slack / height;
  if (inset > 0.1) return true;
  dc_frame f = dc_point_beside(c->domain, side, fmax(2 * inset, fmin(along, 1 - 2 * inset)), inset);
  double image[2] = {f.x[0], f.x[1]};
  image[c->axis] = 2 * c->at - f.x[c->axis];
  dc_hit hit;
  if (!dc_locate(&c->locator, image, &hit, 1) || hit.cell / 3 >= c->domain->inner_count)
    return refuse_at(c, f.x, "its outline differs");
  const dc_triangle *other = &c->domain->triangles[hit.cell / 3];
  const dc_medium *medium = dc_medium_of(c->domain, t);
  if (c->domain->layers ? !dc_are_image_stacks(c->domain->layers, t->stack, other->stack)
                        : !dc_same_material(t, other))
    return refuse_at(c, f.x, "its material differs");
  if (medium && medium->shape.xy != 0) return refuse_at(c, f.x, "a tensor is tilted the same way");
  if (t->across[k] < 0 && has_other_wall(c, hit.cell / 3, image, t->across[k]))
    return refuse_at(c, f.x, "its boundary differs");
  return true;
}

static bool check_triangle(const checker *c, const dc_mesh *mesh, int32_t triangle) {
  const dc_triangle *t = &c->domain->triangles[triangle];
  double low = INFINITY, high = -INFINITY;
  for (int k = 0; k < 3; k++) {
    low = fmin(low, t->corner[k][c->axis] - c->at);
    high = fmax(high, t->corner[k][c->axis] - c->at);
  }
  if (fmin(-low, high) > 1e-6 * (high - low))
    return dc_refuse(c->error,
                     "%s: %s lies across the mirror at %c = %.6g: give the mesh a line there, or "
                     "remove the mirror",
                     c->mirrors->place, dc_mesh_element_name(mesh, triangle).text,
                     dc_axis_name(c->axis), c->at);
  for (int k = 0; k < 9 && triangle < c->domain->inner_count; k++)
    if (!check_point(c, 3 * triangle + k / 3, 0.03 + 0.47 * (k % 3))) return false;
  return true;
}

bool dc_check_mirrors(const dc_mesh *mesh, const dc_mirrors *mirrors, double slack,
                      dc_error *error) {
  dc_pool pool = {0};
  checker c = {.domain = &mesh->domain, .mirrors = mirrors, .slack = slack, .error = error};
  bool ok = dc_locator_build(c.domain, &pool, &c.locator, error);
  for (c.axis = 0; c.axis < 2; c.axis++) {
    c.at = mirrors->at[c.axis];
    for (int32_t t = 0; ok && mirrors->walls[c.axis] && t < c.domain->count; t++)
      ok = check_triangle(&c, mesh, t);
  }
  dc_pool_free(&pool);
  return ok;
}

bool dc_is_on_high_side(const dc_triangle *t, int axis, double at) {
  return t->corner[0][axis] + t->corner[1][axis] + t->corner[2][axis] > 3 * at;
}

static void cut(dc_mesh *mesh, int axis, double at, int wall, int32_t *numbers) {
  dc_domain *domain = &mesh->domain;
  dc_box box = dc_inner_box(domain);
  int32_t count = 0;
  for (int32_t k = 0; k < domain->count; k++)
    numbers[k] = dc_is_on_high_side(&domain->triangles[k], axis, at) ? count++ : -1;
  for (int32_t k = 0; k < domain->count; k++) {
    if (numbers[k] < 0) continue;
    dc_triangle t = domain->triangles[k];
    for (int side = 0; side < 3; side++) {
      int32_t other = t.across[side];
      if (other >= 0)
        t.across[side] = numbers[other / 3] < 0 ? wall : 3 * numbers[other / 3] + other % 3;
      if (other == DC_PERIODIC_BOUNDARY && dc_face_of(domain, box, 3 * k + side) == 2 * axis + 1)
        t.across[side] = wall;
    }
    domain->triangles[numbers[k]] = t;
    mesh->tags[numbers[k]] = mesh->tags[k];
  }
  domain->count = domain->inner_count = count;
}

bool dc_cut_at_mirrors(dc_mesh *mesh, const dc_mirrors *mirrors, dc_pool *pool, dc_error *error) {
  size_t count = (size_t)mesh->domain.count;
  int32_t *numbers = DC_NEW(pool, int32_t, count);
  dc_triangle *triangles = DC_NEW(pool, dc_triangle, count);
  int64_t *tags = DC_NEW(pool, int64_t, count);
  if (!dc_pool_ok(pool, error)) return false;
  mesh->domain.triangles = memcpy(triangles, mesh->domain.triangles, count * sizeof *triangles);
  mesh->tags = memcpy(tags, mesh->tags, count * sizeof *tags);
  for (int axis = 0; axis < 2; axis++)
    if (mirrors->walls[axis]) cut(mesh, axis, mirrors->at[axis], mirrors->walls[axis], numbers);
  mesh->group_count = 0;
  return true;
}

static int lattice_node(int order, int i, int j) {
  return j * (order + 1) - j * (j - 1) / 2 + i;
}

static dc_bend reflected_bend(const dc_bend *bend, int axis) {
  dc_bend image = {.order = bend->order};
  for (int j = 0; j <= bend->order; j++)
    for (int i = 0; i + j <= bend->order; i++)
      for (int d = 0; d < 2; d++)
        image.shift[lattice_node(bend->order, j, i)][d] =
            (d == axis ? -1 : 1) * bend->shift[lattice_node(bend->order, i, j)][d];
  return image;
}

void dc_reflect_triangle(dc_triangle *t, dc_bend *bends, int axis, double at) {
  const dc_triangle own = *t;
  for (int k = 0; k < 3; k++) {
    memcpy(t->corner[k], own.corner[dc_corner_in_image(k)], sizeof *t->corner);
    t->corner[k][axis] = 2 * at - t->corner[k][axis];
    t->sheet[k] = own.sheet[2 - k];
  }
  if (t->bend >= 0) bends[t->bend] = reflected_bend(&bends[t->bend], axis);
}

static void reflect(dc_domain *whole, int axis, double at) {
  for (int32_t k = 0; k < whole->count; k++) {
    dc_triangle *image = &whole->triangles[whole->count + k];
    *image = whole->triangles[k];
    if (image->bend >= 0) whole->bends[image->bend = whole->count + k] = whole->bends[k];
    dc_reflect_triangle(image, whole->bends, axis, at);
  }
  whole->count *= 2;
}

bool dc_unfold_domain(const dc_domain *part, const dc_mirrors *mirrors, dc_pool *pool,
                      dc_domain *whole, dc_error *error) {
  size_t count = (size_t)dc_image_count(mirrors) * (size_t)part->inner_count;
  *whole = *part;
  whole->count = part->inner_count;
  whole->gradings = NULL;
  whole->triangles = DC_NEW(pool, dc_triangle, count);
  whole->bends = DC_NEW(pool, dc_bend, count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t k = 0; k < whole->count; k++) {
    dc_triangle *t = &whole->triangles[k];
    *t = part->triangles[k];
    t->across[0] = t->across[1] = t->across[2] = DC_FREE_WALL;
    t->grading = 0;
    if (t->bend < 0) continue;
    whole->bends[k] = part->bends[t->bend];
    t->bend = k;
  }
  for (int axis = 0; axis < 2; axis++)
    if (mirrors->walls[axis]) reflect(whole, axis, mirrors->at[axis]);
  whole->inner_count = whole->count;
  return true;
}
