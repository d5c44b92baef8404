#include "model.h"

#include "materials.h"

// A group names one side of each edge, and a wall inside the mesh has two.
static bool note_both_sides(const dc_mesh *mesh, const dc_boundary *boundary, int32_t side,
                            int32_t *given, dc_error *error) {
  int32_t other = mesh->domain.triangles[side / 3].across[side % 3];
  if (other < 0) return true;
  given[other] = given[side];
  return (boundary->kind != DC_OPEN_BOUNDARY && boundary->kind != DC_PERIODIC_BOUNDARY) ||
         dc_refuse(error, "%s: %s, but '%s' runs inside the mesh, by %s", boundary->group.place,
                   boundary->kind == DC_OPEN_BOUNDARY
                       ? "a pml edge must lie on the mesh's bounding box"
                       : "a periodic edge must lie on the mesh's outline",
                   boundary->group.name, dc_mesh_element_name(mesh, side / 3).text);
}

static bool assign_boundaries(const dc_model *model, dc_mesh *mesh, int32_t *given,
                              dc_error *error) {
  for (int b = 0; b < model->boundary_count; b++) {
    const dc_boundary *boundary = &model->boundaries[b];
    const dc_group *group = dc_mesh_group(mesh, &boundary->group, 1, error);
    if (!group) return false;
    for (int32_t k = 0; k < group->count; k++) {
      int32_t side = group->members[k];
      const dc_boundary *earlier = given[side] ? &model->boundaries[given[side] - 1] : boundary;
      if (earlier->kind != boundary->kind)
        return dc_refuse_overlap(mesh, &earlier->group, &boundary->group, side / 3, "boundaries",
                                 error);
      given[side] = b + 1;
      if (!note_both_sides(mesh, boundary, side, given, error)) return false;
    }
  }
  for (int32_t side = 0; side < 3 * mesh->domain.count; side++) {
    int32_t *across = &mesh->domain.triangles[side / 3].across[side % 3];
    if (given[side] || *across < 0)
      *across =
          given[side] ? model->boundaries[given[side] - 1].kind : model->default_boundary.kind;
  }
  return true;
}

bool dc_assign_boundaries(const dc_model *model, dc_mesh *mesh, dc_error *error) {
  dc_pool scratch = {0};
  int32_t *walls = DC_NEW(&scratch, int32_t, 3 * mesh->domain.count);
  mesh->domain.walls = model->walls;
  bool ok = dc_pool_ok(&scratch, error) && assign_boundaries(model, mesh, walls, error);
  dc_pool_free(&scratch);
  return ok;
}

bool dc_assign_groups(const dc_model *model, dc_pool *pool, dc_mesh *mesh, dc_error *error) {
  return dc_assign_materials(model, pool, mesh, error) && dc_assign_boundaries(model, mesh, error);
}
