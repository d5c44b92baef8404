#include "image_fillings.h"

#include <math.h>

static bool same_dispersion(const dc_dispersion *a, const dc_dispersion *b) {
  if (a->conductivity != b->conductivity || a->pole_count != b->pole_count) return false;
  for (const dc_pole *p = a->poles, *q = b->poles; p < a->poles + a->pole_count; p++, q++)
    if (p->kind != q->kind || p->strength != q->strength || p->frequency != q->frequency ||
        p->damping != q->damping || p->time != q->time)
      return false;
  return true;
}

bool dc_are_image_fillings(const dc_filling *a, const dc_filling *b, double tilt) {
  if (!a || !b) return a == b;
  if (a->is_block || b->is_block) return a->is_block == b->is_block;
  if (fabs(a->thickness - b->thickness) > 1e-6 * a->thickness) return false;
  if (a->varies || b->varies) return a->material == b->material;
  for (int field = 0; field < 2; field++)
    if (a->weights[field] != b->weights[field] ||
        !same_dispersion(&a->dispersion[field], &b->dispersion[field]))
      return false;
  return a->shape.xx == b->shape.xx && a->shape.xy == tilt * b->shape.xy &&
         a->shape.yy == b->shape.yy && a->axial == b->axial;
}

const dc_filling *dc_sheet_at(const dc_layers *layers, int stack, int height) {
  int sheet = layers->sheets[stack * (layers->count + 1) + height];
  return sheet ? &layers->fillings[sheet - 1] : NULL;
}

bool dc_are_image_stacks(const dc_layers *layers, int first, int second) {
  for (int k = 0; k <= layers->count; k++) {
    if (!dc_are_image_fillings(dc_sheet_at(layers, first, k), dc_sheet_at(layers, second, k), -1))
      return false;
    if (k < layers->count && !dc_are_image_fillings(dc_filling_of(layers, first, k),
                                                    dc_filling_of(layers, second, k), -1))
      return false;
  }
  return true;
}
