#include "images.h"

#include "mesh/locate.h"
#include "mesh/segments.h"
#include "mirror_layers.h"

#include <math.h>
#include <string.h>

typedef struct {
  const dc_mirrors *mirrors;
  int images;
  const dc_mesh *old;
  dc_mesh *whole;
  int32_t *numbers; // [old triangle]: in the part, or -1
  int32_t *sources; // [triangle of the part]: the old one
  dc_pool *pool, scratch;
  dc_error *error;
} unfolder;

// The bit of a mirror on whose low side the triangle lies, or 0.
static int hidden_by(const dc_mirrors *m, const dc_triangle *t) {
  for (int axis = 0; axis < 2; axis++)
    if (m->walls[axis] && !dc_is_on_high_side(t, axis, m->at[axis])) return dc_mirror_bit(m, axis);
  return 0;
}

static int32_t side_in_image(const unfolder *u, int32_t old_side, int image) {
  int k = old_side % 3;
  return 3 * (u->images * u->numbers[old_side / 3] + image) +
         (__builtin_parity((unsigned)image) ? 2 - k : k);
}

// A side on a mirror meets its own image. So does a periodic side that faces a mirror.
static void join_image(const unfolder *u, int32_t old, int image) {
  const dc_triangle *triangles = u->old->domain.triangles;
  for (int32_t side = 3 * old; side < 3 * old + 3; side++) {
    int32_t other = triangles[old].across[side % 3], own = side_in_image(u, side, image);
    int bit = other < 0 ? 0 : hidden_by(u->mirrors, &triangles[other / 3]);
    if (other >= 0) other = side_in_image(u, bit ? side : other, image ^ bit);
    u->whole->domain.triangles[own / 3].across[own % 3] = other;
  }
}

static void add_images(const unfolder *u, int32_t old, int32_t *bend_count) {
  const dc_mirrors *m = u->mirrors;
  dc_domain *whole = &u->whole->domain;
  dc_triangle own = u->old->domain.triangles[old];
  for (int k = 0; k < 6; k++) {
    double *x = &own.corner[k / 2][k % 2];
    if (m->walls[k % 2] && fabs(*x - m->at[k % 2]) < 1e-6 * dc_side_length(&own, k / 2))
      *x = m->at[k % 2];
  }
  for (int image = 0; image < u->images; image++) {
    int32_t index = u->images * u->numbers[old] + image;
    dc_triangle *t = &whole->triangles[index];
    *t = own;
    if (own.bend >= 0) whole->bends[t->bend = (*bend_count)++] = u->old->domain.bends[own.bend];
    for (int axis = 0; axis < 2; axis++)
      if (image & dc_mirror_bit(m, axis)) dc_reflect_triangle(t, whole->bends, axis, m->at[axis]);
    if (index < whole->inner_count) u->whole->tags[index] = u->old->tags[old];
    join_image(u, old, image);
  }
}

static bool unfold_triangles(unfolder *u) {
  const dc_domain *old = &u->old->domain;
  dc_domain *whole = &u->whole->domain;
  int32_t count = 0, bends = 0;
  u->numbers = DC_NEW(&u->scratch, int32_t, old->count);
  u->sources = DC_NEW(&u->scratch, int32_t, old->count);
  if (!dc_pool_ok(&u->scratch, u->error)) return false;
  for (int32_t t = 0; t < old->count; t++) {
    u->numbers[t] = hidden_by(u->mirrors, &old->triangles[t]) ? -1 : count++;
    if (u->numbers[t] < 0) continue;
    u->sources[u->numbers[t]] = t;
    bends += old->triangles[t].bend >= 0;
    if (t < old->inner_count) whole->inner_count = u->images * count;
  }
  whole->count = u->images * count;
  whole->triangles = DC_NEW(u->pool, dc_triangle, whole->count);
  whole->bends = DC_NEW(u->pool, dc_bend, u->images * bends);
  u->whole->tags = DC_NEW(u->pool, int64_t, whole->inner_count);
  if (!dc_pool_ok(u->pool, u->error)) return false;
  for (int32_t t = 0, used = 0; t < count; t++)
    add_images(u, u->sources[t], &used);
  return true;
}

static double height_over(const dc_domain *domain, int32_t side) {
  return dc_triangle_frame(domain, side / 3, 1.0 / 3, 1.0 / 3).jacobian /
         dc_side_length(&domain->triangles[side / 3], side % 3);
}

