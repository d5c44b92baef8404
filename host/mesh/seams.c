#include "seams.h"

#include "cutting.h"
#include "segments.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  dc_domain *domain;
  dc_pool scratch;
  dc_segment_tree walls; // boxes about them, owned by their sides
} seamer;

static const double *start_of(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].corner[side % 3];
}

static const double *end_of(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].corner[dc_next(side % 3)];
}

static double length_of(const dc_domain *domain, int32_t side) {
  return dc_side_length(&domain->triangles[side / 3], side % 3);
}

// Two meshes of one curve differ by their polynomials' errors.
static double slack_of(const dc_domain *domain, int32_t side) {
  return length_of(domain, side) * (domain->triangles[side / 3].bend < 0 ? 1e-6 : 1e-3);
}

static dc_segment box_of(const dc_domain *domain, int32_t side) {
  const double *a = start_of(domain, side), *b = end_of(domain, side);
  double margin = length_of(domain, side) * (domain->triangles[side / 3].bend < 0 ? 1e-6 : 0.5);
  return (dc_segment){.ends = {{fmin(a[0], b[0]) - margin, fmin(a[1], b[1]) - margin},
                               {fmax(a[0], b[0]) + margin, fmax(a[1], b[1]) + margin}},
                      .owner = side};
}

static bool list_walls(seamer *s, dc_error *error) {
  dc_segment *boxes = NULL;
  int32_t count = 0;
  dc_pool_free(&s->scratch);
  for (int32_t side = 0; side < 3 * s->domain->count; side++)
    if (s->domain->triangles[side / 3].across[side % 3] < 0)
      DC_APPEND(&s->scratch, boxes, count, box_of(s->domain, side));
  if (!dc_pool_ok(&s->scratch, error)) return false;
  return dc_segment_tree_build(boxes, count, &s->scratch, &s->walls, error);
}

// The share of a side's way at which x lies, by Newton's method; or -1 if it is not on the side.
static double share_of(const dc_domain *domain, int32_t side, const double x[2]) {
  enum { STEPS = 6 };
  static const double at[3][2] = {{0, 0}, {1, 0}, {0, 1}};
  const double *from = at[side % 3], *to = at[dc_next(side % 3)];
  double share = 0.5, gap = 0;
  for (int step = 0; step < STEPS; step++) {
    dc_frame f = dc_triangle_frame(domain, side / 3, from[0] + share * (to[0] - from[0]),
                                   from[1] + share * (to[1] - from[1]));
    double along = 0, square = 0;
    for (int d = 0; d < 2; d++) {
      double tangent = f.tangent[0][d] * (to[0] - from[0]) + f.tangent[1][d] * (to[1] - from[1]);
      along += tangent * (x[d] - f.x[d]);
      square += tangent * tangent;
    }
    gap = dc_distance(f.x, x);
    share = fmax(0, fmin(1, share + along / square));
  }
  return gap <= slack_of(domain, side) ? share : -1;
}

// A node of another wall, inside a side.
typedef struct {
  double share; // or -1 for none
  const double *x;
} hanging;

static hanging hanging_nearest(const seamer *s, int32_t side, double share) {
  const dc_domain *domain = s->domain;
  hanging best = {-1, NULL};
  dc_search search = {&s->walls, box_of(domain, side), 1};
  for (int32_t other; (other = dc_next_found(&search)) >= 0;) {
    const double *x = start_of(domain, other);
    double slack = fmax(slack_of(domain, side), slack_of(domain, other));
    if (fmin(dc_distance(x, start_of(domain, side)), dc_distance(x, end_of(domain, side))) <= slack)
      continue;
    double found = share_of(domain, side, x);
    if (found > 0 && (best.share < 0 || fabs(found - share) < fabs(best.share - share)))
      best = (hanging){found, x};
  }
  return best;
}

// Numbers that are equal for triangles, or for edges, that are in the same groups.
static uint64_t *sign_members(const dc_mesh *mesh, int dimension, dc_pool *pool) {
  uint64_t *signs = DC_NEW(pool, uint64_t, 3 * mesh->domain.count);
  for (int g = 0; signs && g < mesh->group_count; g++)
    for (int32_t k = 0; mesh->groups[g].dimension == dimension && k < mesh->groups[g].count; k++) {
      uint64_t *sign = &signs[mesh->groups[g].members[k]];
      *sign = *sign * 0x9E3779B97F4A7C15U + (uint64_t)g + 1;
    }
  return signs;
}

// The wall that ends where this one starts, if the node between them is on no other curve and in
// the middle of a straight line; or -1.
static int32_t wall_before(const dc_domain *domain, int32_t wall, uint64_t *const signs[2]) {
  int32_t before = -1;
  for (int32_t cell = wall; cell >= 0; cell = dc_fan_next(domain, wall, cell)) {
    before = cell - cell % 3 + dc_previous(cell % 3);
    bool is_last = dc_cell_across(domain, cell, 1) < 0;
    if (domain->triangles[cell / 3].bend >= 0 || signs[1][cell / 3] != signs[1][wall / 3] ||
        signs[0][before] != (is_last ? signs[0][wall] : 0) || (cell != wall && signs[0][cell]))
      return -1;
  }
  double detour = length_of(domain, before) + length_of(domain, wall),
         direct = dc_distance(start_of(domain, before), end_of(domain, wall));
  return detour <= direct * (1 + 1e-12) ? before : -1;
}

