#include "mesh.h"

#include "draw.h"
#include "sizes.h"

#include <math.h>

static double size_for_script(const dc_case *c) {
  const double origin[2] = {0, 0};
  if (c->mesh.size > 0 || !c->band.place) return c->mesh.size;
  double size = dc_sizes_as_released(c, &c->default_material, origin, origin).inside;
  for (int k = 0; k < c->material_count; k++)
    size = fmin(size, dc_sizes_as_released(c, &c->materials[k], origin, origin).inside);
  return size;
}

bool dc_elements_as_released(const dc_case *c, int release, dc_mesh_budget budget, int guess,
                             const dc_log *log, dc_pool *pool, dc_bytes *elements,
                             dc_error *error) {
  dc_mesher_request request = {.kind = "shapes",
                               .verbatim = release == 1,
                               .size = size_for_script(c),
                               .order = c->mesh.order ? c->mesh.order : guess,
                               .budget = budget};
  bool ok = c->geometry.place ? dc_draw_as_released(c, log, pool, &request.input, error)
                              : dc_request_file(c, log, pool, &request, error);
  return ok && dc_ask_mesher(c, &request, pool, elements, error);
}
