#include "resolve.h"

#include <math.h>

// An error in ε adds up along a device, which is taken to be a hundred radians long.
#define SHARE_OF_WEIGHT 0.02
// An error of a share of the imaginary part changes what is absorbed by at most that share. In the
// real part, it changes the amplitude that gets through by at most 0.37 of that share.
#define SHARE_OF_LOSS 0.6
#define SHARE_OF_LOSS_IN_PHASE 1.5

static void widen(dc_range *range, const dc_model *model, double frequency) {
  const double most = 2;
  range->low = fmin(range->low, fmax(frequency, model->band.low / most));
  range->high = fmax(range->high, fmin(frequency, model->band.high * most));
}

dc_range dc_asked_range(const dc_model *model) {
  dc_range range = {model->band.low, model->band.high};
  if (model->demands.highest == 0) return range;
  widen(&range, model, model->demands.lowest);
  widen(&range, model, model->demands.highest);
  return range;
}

// A published formula keeps its group index too, even at a single frequency.
static dc_range range_for(const dc_model *model, const dc_weight *w) {
  const double least = 1.01;
  dc_range range = dc_asked_range(model);
  if (w->published.high == 0) return range;
  double centre = sqrt(range.low * range.high);
  return (dc_range){fmax(w->published.low, fmin(range.low, centre / least)),
                    fmin(w->published.high, fmax(range.high, centre * least))};
}

// The wave number over ω, in units of its real part at the attenuation's frequency. Causality ties
// that part's change to the loss.
static double complex slowness_of(dc_attenuation a, double frequency) {
  double ratio = frequency / a.frequency, loss = pow(ratio, a.power - 1);
  double change =
      fabs(a.power - 1) < 1e-6 ? -2 / M_PI * log(ratio) : tan(M_PI / 2 * a.power) * (loss - 1);
  return 1 + a.ratio * (change + loss * (double complex)I);
}

static double complex meant_weight(const dc_weight *w, double frequency) {
  double complex value = w->base[0] + w->published.per_square * frequency * frequency +
                         dc_dispersive_part(&w->dispersion, frequency);
  if (w->attenuation.ratio > 0) return value * cpow(slowness_of(w->attenuation, frequency), 2);
  if (w->extinction == 0) return value;
  double complex index = sqrt(fmax(creal(value), 0)) + w->extinction * (double complex)I;
  return index * index;
}

// The base sets the stable step, so a dielectric keeps most of its ε there.
static dc_fit_wish wish_for(const dc_model *model, const dc_weight *w) {
  bool named = w->published.high > 0;
  dc_fit_wish wish = {.range = range_for(model, w),
                      .least_base = INFINITY,
                      .gap = named ? 1.05 : 1.25,
                      .most_poles = named && w->published.per_square == 0 ? w->dispersion.pole_count
                                                                          : DC_MOST_FITTED_POLES};
  for (int k = 0; k < DC_FIT_POINTS; k++) {
    double complex value = wish.values[k] = meant_weight(w, dc_fit_frequency(wish.range, k));
    double of_weight = SHARE_OF_WEIGHT * cabs(value), loss = cimag(value),
           in_phase = creal(value) > 0 ? SHARE_OF_LOSS_IN_PHASE : SHARE_OF_LOSS;
    wish.tolerances[k][0] = model->accuracy * fmax(of_weight, in_phase * loss);
    wish.tolerances[k][1] = model->accuracy * (loss > 0 ? SHARE_OF_LOSS * loss : of_weight);
    wish.least_base =
        fmin(wish.least_base, fmax(0.6 * creal(value), named ? 1 : fmin(1, cabs(value)) / 2));
  }
  return wish;
}

static bool report_miss(const dc_material *m, const dc_weight *w, double miss, const dc_log *log,
                        dc_error *error) {
  if (w->extinction > 0 && w->extinction >= w->index)
    return dc_refuse(error,
                     "%s: no passive material keeps an extinction above its index over this band: "
                     "narrow the band, name a metal such as 'gold', or use a Drude pole, as in "
                     "'epsilon: {base: 1, drude: [{strength: 1, frequency: ..., damping: ...}]}'",
                     m->group.place);
  dc_warn(log,
          "%s: over so wide a band, the poles that stand for this material miss 'accuracy' by a "
          "factor of %.2g: split the band between runs",
          m->group.place, SHARE_OF_LOSS * miss);
  return true;
}

// A formula that consists of poles stays as it is unless a cheaper fit will do.
static bool resolve_material(const dc_model *model, const dc_log *log, dc_pool *pool,
                             dc_material *m, dc_error *error) {
  dc_physics_kind physics = model->physics->kind;
  dc_weight *w = &m->weights[physics == DC_ACOUSTIC ? DC_SCALAR : dc_electric_field(physics)];
  bool has_loss = w->extinction > 0 || w->attenuation.ratio > 0;
  if (!has_loss && w->published.high == 0) return true;
  dc_fit_wish wish = wish_for(model, w);
  dc_fit fit;
  if (!dc_fit_weight(&wish, pool, &fit, error)) return false;
  if (fit.miss > 1 && !has_loss && w->published.per_square == 0) return true;
  w->base[0] = fit.base;
  w->dispersion = fit.dispersion;
  return fit.miss <= 1 / SHARE_OF_LOSS || report_miss(m, w, fit.miss, log, error);
}

bool dc_resolve_materials(dc_model *model, const dc_log *log, dc_pool *pool, dc_error *error) {
  dc_material *materials = DC_NEW(pool, dc_material, model->material_count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < model->material_count; k++) {
    materials[k] = model->materials[k];
    if (!resolve_material(model, log, pool, &materials[k], error)) return false;
  }
  model->materials = materials;
  return resolve_material(model, log, pool, &model->default_material, error);
}
