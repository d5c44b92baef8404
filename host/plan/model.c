#include "model.h"

static bool refuse_overlap(const dc_mesh *mesh, const dc_name *first, const dc_name *second,
                           int32_t triangle, const char *what, dc_error *error) {
  return dc_refuse(error,
                   "%s: the groups '%s' and '%s' overlap in %s and are given different %s: give "
                   "them the same, or separate them in the mesh",
                   second->place, first->name, second->name,
                   dc_mesh_element_name(mesh, triangle).text, what);
}

// `given[triangle]` is 1 + the index of its material, or 0.
static bool assign_materials(const dc_case *c, dc_mesh *mesh, int32_t *given, dc_error *error) {
  for (int m = 0; m < c->material_count; m++) {
    const dc_material *material = &c->materials[m];
    const dc_group *group = dc_mesh_group(mesh, &material->group, 2, error);
    if (!group) return false;
    for (int32_t k = 0; k < group->count; k++) {
      int32_t t = group->members[k];
      const dc_material *earlier = given[t] ? &c->materials[given[t] - 1] : material;
      if (earlier->weights[0] != material->weights[0] ||
          earlier->weights[1] != material->weights[1])
        return refuse_overlap(mesh, &earlier->group, &material->group, t, "materials", error);
      given[t] = m + 1;
    }
  }
  for (int32_t t = 0; t < mesh->domain.count; t++) {
    const dc_material *material = given[t] ? &c->materials[given[t] - 1] : &c->default_material;
    mesh->domain.triangles[t].scalar_weight = material->weights[DC_SCALAR];
    mesh->domain.triangles[t].vector_weight = material->weights[DC_VECTOR];
  }
  return true;
}

// A group names one side of each edge, and a wall inside the mesh has two.
static bool note_both_sides(const dc_mesh *mesh, const dc_boundary *boundary, int32_t side,
                            int32_t *given, dc_error *error) {
  int32_t other = mesh->domain.triangles[side / 3].across[side % 3];
  if (other < 0) return true;
  given[other] = given[side];
  return boundary->kind != DC_OPEN_BOUNDARY ||
         dc_refuse(error,
                   "%s: a pml edge must lie on the mesh's bounding box, but '%s' runs inside the "
                   "mesh, by %s",
                   boundary->group.place, boundary->group.name,
                   dc_mesh_element_name(mesh, side / 3).text);
}

static bool assign_boundaries(const dc_case *c, dc_mesh *mesh, int32_t *given, dc_error *error) {
  for (int b = 0; b < c->boundary_count; b++) {
    const dc_boundary *boundary = &c->boundaries[b];
    const dc_group *group = dc_mesh_group(mesh, &boundary->group, 1, error);
    if (!group) return false;
    for (int32_t k = 0; k < group->count; k++) {
      int32_t side = group->members[k];
      const dc_boundary *earlier = given[side] ? &c->boundaries[given[side] - 1] : boundary;
      if (earlier->kind != boundary->kind)
        return refuse_overlap(mesh, &earlier->group, &boundary->group, side / 3, "boundaries",
                              error);
      given[side] = b + 1;
      if (!note_both_sides(mesh, boundary, side, given, error)) return false;
    }
  }
  for (int32_t side = 0; side < 3 * mesh->domain.count; side++) {
    int32_t *across = &mesh->domain.triangles[side / 3].across[side % 3];
    if (given[side] || *across < 0)
      *across = given[side] ? c->boundaries[given[side] - 1].kind : c->default_boundary.kind;
  }
  return true;
}

bool dc_assign_groups(const dc_case *c, dc_mesh *mesh, dc_error *error) {
  dc_pool pool = {0};
  int32_t *materials = DC_NEW(&pool, int32_t, mesh->domain.count),
          *walls = DC_NEW(&pool, int32_t, 3 * mesh->domain.count);
  bool ok = dc_pool_ok(&pool, error) && assign_materials(c, mesh, materials, error) &&
            assign_boundaries(c, mesh, walls, error);
  dc_pool_free(&pool);
  return ok;
}
