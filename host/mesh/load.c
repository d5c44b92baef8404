#include "load.h"

#include "corners.h"
#include "elements.h"
#include "shapes/shapes.h"
#include "wavelengths.h"

#include <math.h>
#include <string.h>

static bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && dc_same_name(dot, extension);
}

// With a band, a .geo is meshed for the material that needs the smallest triangles.
static double size_for_script(const dc_model *model) {
  const double origin[2] = {0, 0};
  if (model->mesh.size > 0 || !model->band.place) return model->mesh.size;
  double size = dc_sizes_for(model, &model->default_material, origin, origin).inside;
  for (int k = 0; k < model->material_count; k++)
    size = fmin(size, dc_sizes_for(model, &model->materials[k], origin, origin).inside);
  return size;
}

bool dc_request_file(const dc_model *model, const dc_log *log, dc_pool *pool,
                     dc_mesher_request *request, dc_error *error) {
  dc_bytes *input = &request->input;
  const char *path = model->mesh.path;
  bool script = has_extension(path, ".geo");
  request->kind = script ? "geo" : "msh";
  if (!script && !has_extension(path, ".msh"))
    return dc_refuse(error, "%s: %s%s: give a Gmsh geometry (.geo) or mesh (.msh), not compressed",
                     model->mesh.place, path, dc_typography_hint(path));
  if (!script && model->mesh.definitions)
    return dc_refuse(
        error, "%s: 'define' sets the constants of a .geo, and %s is a finished mesh: remove it",
        model->mesh.place, path);
  if (!script && (model->mesh.size > 0 || model->mesh.order))
    dc_notice(log, "%s: 'size' and 'order' apply to a .geo; %s is used as it is", model->mesh.place,
              path);
  input->data = dc_pool_print(pool, "%s", model->mesh.definitions ? model->mesh.definitions : "");
  input->size = input->data ? strlen(input->data) : 0;
  return true;
}

bool dc_elements_from_file(const dc_model *model, dc_mesh_budget budget, int guess,
                           const dc_log *log, dc_pool *pool, dc_bytes *elements, dc_error *error) {
  if (model->geometry.place)
    return dc_elements_from_shapes(model, budget, log, pool, elements, error);
  dc_mesher_request request = {.size = size_for_script(model),
                               .order = model->mesh.order         ? model->mesh.order
                                        : guess == DC_GUESS_ORDER ? guess
                                                                  : DC_GUESS_FINER,
                               .budget = budget};
  if (!dc_request_file(model, log, pool, &request, error)) return false;
  if (!dc_ask_mesher(model, &request, pool, elements, error)) return false;
  dc_elements_header *header = (void *)elements->data;
  header->joins_seams = has_extension(model->mesh.path, ".geo");
  return true;
}

// Both are over the plane's rule. The first was tuned on irises of metal and of glass. The second
// is for eigenfrequencies alone, which a corner harms 50 times less than that rule allows for.
static double corner_slack_in_columns(const dc_demands *demands) {
  return dc_is_driven(demands) || demands->has_initial ? 5 : 50;
}

bool dc_grade_own_mesh(const dc_model *model, dc_mesh *mesh, dc_pool *pool, dc_error *error) {
  if (!model->band.place || model->mesh.size > 0) return true;
  if (!model->geometry.place && !has_extension(model->mesh.path, ".geo")) return true;
  const double harmless_grazing = 6; // a wave that grazes a row more closely magnifies all errors
  dc_corner_goal goal = {model->band.high,
                         model->accuracy / fmax(1, mesh->grazing / harmless_grazing),
                         model->sizing_degree};
  if (model->z.place) goal.accuracy *= corner_slack_in_columns(&model->demands);
  return dc_grade_corners(mesh, &goal, pool, error);
}
