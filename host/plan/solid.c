#include "solid.h"

#include "materials.h"
#include "mesh/block_edges.h"
#include "mirror_layers.h"
#include "model.h"
#include "open_faces.h"
#include "periodic.h"
#include "pml_fillings.h"
#include "stacks.h"
#include "symmetry.h"

#include <math.h>

// In the plane `accuracy` bounds a field. Here it bounds powers and indices, which converge faster.
#define COARSENING 1.3

// A hole with heights of its own has no outline in the mesh, unless another of its name has none.
static bool names_only_blocks(const dc_model *model, const char *name) {
  const dc_geometry_case *g = &model->geometry;
  bool found = false;
  for (const dc_shape *s = g->shapes; s < g->shapes + g->shape_count; s++)
    if (s->is_hole && dc_same_name(s->group.name, name)) {
      if (s->z[0] <= model->z.range[0] && s->z[1] >= model->z.range[1]) return false;
      found = true;
    }
  return found;
}

// No wave travels in a sheet, so its material asks for no smaller triangles than the default one.
static void spare_sheets(dc_solid *solid) {
  const dc_model *model = &solid->meshed;
  const dc_geometry_case *g = &model->geometry;
  for (int k = 0; g->place && model->band.place && k < model->material_count; k++) {
    bool has_a_volume = false;
    for (int s = 0; s < g->shape_count; s++)
      has_a_volume |= solid->layering.spans[s][0] < solid->layering.spans[s][1] &&
                      dc_material_number(model, &g->shapes[s].group) == k + 1;
    if (has_a_volume || !dc_is_uniform(&model->materials[k])) continue;
    model->materials[k].coarsening *=
        fmax(1, cabs(dc_waves_in(&model->materials[k], model->band.high).number /
                     dc_waves_in(&model->default_material, model->band.high).number));
  }
}

bool dc_begin_solid(const dc_model *model, const dc_log *log, dc_pool *pool, dc_solid *solid,
                    dc_error *error) {
  dc_model *meshed = &solid->meshed;
  *meshed = *model;
  meshed->materials = DC_NEW(pool, dc_material, model->material_count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < model->material_count; k++) {
    meshed->materials[k] = model->materials[k];
    meshed->materials[k].coarsening = COARSENING;
  }
  meshed->default_material.coarsening = COARSENING;
  if (!dc_draw_mirrors(meshed, pool, error)) return false;
  if (!dc_choose_layers(meshed, log, pool, &solid->layering, error)) return false;
  spare_sheets(solid);
  meshed->z.least_layers = solid->layering.count;
  return true;
}

static bool give_walls(const dc_model *model, dc_pool *pool, dc_mesh *mesh, dc_error *error) {
  dc_model outlined = *model;
  outlined.boundaries = DC_NEW(pool, dc_boundary, model->boundary_count);
  if (!dc_pool_ok(pool, error)) return false;
  outlined.boundary_count = 0;
  for (int k = 0; k < model->boundary_count; k++)
    if (!names_only_blocks(model, model->boundaries[k].group.name))
      outlined.boundaries[outlined.boundary_count++] = model->boundaries[k];
  return dc_assign_boundaries(&outlined, mesh, error);
}

bool dc_finish_solid(const dc_solid *solid, const dc_log *log, dc_pool *pool, dc_mesh *mesh,
                     dc_error *error) {
  const dc_model *model = &solid->meshed;
  dc_layers *layers;
  if (!dc_stack_triangles(model, &solid->layering, pool, mesh, &layers, error)) return false;
  if (!give_walls(model, pool, mesh, error)) return false;
  dc_mirrors mirrors = dc_mirrors_of(model, &mesh->domain);
  if (mirrors.walls[2] && !dc_mirror_layers(&mesh->domain, &mirrors, 2 * solid->layering.tolerance,
                                            pool, layers, error))
    return false;
  if (model->geometry.place && model->mesh.size == 0 && !dc_grade_block_edges(mesh, pool, error))
    return false;
  dc_pml_guard guard = dc_choose_pml_guard(model, &mesh->domain);
  if (!dc_open_sides(model, guard, pool, mesh, layers, error)) return false;
  if (!dc_join_periodic(model, log, mesh, error)) return false;
  if (!dc_open_floor_and_ceiling(model, guard, pool, mesh, layers, error)) return false;
  return dc_give_pml_its_fillings(model, log, pool, &mesh->domain, layers, error);
}
