// A material's base weights at a point.
#ifndef DC_PLAN_SAMPLER_H
#define DC_PLAN_SAMPLER_H

#include "case/model.h"
#include "mass.h"

// Evaluates one material. It must not move while it is open.
typedef struct {
  const dc_model *model;
  const dc_material *material;
  dc_evaluator entries[2][3];
  double z; // of the points
} dc_sampler;

typedef struct {
  double scalar;
  dc_symmetric vector; // of the method's vector
} dc_weights;

bool dc_varies(const dc_material *material);

// Null closes it.
void dc_aim_sampler(dc_sampler *sampler, const dc_material *material);

bool dc_weights_at(dc_sampler *sampler, const double x[2], dc_weights *result, dc_error *error);

static inline dc_symmetric dc_divided(dc_symmetric m, double unit) {
  return (dc_symmetric){m.xx / unit, m.xy / unit, m.yy / unit};
}

#endif
