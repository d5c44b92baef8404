#include "removal.h"

#include "mesh/locate.h"

#include <stdlib.h>

static int32_t across_of(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].across[side % 3];
}

// Where a curve runs along the outline, it goes over to the side that stays.
static void move_curves(const bool *gone, dc_mesh *mesh) {
  for (dc_group *g = mesh->groups; g < mesh->groups + mesh->group_count; g++)
    for (int32_t k = 0; g->dimension == 1 && k < g->count; k++) {
      int32_t other = across_of(&mesh->domain, g->members[k]);
      if (gone[g->members[k] / 3] && other >= 0 && other / 3 < mesh->domain.inner_count &&
          !gone[other / 3])
        g->members[k] = other;
    }
}

static void wall_in(int32_t triangle, bool *gone, dc_domain *domain) {
  for (int k = 0; gone[triangle] && k < 3; k++)
    domain->triangles[triangle].across[k] = DC_FREE_WALL;
  gone[triangle] = false;
}

static bool keep_what_is_read(const dc_model *model, bool *gone, dc_mesh *mesh, dc_pool *scratch,
                              dc_error *error) {
  enum { MOST_HITS = 32 };
  const dc_demands *d = &model->demands;
  dc_locator locator = {0};
  for (const dc_site *site = d->sites; site < d->sites + d->site_count; site++) {
    if (!dc_is_site(site, DC_READ, DC_AT_POINT)) continue;
    if (!locator.domain && !dc_locator_build(&mesh->domain, scratch, &locator, error)) return false;
    dc_hit hits[MOST_HITS];
    int count = dc_locate(&locator, site->point, hits, MOST_HITS), inside = 0;
    for (int m = 0; m < count; m++)
      inside += gone[hits[m].cell / 3];
    if (count && inside == count) wall_in(hits[0].cell / 3, gone, &mesh->domain);
  }
  for (const dc_site *site = d->sites; site < d->sites + d->site_count; site++) {
    if (!dc_is_site(site, DC_READ, DC_ON_CURVE)) continue;
    const dc_group *curve = dc_mesh_group(mesh, &site->group, 1, error);
    if (!curve) return false;
    for (int32_t m = 0; m < curve->count; m++)
      wall_in(curve->members[m] / 3, gone, &mesh->domain);
  }
  return true;
}

static int compare_members(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

static void renumber_group(const bool *gone, const int32_t *numbers, dc_group *g) {
  int32_t kept = 0, sides = g->dimension == 1 ? 3 : 1;
  for (int32_t k = 0; k < g->count; k++) {
    int32_t member = g->members[k];
    if (!gone[member / sides])
      g->members[kept++] = sides * numbers[member / sides] + member % sides;
  }
  g->count = kept;
  if (kept) qsort(g->members, (size_t)kept, sizeof *g->members, compare_members);
}

static void close_ranks(const bool *gone, int32_t *numbers, dc_mesh *mesh) {
  dc_domain *domain = &mesh->domain;
  int32_t count = 0, inner_count = 0;
  for (int32_t k = 0; k < domain->count; k++) {
    if (gone[k]) continue;
    if (k < domain->inner_count) mesh->tags[inner_count++] = mesh->tags[k];
    numbers[k] = count;
    domain->triangles[count++] = domain->triangles[k];
  }
  domain->count = count;
  domain->inner_count = inner_count;
  for (int32_t side = 0; side < 3 * count; side++) {
    int32_t *across = &domain->triangles[side / 3].across[side % 3];
    if (*across >= 0) *across = 3 * numbers[*across / 3] + *across % 3;
  }
  for (int k = 0; k < mesh->group_count; k++)
    renumber_group(gone, numbers, &mesh->groups[k]);
}

bool dc_remove_triangles(const dc_model *model, bool *gone, dc_mesh *mesh, dc_error *error) {
  dc_pool scratch = {0};
  int32_t *numbers = DC_NEW(&scratch, int32_t, mesh->domain.count);
  move_curves(gone, mesh);
  bool ok = dc_pool_ok(&scratch, error) && keep_what_is_read(model, gone, mesh, &scratch, error);
  if (ok) close_ranks(gone, numbers, mesh);
  dc_pool_free(&scratch);
  if (!ok || mesh->domain.inner_count > 0) return ok;
  return dc_refuse(error, "%s: a good conductor fills the whole mesh, and no wave enters it",
                   model->source);
}
