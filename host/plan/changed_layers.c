// Only the heights at which a shape or a wall ends move, so only the layers beside those change.
#include "changed_layers.h"

#include "materials.h"

#include <math.h>

typedef struct {
  const dc_layers *layers;
  const dc_nudge *nudge;
  double *rises; // [height]; NaN where nothing ends
  dc_error *error;
} lifter;

static bool lift(const lifter *l, double from, double to) {
  const dc_layers *layers = l->layers;
  int height = dc_height_near(layers, from);
  for (int end = 0; end < 2; end++)
    if (height == layers->inner[end] && layers->sigmas[end] > 0) return true;
  double *rise = &l->rises[height];
  if (fabs(*rise - (to - from)) > 1e-4 * l->nudge->step)
    return dc_refuse(l->error,
                     "%s: '%s' parts two heights that meet at z = %.6g, or changes a thin film "
                     "there, and that has no gradient: let them move together, or set them apart",
                     l->nudge->name.place, l->nudge->name.name, from);
  *rise = to - from;
  return true;
}

// What reaches into the PML has no end there.
static bool find_rises(const lifter *l, const dc_model *model) {
  const dc_model *nudged = l->nudge->model;
  const double *range = model->z.range, slack = 1e-6 * (range[1] - range[0]);
  for (int k = 0; k <= l->layers->count; k++)
    l->rises[k] = NAN;
  for (int end = 0; end < 2; end++)
    if (!lift(l, range[end], nudged->z.range[end])) return false;
  for (int k = 0; k < 2 * model->geometry.shape_count; k++) {
    double z = model->geometry.shapes[k / 2].z[k % 2];
    if (z < range[0] - slack || z > range[1] + slack) continue;
    if (!lift(l, z, nudged->geometry.shapes[k / 2].z[k % 2])) return false;
  }
  return true;
}

// A stand-in has other poles than its material, so it gains the new ones and loses the old.
static dc_dispersion changed_stand_in(dc_dispersion own, const dc_dispersion *before,
                                      const dc_dispersion *after, dc_pool *pool) {
  const dc_dispersion *parts[] = {&own, after, before};
  dc_dispersion sum = {
      .conductivity = own.conductivity + after->conductivity - before->conductivity,
      .poles = DC_NEW(pool, dc_pole, own.pole_count + after->pole_count + before->pole_count)};
  for (int part = 0; sum.poles && part < 3; part++)
    for (int k = 0; k < parts[part]->pole_count; k++) {
      sum.poles[sum.pole_count] = parts[part]->poles[k];
      sum.poles[sum.pole_count++].strength *= parts[part] == before ? -1 : 1;
    }
  return sum;
}

// Says whether it changes.
static bool refill(const dc_model *model, const dc_model *nudged, dc_pool *pool, dc_filling *f) {
  const dc_material *before = dc_numbered_material(model, f->material),
                    *after = dc_numbered_material(nudged, f->material);
  if (f->is_block || dc_equal_materials(before, after)) return false;
  for (int field = 0; field < 2; field++) {
    const dc_weight *old = &before->weights[field], *new = &after->weights[field];
    bool stands_in = dc_oscillates(&old->dispersion) && !dc_oscillates(&f->dispersion[field]);
    f->weights[field] += new->base[0] - old->base[0];
    f->dispersion[field] =
        stands_in ? changed_stand_in(f->dispersion[field], &old->dispersion, &new->dispersion, pool)
                  : new->dispersion;
  }
  return true;
}

bool dc_change_layers(const dc_layers *layers, const dc_model *model, const dc_nudge *nudge,
                      dc_pool *pool, const dc_layers **changed, dc_error *error) {
  dc_layers *own = DC_NEW(pool, dc_layers, 1);
  lifter l = {layers, nudge, DC_NEW(pool, double, layers->count + 1), error};
  dc_filling *fillings = DC_NEW(pool, dc_filling, layers->filling_count);
  if (!dc_pool_ok(pool, error) || !find_rises(&l, model)) return false;
  *own = *layers;
  own->heights = l.rises;
  own->fillings = fillings;
  bool differs = false;
  for (int k = 0; k <= layers->count; k++) {
    own->heights[k] = layers->heights[k] + (isnan(l.rises[k]) ? 0 : l.rises[k]);
    differs |= own->heights[k] != layers->heights[k];
  }
  for (int k = 0; k < layers->filling_count; k++) {
    fillings[k] = layers->fillings[k];
    differs |= refill(model, nudge->model, pool, &fillings[k]);
  }
  *changed = differs ? own : NULL;
  return dc_pool_ok(pool, error);
}
