// Layers turn an evanescent field's phase but do not damp it, so a trapped mode that reached their
// back wall could gain energy. Distance cures that cheaply: behind the absorbing layers stands a
// backing of two wide ones without loss.
#include "pml_even.h"

#include <math.h>

// Of all the open sides.
typedef struct {
  double length;           // the mean
  double fastest, slowest; // wave speeds
} survey;

typedef struct {
  int absorbing;
  bool backed; // by two wide layers without loss
  double thickness;
  double power; // of the depth, with which the integral of σ rises
} even_layers;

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

// The wave of a sheet that goes on through the layers grazes them, where they absorb least.
static double reflection_of(const dc_model *model) {
  if (model->pml.reflection > 0) return model->pml.reflection;
  return model->demands.extends ? 1e-12 : 1e-6;
}

static dc_pml_profile profile_of(const dc_model *model, even_layers layers, double speed,
                                 dc_pool *pool) {
  static const int backing_ends[] = {5, 30}; // in depths of a layer
  int n = layers.absorbing, count = n + (layers.backed ? 2 : 0);
  dc_pml_profile p = {count, DC_NEW(pool, double, count + 1), DC_NEW(pool, double, count), 0};
  if (!p.starts || !p.sigmas) return p;
  double depth = layers.thickness / n, power = layers.power,
         mean = -log(reflection_of(model)) * speed / (2 * layers.thickness);
  for (int k = 0; k < n; k++)
    p.sigmas[k] = mean * (pow(k + 1, power) - pow(k, power)) / pow(n, power - 1);
  for (int k = 1; k <= count; k++)
    p.starts[k] = (k <= n ? k : n + backing_ends[k - n - 1]) * depth;
  return p;
}

// Layers that do not resolve their own decay feed the modes that are trapped beside them. At a low
// degree a few cannot, so more of the same depth are added.
static void resolve_low_degree(even_layers *layers, int degree) {
  enum { NODES = 24 }; // across all the layers
  int fewest = NODES / (degree + 1);
  if (layers->absorbing >= fewest) return;
  layers->thickness *= (double)fewest / layers->absorbing;
  layers->absorbing = fewest;
}

// Layers are about as deep as the open sides are long, but enough to resolve the decay, which is
// steepest in the slowest material. That adds layers only up to a contrast of 4, and makes them no
// thinner than the sides. Beyond it, σ starts more gently and rises more steeply. Unless it is
// given, the thickness is a wavelength, or less where the sides are far shorter for other reasons.
void dc_choose_even_pml(const dc_model *model, const dc_open_sides *open, dc_pool *pool,
                        dc_pml_profile profiles[DC_FACES]) {
  survey s = survey_of(open);
  double contrast = s.fastest / s.slowest, served = fmin(contrast, 4), nodes = model->degree + 1;
  even_layers layers = {model->pml.layers, model->pml.backing, model->pml.thickness, 2};
  if (layers.thickness == 0)
    layers.thickness = fmin(s.fastest / dc_band_centre(&model->band), 4 * s.length);
  if (layers.absorbing == 0) {
    // Layers that are up to a tenth deeper than the sides are long pay for some of the backing.
    double square = layers.backed ? 0.9 * layers.thickness / s.length
                                  : layers.thickness / s.length - 0.05,
           light = ceil(fmax(2, fmax(12 / nodes, square)));
    layers.absorbing = (int)fmin(fmax(light, ceil(12 * sqrt(served) / nodes)), DC_MAX_LAYERS);
    layers.thickness =
        fmax(layers.thickness, layers.absorbing * fmin(layers.thickness / light, s.length));
  }
  if (model->degree == 1 || model->degree == 2) resolve_low_degree(&layers, model->degree);
  double shortfall = contrast / pow(layers.absorbing * nodes / 12, 2); // in the first layer
  if (contrast > served && shortfall > 1 && layers.absorbing > 1)
    layers.power = fmin(5, 2 + log(fmin(shortfall, contrast / served)) / log(layers.absorbing));
  dc_pml_profile p = profile_of(model, layers, s.fastest, pool);
  for (int face = 0; face < DC_FACES; face++)
    profiles[face] = p;
}

// Tuned on the plasmons of a surface, a film and gaps down to 15 nm. The steps of σ would echo in
// phase if a layer were half as deep as a plasmon is long.
dc_pml_profile dc_gentle_pml(const dc_model *model, const dc_open_sides *open, dc_pool *pool) {
  const double whole = 1.8, one = 0.08; // in the longest wavelength, and in the shortest
  double speed = survey_of(open).fastest,
         thickness =
             whole * speed / model->band.low * pow(DC_USUAL_ACCURACY / model->accuracy, 0.25),
         count = fmin(ceil(thickness * model->band.high / (one * speed)), DC_MAX_LAYERS);
  return profile_of(model, (even_layers){(int)count, model->pml.backing, thickness, 4}, speed,
                    pool);
}
