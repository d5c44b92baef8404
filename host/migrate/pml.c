// Releases 1 and 2 gave all faces the same layers of equal depth, whose σ rose outwards.
#include "pml.h"

#include "plan/layers.h"

#include <math.h>

typedef struct {
  double length;           // the mean of the open sides
  double fastest, slowest; // wave speeds there
} survey;

typedef struct {
  int absorbing;
  bool backed; // by two wide layers without loss
  double thickness;
  double power; // of the depth, with which the integral of σ rises
} layers;

static survey survey_of(const dc_open_sides *open) {
  survey s = {.slowest = INFINITY};
  for (const dc_opening *o = open->items; o < open->items + open->count; o++) {
    const dc_triangle *t = &open->domain->triangles[o->side / 3];
    s.length += dc_side_length(t, o->side % 3) / open->count;
    s.fastest = fmax(s.fastest, dc_wave_speed(t));
    s.slowest = fmin(s.slowest, dc_wave_speed(t));
  }
  return s;
}

static void set_profiles(const dc_model *model, layers l, double speed, dc_pool *pool,
                         dc_pml_profile profiles[DC_FACES]) {
  static const int backing_ends[] = {5, 30}; // in depths of a layer
  int n = l.absorbing, count = n + (l.backed ? 2 : 0);
  dc_pml_profile p = {count, DC_NEW(pool, double, count + 1), DC_NEW(pool, double, count), 0};
  if (!p.starts || !p.sigmas) return;
  double usual = model->demands.extends ? 1e-12 : 1e-6,
         mean = -log(model->pml.reflection > 0 ? model->pml.reflection : usual) * speed /
                (2 * l.thickness);
  for (int k = 0; k < n; k++)
    p.sigmas[k] = mean * (pow(k + 1, l.power) - pow(k, l.power)) / pow(n, l.power - 1);
  for (int k = 1; k <= count; k++)
    p.starts[k] = (k <= n ? k : n + backing_ends[k - n - 1]) * (l.thickness / n);
  for (int face = 0; face < DC_FACES; face++)
    profiles[face] = p;
}

static void choose_as_first(const dc_model *model, const dc_open_sides *open, dc_pool *pool,
                            dc_pml_profile profiles[DC_FACES]) {
  survey s = survey_of(open);
  double square = fmax(2, model->pml.thickness / s.length - 0.05),
         resolved = 12 * sqrt(s.fastest / s.slowest) / (model->degree + 1);
  layers l = {.absorbing = model->pml.layers, .thickness = model->pml.thickness, .power = 2};
  if (l.absorbing == 0) l.absorbing = (int)fmin(ceil(fmax(square, resolved)), DC_MAX_LAYERS);
  set_profiles(model, l, s.fastest, pool, profiles);
}

static void choose_as_second(const dc_model *model, const dc_open_sides *open, dc_pool *pool,
                             dc_pml_profile profiles[DC_FACES]) {
  survey s = survey_of(open);
  double contrast = s.fastest / s.slowest, served = fmin(contrast, 4), nodes = model->degree + 1;
  layers l = {model->pml.layers, model->pml.backing, model->pml.thickness, 2};
  if (l.thickness == 0) l.thickness = fmin(s.fastest / dc_band_centre(&model->band), 4 * s.length);
  if (l.absorbing == 0) {
    double square = l.backed ? 0.9 * l.thickness / s.length : l.thickness / s.length - 0.05,
           light = ceil(fmax(2, fmax(12 / nodes, square)));
    l.absorbing = (int)fmin(fmax(light, ceil(12 * sqrt(served) / nodes)), DC_MAX_LAYERS);
    l.thickness = fmax(l.thickness, l.absorbing * fmin(l.thickness / light, s.length));
  }
  double shortfall = contrast / pow(l.absorbing * nodes / 12, 2);
  if (contrast > served && shortfall > 1 && l.absorbing > 1)
    l.power = fmin(5, 2 + log(fmin(shortfall, contrast / served)) / log(l.absorbing));
  set_profiles(model, l, s.fastest, pool, profiles);
}

bool dc_pml_as_released(const dc_model *model, int release, double most, dc_pool *pool,
                        dc_mesh *mesh, dc_error *error) {
  return dc_extrude_layers(model, release == 1 ? choose_as_first : choose_as_second, most, pool,
                           mesh, error);
}
