// What can be wrong with a mesh's shapes and with the names of its groups.
#include "folds.h"
#include "locate.h"
#include "mesh.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

dc_element_name dc_mesh_element_name(const dc_mesh *mesh, int32_t triangle) {
  dc_element_name name;
  dc_frame centre = dc_triangle_frame(&mesh->domain, triangle, 1.0 / 3, 1.0 / 3);
  snprintf(name.text, sizeof name.text, "element %lld at (%.9g, %.9g)",
           (long long)mesh->tags[triangle], centre.x[0], centre.x[1]);
  return name;
}

bool dc_mesh_check_area(const dc_mesh *mesh, int32_t triangle, dc_error *error) {
  const dc_triangle *t = &mesh->domain.triangles[triangle];
  double u[2], v[2];
  for (int d = 0; d < 2; d++) {
    u[d] = t->corner[1][d] - t->corner[0][d];
    v[d] = t->corner[2][d] - t->corner[0][d];
  }
  double size = fabs(u[0]) + fabs(u[1]) + fabs(v[0]) + fabs(v[1]),
         twice_area = u[0] * v[1] - u[1] * v[0];
  // The vector mass has the square of the aspect ratio for its condition number.
  double noise = 1e-8 * size + 4 * DBL_EPSILON * (fabs(t->corner[0][0]) + fabs(t->corner[0][1]));
  if (!(twice_area > noise * size && size > 1e-30))
    return dc_refuse(error, "%s: %s has no area: remove it or mesh again", mesh->source,
                     dc_mesh_element_name(mesh, triangle).text);
  return true;
}

bool dc_mesh_check_bend(const dc_mesh *mesh, int32_t triangle, dc_error *error) {
  const dc_domain *domain = &mesh->domain;
  int32_t bend = domain->triangles[triangle].bend;
  if (bend >= 0 && !(dc_least_stretch(domain, triangle, 4 * domain->bends[bend].order) > 1e-6))
    return dc_refuse(error,
                     "%s: the curved triangle, %s, is inverted: make the mesh finer there, or set "
                     "Mesh.HighOrderOptimize = 2 in the .geo",
                     mesh->source, dc_mesh_element_name(mesh, triangle).text);
  return true;
}

// Whether another triangle lies just outside this wall.
static bool is_seam(const dc_locator *locator, int32_t side, double point[2]) {
  dc_frame f = dc_cell_frame(locator->domain, side, 0.9, 0);
  point[0] = f.x[0] + 1e-6 * f.tangent[0][1];
  point[1] = f.x[1] - 1e-6 * f.tangent[0][0];
  dc_hit hits[2];
  int count = dc_locate(locator, point, hits, 2);
  return count > 0 && hits[0].cell / 3 != side / 3;
}

bool dc_find_seam(const dc_mesh *mesh, dc_seam *seam, dc_error *error) {
  dc_pool pool = {0};
  dc_locator locator;
  bool ok = dc_locator_build(&mesh->domain, &pool, &locator, error);
  seam->is_found = false;
  for (int32_t side = 0; ok && !seam->is_found && side < 3 * mesh->domain.count; side++)
    seam->is_found =
        mesh->domain.triangles[side / 3].across[side % 3] < 0 && is_seam(&locator, side, seam->x);
  dc_pool_free(&pool);
  return ok;
}

static const dc_group *find_group(const dc_mesh *mesh, const char *name, int dimension) {
  const dc_group *by_number = NULL, *by_folding = NULL;
  for (const dc_group *g = mesh->groups; g < mesh->groups + mesh->group_count; g++) {
    char number[16];
    snprintf(number, sizeof number, "%d", g->number);
    if (g->dimension != dimension) continue;
    if (!strcmp(g->name, name)) return g;
    if (!strcmp(number, name)) by_number = g;
    if (!by_folding && dc_same_name(g->name, name)) by_folding = g;
  }
  return by_number ? by_number : by_folding;
}

const dc_group *dc_mesh_group(const dc_mesh *mesh, const dc_name *name, int dimension,
                              dc_error *error) {
  const char *kind = dimension == 1 ? "curve" : "surface";
  const dc_group *group = find_group(mesh, name->name, dimension);
  if (group && group->count && !group->strays) return group;
  if (group) {
    dc_error_set(
        error, DC_BAD_INPUT,
        "%s: the %s group '%s' of %s is empty, or lies outside the mesh or across its triangles: "
        "embed it in a surface, with BooleanFragments or 'Curve{...} In Surface{...};'",
        name->place, kind, name->name, mesh->source);
    return NULL;
  }
  char list[1024] = "";
  for (const dc_group *g = mesh->groups; g < mesh->groups + mesh->group_count; g++) {
    size_t used = strlen(list);
    if (g->dimension == dimension)
      snprintf(list + used, sizeof list - used, "%s%s%s(%d)", used ? ", " : "", g->name,
               *g->name ? " " : "", g->number);
  }
  dc_error_set(
      error, DC_BAD_INPUT, "%s: unknown group: %s has no %s group '%.200s'%s. %s%s", name->place,
      mesh->source, kind, name->name, dc_typography_hint(name->name),
      *list ? "Those that exist: "
      : mesh->untagged
          ? "The file names groups, but every element's tag for its group is 0, as Mesh.SaveAll "
            "makes it in MSH 2.2: save the mesh without that option, or as MSH 4.1"
      : dimension == 1 ? "It has none: add a Physical Curve"
                       : "It has none: add a Physical Surface",
      list);
  return NULL;
}

bool dc_refuse_overlap(const dc_mesh *mesh, const dc_name *first, const dc_name *second,
                       int32_t triangle, const char *what, dc_error *error) {
  return dc_refuse(error,
                   "%s: the groups '%s' and '%s' overlap in %s and are given different %s: give "
                   "them the same, or separate them in the mesh",
                   second->place, first->name, second->name,
                   dc_mesh_element_name(mesh, triangle).text, what);
}
