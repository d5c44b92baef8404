#include "cutting.h"

#include "elements.h"
#include "segments.h"

#include <string.h>

static int32_t count_bends(const dc_domain *domain) {
  int32_t count = 0;
  for (int32_t t = 0; t < domain->count; t++)
    if (domain->triangles[t].bend >= count) count = domain->triangles[t].bend + 1;
  return count;
}

static void append(dc_cutter *c, dc_triangle triangle, struct dc_lineage lineage) {
  dc_domain *domain = &c->mesh->domain;
  int32_t count = domain->count;
  DC_APPEND(&c->pool, c->lineages, count, lineage);
  DC_APPEND(&c->pool, domain->triangles, domain->count, triangle);
}

bool dc_start_cutting(dc_mesh *mesh, dc_cutter *c, dc_error *error) {
  dc_domain whole = mesh->domain;
  *c = (dc_cutter){.mesh = mesh, .whole_count = whole.count};
  mesh->domain.count = 0;
  mesh->domain.triangles = NULL;
  mesh->domain.bends = NULL;
  for (int32_t t = 0; t < whole.count; t++)
    append(c, whole.triangles[t], (struct dc_lineage){t, {3 * t, 3 * t + 1, 3 * t + 2}});
  for (int32_t k = 0, count = count_bends(&whole); k < count; k++)
    DC_APPEND(&c->pool, mesh->domain.bends, c->bend_count, whole.bends[k]);
  return dc_pool_ok(&c->pool, error);
}

// The part of a triangle in which one corner has moved to `point` of the reference triangle.
static dc_triangle part_of(const dc_domain *domain, int32_t whole, int corner,
                           const double point[2], dc_bend *bend) {
  dc_triangle part = domain->triangles[whole];
  double at[3][2] = {{0, 0}, {1, 0}, {0, 1}};
  memcpy(at[corner], point, sizeof at[corner]);
  memcpy(part.corner[corner], dc_triangle_frame(domain, whole, point[0], point[1]).x, sizeof at[0]);
  if (part.bend < 0) return part;
  int order = domain->bends[part.bend].order;
  *bend = (dc_bend){.order = order};
  for (int j = 0; j <= order; j++)
    for (int i = 0; i + j <= order; i++) {
      double own[2];
      for (int d = 0; d < 2; d++)
        own[d] = at[0][d] + (i * (at[1][d] - at[0][d]) + j * (at[2][d] - at[0][d])) / order;
      dc_frame f = dc_triangle_frame(domain, whole, own[0], own[1]);
      for (int d = 0; d < 2; d++)
        bend->shift[dc_lattice_node(order, i, j)][d] =
            f.x[d] - part.corner[0][d] -
            (i * (part.corner[1][d] - part.corner[0][d]) +
             j * (part.corner[2][d] - part.corner[0][d])) /
                order;
    }
  return part;
}

static void link(const dc_domain *domain, int32_t side, int32_t other) {
  domain->triangles[side / 3].across[side % 3] = other;
  if (other >= 0) domain->triangles[other / 3].across[other % 3] = side;
}

// One end of the side, `kept`, stays in this triangle, and the other goes to a new one. Gives the
// side in that.
static int32_t cut_triangle(dc_cutter *c, int32_t side, double share, int kept) {
  static const double at[3][2] = {{0, 0}, {1, 0}, {0, 1}};
  dc_domain *domain = &c->mesh->domain;
  int32_t old = side / 3, added = domain->count;
  int k = side % 3, next = dc_next(k), last = dc_next(next);
  int moved = kept ? last : next, remaining = kept ? next : last; // the other two sides
  const double point[2] = {at[k][0] + share * (at[next][0] - at[k][0]),
                           at[k][1] + share * (at[next][1] - at[k][1])};
  dc_bend bends[2];
  dc_triangle first = part_of(domain, old, kept ? k : next, point, &bends[0]),
              second = part_of(domain, old, kept ? next : k, point, &bends[1]);
  if (first.bend >= 0) {
    domain->bends[first.bend] = bends[0];
    second.bend = c->bend_count;
    DC_APPEND(&c->pool, domain->bends, c->bend_count, bends[1]);
  }
  append(c, second, c->lineages[old]);
  if (c->pool.refused != 0) return -1;
  domain->triangles[old] = first;
  link(domain, 3 * added + moved, first.across[moved]);
  link(domain, 3 * old + moved, 3 * added + remaining);
  c->lineages[old].sides[moved] = c->lineages[added].sides[remaining] = -1;
  return 3 * added + k;
}