static bool has_twin(const seamer *s, int32_t wall) {
  const double *x = start_of(s->domain, wall);
  dc_search search = dc_search_near(&s->walls, x, 0);
  for (int32_t other; (other = dc_next_found(&search)) >= 0;)
    if (other != wall && dc_distance(x, start_of(s->domain, other)) <= slack_of(s->domain, wall))
      return true;
  return false;
}

// A cut so near a node would leave a sliver, so the node goes to the other wall's, if that is
// within a share of its triangles' least altitude.
static void move_node(const seamer *s, int32_t wall, int32_t before) {
  const double most = 0.4;
  const dc_domain *domain = s->domain;
  double reach = INFINITY;
  for (int32_t cell = wall; cell >= 0; cell = dc_fan_next(domain, wall, cell))
    reach = fmin(reach, most * dc_triangle_frame(domain, cell / 3, 0, 0).jacobian /
                            length_of(domain, cell - cell % 3 + dc_next(cell % 3)));
  const hanging found[2] = {hanging_nearest(s, wall, 0), hanging_nearest(s, before, 1)};
  const double *target = NULL;
  for (int k = 0; k < 2; k++)
    if (found[k].x && dc_distance(found[k].x, start_of(domain, wall)) < reach) {
      target = found[k].x;
      reach = dc_distance(target, start_of(domain, wall));
    }
  for (int32_t cell = wall; target && cell >= 0; cell = dc_fan_next(domain, wall, cell))
    memmove(domain->triangles[cell / 3].corner[cell % 3], target, 2 * sizeof *target);
}

static bool move_nodes(seamer *s, const dc_mesh *mesh, dc_error *error) {
  uint64_t *const signs[2] = {sign_members(mesh, 1, &s->scratch),
                              sign_members(mesh, 2, &s->scratch)};
  if (!signs[0] || !signs[1]) return dc_pool_ok(&s->scratch, error);
  for (int32_t side = 0; side < 3 * s->domain->count; side++) {
    if (s->domain->triangles[side / 3].across[side % 3] >= 0 || has_twin(s, side)) continue;
    int32_t before = wall_before(s->domain, side, signs);
    if (before >= 0) move_node(s, side, before);
  }
  return true;
}

// A cut renumbers a triangle's other sides, so a round cuts each triangle once at most.
static bool cut_walls(seamer *s, dc_cutter *cutter, dc_error *error) {
  enum { MOST_ROUNDS = 100 };
  for (int32_t round = 0, count = 0; round < MOST_ROUNDS && count < s->domain->count; round++) {
    count = s->domain->count;
    if (!list_walls(s, error)) return false;
    double *shares = DC_NEW(&s->scratch, double, 3 * count);
    if (!dc_pool_ok(&s->scratch, error)) return false;
    for (const dc_segment *w = s->walls.segments; w < s->walls.segments + s->walls.count; w++)
      shares[w->owner] = hanging_nearest(s, w->owner, 0.5).share;
    for (int32_t side = 0; side < 3 * count; side++) {
      if (shares[side] <= 0) continue;
      if (dc_cut_side(cutter, side, shares[side]) < 0) return dc_pool_ok(&cutter->pool, error);
      side += 2 - side % 3;
    }
  }
  return true;
}

static void link_walls(const seamer *s) {
  const dc_domain *domain = s->domain;
  for (const dc_segment *w = s->walls.segments; w < s->walls.segments + s->walls.count; w++) {
    int32_t side = w->owner;
    dc_frame middle = dc_cell_frame(domain, side, 1, 0);
    dc_search search = dc_search_near(&s->walls, middle.x, 0);
    for (int32_t other; (other = dc_next_found(&search)) >= 0;) {
      double gap = fmax(dc_distance(start_of(domain, side), end_of(domain, other)),
                        dc_distance(end_of(domain, side), start_of(domain, other))),
             length = length_of(domain, side);
      if (gap > 0.3 * length || share_of(domain, other, middle.x) <= 0) continue;
      if (domain->triangles[side / 3].across[side % 3] >= 0) break;
      if (domain->triangles[other / 3].across[other % 3] >= 0) continue;
      domain->triangles[side / 3].across[side % 3] = other;
      domain->triangles[other / 3].across[other % 3] = side;
    }
  }
}

static int compare_sides(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

// A curve that had both walls of a seam now has that edge once.
static void drop_doubles(const dc_domain *domain, dc_group *curve) {
  int32_t kept = 0;
  for (int32_t k = 0; k < curve->count; k++) {
    int32_t side = curve->members[k], other = domain->triangles[side / 3].across[side % 3];
    if (!bsearch(&other, curve->members, (size_t)kept, sizeof other, compare_sides))
      curve->members[kept++] = side;
  }
  curve->count = kept;
}

static bool join(seamer *s, dc_mesh *mesh, dc_pool *pool, dc_error *error) {
  dc_cutter cutter;
  if (!list_walls(s, error) || !move_nodes(s, mesh, error)) return false;
  bool ok = dc_start_cutting(mesh, &cutter, error) && cut_walls(s, &cutter, error);
  if (!dc_end_cutting(&cutter, pool, error) || !ok || !list_walls(s, error)) return false;
  link_walls(s);
  for (dc_group *g = mesh->groups; g < mesh->groups + mesh->group_count; g++)
    if (g->dimension == 1 && g->count) drop_doubles(&mesh->domain, g);
  return true;
}

bool dc_join_seams(dc_mesh *mesh, dc_pool *pool, dc_error *error) {
  seamer s = {.domain = &mesh->domain};
  bool ok = join(&s, mesh, pool, error);
  dc_pool_free(&s.scratch);
  return ok;
}
