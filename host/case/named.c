#include "named.h"

#include "band.h"
#include "units.h"

#include <math.h>

enum { MOST_TERMS = 6 };

// With λ in µm, ε = base + per_square / λ² + Σ B λ² / (λ² - C²), for the terms {B, C}.
// A metal has ε = 1 + Σ F plasma² / (E₀² - E² - i E Γ), for the terms {F, E₀, Γ} in eV.
typedef struct {
  double shortest, longest; // in µm
  double base, per_square, plasma;
  double terms[MOST_TERMS][3];
} formula;

static const char *const optical_names[] = {"silicon", "silica", "silicon-nitride", "gold",
                                            "silver",  "copper", "aluminium",       NULL};

static const formula formulas[] = {
    // Li (1980), whose last term is B C² / (λ² - C²).
    {1.2, 14, 11.6858 - 0.00810461, 0.939816, 0, {{0.00810461, 1.1071}}},
    // Malitson (1965).
    {0.21, 6.7, 1, 0, 0, {{0.6961663, 0.0684043}, {0.4079426, 0.1162414}, {0.8974794, 9.896161}}},
    // Luke et al. (2015).
    {0.31, 5.504, 1, 0, 0, {{3.0249, 0.1353406}, {40314, 1239.842}}},
    // The metals are from Rakić et al. (1998), with the Drude term last.
    {0.24797,
     6.1992,
     1,
     0,
     9.03,
     {{0.024, 0.415, 0.241},
      {0.010, 0.830, 0.345},
      {0.071, 2.969, 0.870},
      {0.601, 4.304, 2.494},
      {4.384, 13.32, 2.214},
      {0.760, 0, 0.053}}},
    {0.24797,
     12.398,
     1,
     0,
     9.01,
     {{0.065, 0.816, 3.886},
      {0.124, 4.481, 0.452},
      {0.011, 8.185, 0.065},
      {0.840, 9.083, 0.916},
      {5.646, 20.29, 2.419},
      {0.845, 0, 0.048}}},
    {0.20664,
     12.398,
     1,
     0,
     10.83,
     {{0.061, 0.291, 0.378},
      {0.104, 2.957, 1.056},
      {0.723, 5.300, 3.213},
      {0.638, 11.18, 4.305},
      {0.575, 0, 0.030}}},
    {0.20664,
     12.398,
     1,
     0,
     14.98,
     {{0.227, 0.162, 0.333},
      {0.050, 1.544, 0.312},
      {0.166, 1.808, 1.351},
      {0.030, 3.473, 3.382},
      {0.523, 0, 0.047}}}};

// At 20 °C and one atmosphere, in kg/m³ and m/s.
static const char *const fluid_names[] = {"air", "water", NULL};
static const struct { double density, speed; } fluids[] = {{1.204, 343.2}, {998.2, 1482.3}};

// `micron` is that length in the case's unit.
static dc_pole pole_of(const formula *f, const double term[3], double micron) {
  const double per_ev = 1 / (1.23984193 * micron);
  if (f->plasma == 0) return (dc_pole){DC_LORENTZ, term[0], 1 / (term[1] * micron), 0, 0};
  if (term[1] == 0) return (dc_pole){DC_DRUDE, term[0], f->plasma * per_ev, term[2] * per_ev, 0};
  return (dc_pole){DC_LORENTZ, term[0] * pow(f->plasma / term[1], 2), term[1] * per_ev,
                   term[2] * per_ev, 0};
}

static bool read_optical(dc_reader *r, const dc_node *node, int choice, double micron,
                         dc_weight *w) {
  const double rounding = 1e-9;
  const formula *f = &formulas[choice];
  if (!dc_needs_band(r, node)) return false;
  double shortest = 1 / (r->c->model.band.high * micron),
         longest = 1 / (r->c->model.band.low * micron);
  if (shortest < f->shortest * (1 - rounding) || longest > f->longest * (1 + rounding))
    return dc_refuse_node(node, r->error,
                          "the band, at wavelengths from %.6g to %.6g µm, is outside the range of "
                          "the formula for %s, which is from %g to %g µm: check 'unit', or give "
                          "the material's 'index' or 'epsilon'",
                          shortest, longest, optical_names[choice], f->shortest, f->longest);
  dc_dispersion *d = &w->dispersion;
  d->poles = DC_NEW(r->pool, dc_pole, MOST_TERMS);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (; d->pole_count < MOST_TERMS && f->terms[d->pole_count][0] > 0; d->pole_count++)
    d->poles[d->pole_count] = pole_of(f, f->terms[d->pole_count], micron);
  w->base[0] = f->base;
  w->published = (dc_publication){f->per_square * micron * micron, 1 / (f->longest * micron),
                                  1 / (f->shortest * micron)};
  return true;
}

bool dc_read_named_material(dc_reader *r, const dc_node *node, dc_weight weights[2]) {
  dc_physics_kind physics = r->c->model.physics->kind;
  int choice = 0;
  if (!dc_read_choice(r, node, physics == DC_ACOUSTIC ? fluid_names : optical_names, &choice))
    return dc_refuse(r->error, "%s; or give the material's properties, as in %s", r->error->message,
                     physics == DC_ACOUSTIC ? "{density: 1.2, speed: 343}" : "{index: 1.5}");
  double metres = dc_metres_in(r->c->model.unit);
  if (metres == 0)
    return dc_refuse_node(node, r->error,
                          "a named material needs the case's unit of length: put 'unit: %s', or "
                          "another of nm, µm, mm, cm and m, at the top of the case",
                          physics == DC_ACOUSTIC ? "m" : "µm");
  if (physics != DC_ACOUSTIC)
    return read_optical(r, node, choice, 1e-6 / metres, &weights[dc_electric_field(physics)]);
  weights[DC_VECTOR].base[0] = fluids[choice].density;
  weights[DC_SCALAR].base[0] = fluids[choice].speed / metres;
  weights[DC_SCALAR].form = DC_BY_SPEED;
  return true;
}