int32_t dc_cut_side(dc_cutter *c, int32_t side, double share) {
  const dc_domain *domain = &c->mesh->domain;
  int32_t other = domain->triangles[side / 3].across[side % 3],
          second = cut_triangle(c, side, share, 0);
  if (second < 0 || other < 0) return second;
  int32_t facing = cut_triangle(c, other, 1 - share, 1);
  if (facing < 0) return -1;
  link(domain, second, facing);
  return second;
}

// `starts` has the first part of each whole, and `lineages` are in the new order.
static void renumber_group(dc_group *group, const int32_t *starts,
                           const struct dc_lineage *lineages, dc_pool *pool) {
  dc_group whole = *group;
  group->count = 0;
  group->members = NULL;
  for (int32_t k = 0, end = 0; k < whole.count; k = end) {
    int32_t per_triangle = whole.dimension == 2 ? 1 : 3, t = whole.members[k] / per_triangle;
    while (end < whole.count && whole.members[end] / per_triangle == t)
      end++;
    for (int32_t part = per_triangle * starts[t]; part < per_triangle * starts[t + 1]; part++)
      for (int32_t j = k; j < end; j++)
        if (whole.dimension == 2 || lineages[part / 3].sides[part % 3] == whole.members[j])
          DC_APPEND(pool, group->members, group->count, part);
  }
}

static bool gather(dc_cutter *c, dc_pool *pool, dc_error *error) {
  dc_mesh *mesh = c->mesh;
  int32_t count = mesh->domain.count, *starts = DC_NEW(&c->pool, int32_t, c->whole_count + 2),
          *places = DC_NEW(&c->pool, int32_t, count);
  struct dc_lineage *lineages = DC_NEW(&c->pool, struct dc_lineage, count);
  dc_triangle *triangles = DC_NEW(pool, dc_triangle, count);
  dc_bend *bends = DC_NEW(pool, dc_bend, c->bend_count);
  int64_t *tags = DC_NEW(pool, int64_t, count);
  if (!dc_pool_ok(&c->pool, error) || !dc_pool_ok(pool, error)) return false;
  for (int32_t t = 0; t < count; t++)
    starts[c->lineages[t].triangle + 2]++;
  for (int32_t t = 2; t < c->whole_count + 2; t++)
    starts[t] += starts[t - 1];
  for (int32_t t = 0; t < count; t++)
    places[t] = starts[c->lineages[t].triangle + 1]++;
  for (int32_t t = 0; t < count; t++) {
    dc_triangle *part = &triangles[places[t]];
    *part = mesh->domain.triangles[t];
    lineages[places[t]] = c->lineages[t];
    if (c->lineages[t].triangle < mesh->domain.inner_count)
      tags[places[t]] = mesh->tags[c->lineages[t].triangle];
    for (int k = 0; k < 3; k++)
      if (part->across[k] >= 0)
        part->across[k] = 3 * places[part->across[k] / 3] + part->across[k] % 3;
  }
  if (c->bend_count) memcpy(bends, mesh->domain.bends, (size_t)c->bend_count * sizeof *bends);
  for (int g = 0; g < mesh->group_count; g++)
    renumber_group(&mesh->groups[g], starts, lineages, pool);
  mesh->domain.triangles = triangles;
  mesh->domain.bends = bends;
  mesh->domain.inner_count = starts[mesh->domain.inner_count];
  mesh->tags = tags;
  return dc_pool_ok(pool, error);
}

bool dc_end_cutting(dc_cutter *c, dc_pool *pool, dc_error *error) {
  bool ok = dc_pool_ok(&c->pool, error) && gather(c, pool, error);
  dc_pool_free(&c->pool);
  return ok;
}
