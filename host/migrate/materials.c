#include "materials.h"

#include <math.h>

// (n + i k)² is a base of n² - k², and a conductivity that gives 2 n k at the band's centre.
static dc_material with_extinction(const dc_model *model, dc_material material) {
  for (dc_weight *w = material.weights; w < material.weights + 2; w++) {
    if (w->extinction == 0) continue;
    w->base[0] = w->index * w->index - w->extinction * w->extinction;
    w->dispersion.conductivity =
        2 * w->index * w->extinction * 2 * M_PI * dc_band_centre(&model->band);
  }
  return material;
}

bool dc_materials_as_released(dc_model *model, dc_pool *pool, dc_error *error) {
  dc_material *materials = DC_NEW(pool, dc_material, model->material_count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < model->material_count; k++)
    materials[k] = with_extinction(model, model->materials[k]);
  model->materials = materials;
  model->default_material = with_extinction(model, model->default_material);
  return true;
}
