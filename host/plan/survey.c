#include "survey.h"

#include "case/resolve.h"
#include "trim.h"

#include <math.h>

dc_survey dc_survey_of(const dc_model *model, dc_pool *pool) {
  dc_survey s = {.model = model, .pool = pool, .range = dc_asked_range(model)};
  for (int number = 0; number <= model->material_count; number++) {
    const dc_material *m = dc_numbered_material(model, number);
    for (int k = 0; dc_is_uniform(m) && k < DC_FIT_POINTS; k++) {
      double f = dc_fit_frequency(s.range, k);
      dc_waves w = dc_waves_in(m, f);
      if (!(cimag(w.number) < creal(w.number) / 4)) continue;
      if (!s.clear) s.clear = m;
      s.index = fmax(s.index, cabs(w.number) / (2 * M_PI * f));
      s.vector_weight = fmax(s.vector_weight, cabs(w.weights[DC_VECTOR]));
    }
  }
  return s;
}

bool dc_holds_source(const dc_model *model, const dc_material *material) {
  return dc_drives_region(model, material->group.name ? material->group.name : "default");
}

bool dc_fit_channel(const dc_survey *survey, const dc_channel_wish *wish, dc_surface_weight *weight,
                    double *miss, dc_error *error) {
  const double share = 0.1, least_loss = 0.1; // of the accuracy, and of the weight
  dc_fit_wish whole = {.range = survey->range,
                       .least_base = wish->least_base,
                       .gap = 1.25,
                       .most_poles = DC_MOST_FITTED_POLES};
  for (int k = 0; k < DC_FIT_POINTS; k++) {
    double complex value = whole.values[k] = wish->values[k];
    double relative = share * survey->model->accuracy;
    whole.tolerances[k][0] = fmax(wish->slack, relative * cabs(value));
    whole.tolerances[k][1] =
        fmax(wish->slack, relative * fmax(cimag(value), least_loss * cabs(value)));
  }
  dc_fit fit;
  if (!dc_fit_weight(&whole, survey->pool, &fit, error)) return false;
  *weight = (dc_surface_weight){fit.base, fit.dispersion};
  *miss = fit.miss;
  return dc_find_trim((dc_stepped_weight){fit.base, &fit.dispersion, .is_surface = true},
                      survey->range, 0, &weight->dispersion.trim, error);
}

bool dc_add_wall(dc_walls *walls, dc_wall wall, dc_pool *pool, dc_error *error) {
  if (walls->count == UINT16_MAX) return dc_fail(error, "there are too many kinds of wall");
  if (!DC_GROW(pool, walls->items, walls->count)) return dc_pool_ok(pool, error);
  walls->items[walls->count++] = wall;
  return true;
}