// The side of another mesh that runs along this one, with its triangle on the same hand; or -1. A
// point beside a vertex of that mesh finds none, so a second one is tried.
static int32_t find_side(const dc_domain *domain, int32_t side, const dc_locator *other) {
  static const double places[] = {0.414, 0.662};
  for (int k = 0; k < 2; k++) {
    dc_frame f = dc_point_beside(domain, side, places[k], DC_MIRROR_INSET);
    double lambda[3];
    dc_hit hit;
    if (!dc_locate(other, f.x, &hit, 1)) continue;
    dc_barycentric(other->domain, hit.cell / 3, f.x, lambda);
    int far = lambda[1] < lambda[0];
    far = lambda[2] < lambda[far] ? 2 : far;
    int32_t found = hit.cell / 3 * 3 + dc_next(far);
    dc_frame own = dc_cell_frame(domain, side, 1, 0),
             theirs = dc_cell_frame(other->domain, found, 1, 0);
    const double *s = own.tangent[0], *t = theirs.tangent[0];
    bool is_near = lambda[far] * height_over(other->domain, found) <
                   2 * DC_MIRROR_INSET * height_over(domain, side);
    if (is_near && s[0] * t[0] + s[1] * t[1] > 0.8 * hypot(s[0], s[1]) * hypot(t[0], t[1]))
      return found;
  }
  return -1;
}

// The other side of the same edge, unless a wall or a period lies between them; or else -1.
static int32_t other_side(const dc_domain *domain, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  int32_t other = t->across[side % 3];
  if (other < 0) return -1;
  double gap =
      dc_distance(t->corner[side % 3], domain->triangles[other / 3].corner[dc_next(other % 3)]);
  return gap < 0.5 * dc_side_length(t, side % 3) ? other : -1;
}

// What the groups are carried over by.
typedef struct {
  dc_locator old, whole;
  int32_t *origins[2]; // by the dimension less 1: the old side or triangle of each new one, or -1
  bool *is_old_member, *is_member; // [side or triangle]
} carrier;

// A stack has the groups of its shapes, so it keeps its place too.
static bool find_origins(unfolder *u, carrier *c) {
  const dc_domain *whole = &u->whole->domain;
  c->origins[0] = DC_NEW(&u->scratch, int32_t, 3 * whole->inner_count);
  c->origins[1] = DC_NEW(&u->scratch, int32_t, whole->inner_count);
  c->is_old_member = DC_NEW(&u->scratch, bool, 3 * u->old->domain.count);
  c->is_member = DC_NEW(&u->scratch, bool, 3 * whole->count);
  if (!dc_locator_build(&u->old->domain, &u->scratch, &c->old, u->error)) return false;
  if (!dc_locator_build(whole, &u->scratch, &c->whole, u->error)) return false;
  for (int32_t t = 0; t < whole->inner_count; t++) {
    dc_hit hit = {.cell = -3};
    dc_locate(&c->old, dc_cell_frame(whole, 3 * t, 1, 1).x, &hit, 1);
    c->origins[1][t] = hit.cell / 3;
    if (hit.cell >= 0) whole->triangles[t].stack = u->old->domain.triangles[hit.cell / 3].stack;
    for (int32_t side = 3 * t; side < 3 * t + 3; side++) {
      bool is_second = other_side(whole, side) >= 0 && other_side(whole, side) < side;
      c->origins[0][side] = is_second ? -1 : find_side(whole, side, &c->old);
    }
  }
  return true;
}

static void mark_members(const dc_domain *domain, const dc_group *group, bool value, bool *marks) {
  for (int32_t k = 0; k < group->count; k++) {
    int32_t other = group->dimension == 1 ? other_side(domain, group->members[k]) : -1;
    marks[group->members[k]] = value;
    if (other >= 0) marks[other] = value;
  }
}

static void carry_group(const unfolder *u, const carrier *c, const dc_group *old, dc_group *group) {
  const dc_domain *whole = &u->whole->domain;
  const int32_t *origins = c->origins[old->dimension - 1];
  mark_members(&u->old->domain, old, true, c->is_old_member);
  for (int32_t k = 0; k < (old->dimension == 1 ? 3 : 1) * whole->inner_count; k++)
    if (origins[k] >= 0 && c->is_old_member[origins[k]])
      DC_APPEND(u->pool, group->members, group->count, k);
  mark_members(&u->old->domain, old, false, c->is_old_member);
  if (old->dimension == 2) return;
  mark_members(whole, group, true, c->is_member);
  for (int32_t k = 0; k < old->count; k++) {
    int32_t side = find_side(&u->old->domain, old->members[k], &c->whole);
    group->strays += side < 0 || !c->is_member[side];
  }
  mark_members(whole, group, false, c->is_member);
}

