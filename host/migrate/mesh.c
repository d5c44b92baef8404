#include "mesh.h"

#include "draw.h"
#include "sizes.h"

#include <math.h>

static double size_for_script(const dc_model *model) {
  const double origin[2] = {0, 0};
  if (model->mesh.size > 0 || !model->band.place) return model->mesh.size;
  double size = dc_sizes_as_released(model, &model->default_material, origin, origin).inside;
  for (int k = 0; k < model->material_count; k++)
    size = fmin(size, dc_sizes_as_released(model, &model->materials[k], origin, origin).inside);
  return size;
}

bool dc_elements_as_released(const dc_model *model, int release, dc_mesh_budget budget, int guess,
                             const dc_log *log, dc_pool *pool, dc_bytes *elements,
                             dc_error *error) {
  dc_mesher_request request = {.kind = "shapes",
                               .verbatim = release == 1,
                               .size = size_for_script(model),
                               .order = model->mesh.order ? model->mesh.order : guess,
                               .budget = budget};
  bool ok = model->geometry.place ? dc_draw_as_released(model, log, pool, &request.input, error)
                                  : dc_request_file(model, log, pool, &request, error);
  return ok && dc_ask_mesher(model, &request, pool, elements, error);
}
