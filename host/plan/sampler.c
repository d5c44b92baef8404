#include "sampler.h"

#include <math.h>

bool dc_varies(const dc_material *m) {
  return dc_weight_varies(&m->weights[DC_SCALAR]) || dc_weight_varies(&m->weights[DC_VECTOR]);
}

void dc_aim_sampler(dc_sampler *s, const dc_material *material) {
  for (int k = 0; material != s->material && k < 6; k++) {
    if (s->material) dc_evaluator_close(&s->entries[k / 3][k % 3]);
    if (material)
      dc_evaluator_open(&s->entries[k / 3][k % 3], &material->weights[k / 3].formulas[k % 3]);
  }
  s->material = material;
}

static bool entries_at(dc_sampler *s, dc_field field, const double x[2], double w[3],
                       dc_error *error) {
  const dc_weight *weight = &s->material->weights[field];
  const char *place = NULL;
  for (int k = 0; k < 3; k++) {
    w[k] = weight->base[k];
    if (!weight->formulas[k].text) continue;
    place = weight->formulas[k].place;
    if (!dc_evaluate_at(&s->entries[field][k], (double[]){x[0], x[1], s->z}, 0, &w[k], error))
      return false;
  }
  if (!weight->tensor) w[2] = w[0];
  if (!place || (w[0] > 1e-60 && w[0] < 1e60 && w[0] * w[2] > w[1] * w[1])) return true;
  if (weight->tensor)
    return dc_refuse(error,
                     "%s: the tensor is not positive definite at (%.6g, %.6g), where it has xx = "
                     "%g, xy = %g and yy = %g: change the formula",
                     place, x[0], x[1], w[0], w[1], w[2]);
  return dc_refuse(error,
                   "%s: the formula gives %g at (%.6g, %.6g), and must be positive and below 1e60 "
                   "everywhere: change it, or use a Drude pole for a metal",
                   place, w[0], x[0], x[1]);
}

bool dc_weights_at(dc_sampler *s, const double x[2], dc_weights *result, dc_error *error) {
  const dc_weight *given = s->material->weights;
  double w[2][3];
  for (int field = DC_VECTOR; field >= DC_SCALAR; field--) {
    if (!entries_at(s, (dc_field)field, x, w[field], error)) return false;
    if (given[field].form == DC_BY_INDEX) w[field][0] = w[field][2] = w[field][0] * w[field][0];
    if (given[field].form == DC_BY_SPEED)
      w[field][0] = 1 / (w[DC_VECTOR][0] * w[field][0] * w[field][0]);
  }
  const double *v = w[DC_VECTOR];
  bool turned = s->model->physics->turn[0][0] == 0; // by a quarter
  *result = (dc_weights){w[DC_SCALAR][0], turned ? (dc_symmetric){v[2], -v[1], v[0]}
                                                 : (dc_symmetric){v[0], v[1], v[2]}};
  return true;
}