static bool carry_groups(unfolder *u) {
  carrier c;
  u->whole->groups = DC_NEW(u->pool, dc_group, u->old->group_count);
  if (!dc_pool_ok(u->pool, u->error) || !find_origins(u, &c)) return false;
  for (int k = 0; k < u->old->group_count; k++) {
    const dc_group *old = &u->old->groups[k];
    dc_group *group = &u->whole->groups[k];
    *group = *old;
    group->count = 0;
    group->members = NULL;
    if (old->dimension == 1 || old->dimension == 2) carry_group(u, &c, old, group);
  }
  return dc_pool_ok(u->pool, u->error);
}

bool dc_make_own_image(dc_mesh *mesh, const dc_mirrors *mirrors, dc_pool *pool, dc_error *error) {
  const dc_mesh old = *mesh;
  if (dc_image_count(mirrors) == 1) return true;
  unfolder u = {mirrors, dc_image_count(mirrors), &old, mesh, .pool = pool, .error = error};
  bool ok = unfold_triangles(&u) && carry_groups(&u);
  dc_pool_free(&u.scratch);
  return ok;
}

static bool is_cut(const dc_mirrors *m, const double period[2]) {
  return m->walls[fabs(period[1]) > fabs(period[0])];
}

bool dc_take_part(const dc_mesh *whole, const dc_mirrors *mirrors, dc_pool *pool, dc_mesh *part,
                  dc_error *error) {
  int images = dc_image_count(mirrors);
  dc_domain *domain = &part->domain;
  *part = *whole;
  part->group_count = part->period_count = 0;
  for (int k = 0; k < whole->period_count; k++)
    if (!is_cut(mirrors, whole->periods[k]))
      memcpy(part->periods[part->period_count++], whole->periods[k], sizeof *whole->periods);
  domain->count /= images;
  domain->inner_count /= images;
  domain->triangles = DC_NEW(pool, dc_triangle, domain->count);
  if (domain->paces) domain->paces = DC_NEW(pool, dc_pace, domain->count);
  if (mirrors->walls[2]) domain->layers = dc_upper_layers(domain->layers, mirrors->walls[2], pool);
  part->tags = DC_NEW(pool, int64_t, domain->inner_count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t k = 0; k < domain->count; k++) {
    dc_triangle *t = &domain->triangles[k];
    *t = whole->domain.triangles[images * k];
    if (domain->paces) domain->paces[k] = whole->domain.paces[images * k];
    if (k < domain->inner_count) part->tags[k] = whole->tags[images * k];
    for (int32_t *other = t->across; other < t->across + 3; other++) {
      if (*other < 0) continue;
      int image = *other / 3 % images;
      *other = image ? mirrors->walls[image != dc_mirror_bit(mirrors, 0)]
                     : 3 * (*other / 3 / images) + *other % 3;
    }
  }
  return true;
}

bool dc_has_images(const dc_mesh *mesh, const dc_mirrors *mirrors) {
  const dc_domain *domain = &mesh->domain;
  const dc_layers *layers = domain->layers;
  int images = dc_image_count(mirrors);
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    int32_t other = domain->triangles[side / 3].across[side % 3];
    if (other >= 0 && other / 3 % images != side / 3 % images &&
        other / 3 / images != side / 3 / images)
      return false;
  }
  if (mirrors->walls[2] &&
      (layers->count % 2 || layers->inner[0] + layers->inner[1] != layers->count))
    return false;
  return domain->count % images == 0 && domain->inner_count % images == 0;
}

bool dc_set_paces(dc_problem *problem, dc_pace *paces, dc_pool *pool, dc_error *error) {
  dc_domain *whole = &problem->mesh.domain;
  int images = dc_image_count(&problem->mirrors);
  whole->paces = problem->part.domain.paces = paces;
  if (!paces || images == 1) return true;
  whole->paces = DC_NEW(pool, dc_pace, whole->count);
  for (int32_t k = 0; whole->paces && k < whole->count; k++)
    whole->paces[k] = paces[k / images];
  return dc_pool_ok(pool, error);
}
