#include "wavelengths.h"

#include <complex.h>
#include <math.h>

// Where weights are sampled. In the plane its two heights are 0.
typedef struct {
  const double *low, *high, *z;
} extent;

// The greatest value of an entry, on a grid. Where a formula fails, it is refused later if that
// place has the material.
static double greatest(const dc_weight *w, int entry, double sign, extent e) {
  enum { GRID = 17 };
  if (!w->formulas[entry].text) return w->base[entry];
  double best = NAN, value;
  dc_evaluator formula;
  dc_error ignored;
  dc_evaluator_open(&formula, &w->formulas[entry]);
  for (int k = 0; k < GRID * GRID * (e.z[1] > e.z[0] ? GRID : 1); k++) {
    int row = k / GRID % GRID, level = k / (GRID * GRID);
    const double x[3] = {e.low[0] + (e.high[0] - e.low[0]) * (k % GRID) / (GRID - 1),
                         e.low[1] + (e.high[1] - e.low[1]) * row / (GRID - 1),
                         e.z[0] + (e.z[1] - e.z[0]) * level / (GRID - 1)};
    if (dc_evaluate_at(&formula, x, 0, &value, &ignored) && value > 0 &&
        !(sign * value <= sign * best))
      best = value;
  }
  dc_evaluator_close(&formula);
  return isnan(best) ? w->base[entry] : best;
}

static void greatest_bases(const dc_material *m, extent e, double bases[2]) {
  bases[DC_VECTOR] = 1; // a speed needs the density, which comes first
  for (int field = DC_VECTOR; field >= DC_SCALAR; field--) {
    const dc_weight *w = &m->weights[field];
    double value = greatest(w, 0, w->form == DC_BY_SPEED ? -1 : 1, e);
    if (w->tensor) value = fmax(value, greatest(w, 2, 1, e)) + fabs(greatest(w, 1, 1, e));
    bases[field] = w->form == DC_BY_INDEX   ? value * value
                   : w->form == DC_BY_SPEED ? 1 / (bases[DC_VECTOR] * value * value)
                                            : value;
  }
}

double dc_wavelength_in(const dc_material *material, double frequency) {
  const double origin[2] = {0, 0};
  double bases[2];
  greatest_bases(material, (extent){origin, origin, origin}, bases);
  return 1 / (frequency * sqrt(bases[0] * bases[1]));
}

// A mesh holds a wave to about 0.35 (kh/8)^n / n!, with n nodes on a line.
double dc_resolved_phase(int degree, double accuracy) {
  const double share = 0.3; // of the accuracy; tuned on perf/accuracy.py
  double power = share * accuracy / 0.35;
  for (int k = 2; k <= degree + 1; k++)
    power *= k;
  return fmin(8 * pow(power, 1.0 / (degree + 1)), 0.75 * (2 * degree + 1));
}

// A wave that dies within a few triangles needs its size only at the surface.
dc_sizes dc_sizes_for(const dc_model *model, const dc_material *m, const double low[2],
                      const double high[2]) {
  enum { SAMPLES = 33 };
  double bases[2], kh = dc_resolved_phase(model->sizing_degree, model->accuracy);
  if (m->coarsening > 0) kh *= m->coarsening;
  dc_sizes sizes = {INFINITY, INFINITY, false};
  greatest_bases(m, (extent){low, high, model->z.range}, bases);
  for (int k = 0; k < SAMPLES; k++) {
    double f = model->band.low + (model->band.high - model->band.low) * k / (SAMPLES - 1), w[2][2];
    double complex product = 1;
    for (int field = 0; field < 2; field++) {
      dc_dispersion_at(&m->weights[field].dispersion, f, w[field]);
      product *= bases[field] + w[field][0] + w[field][1] * (double complex)I;
      sizes.is_metal |= bases[field] + w[field][0] < 0;
    }
    double complex number = 2 * M_PI * f * csqrt(product);
    double undamped = 2 * M_PI * f * sqrt(bases[0] * bases[1]);
    bool travels = creal(number) > fmax(fabs(cimag(number)), undamped / 2);
    double size = kh / (travels ? cabs(number) : fmax(cabs(number), undamped));
    if (!(size > 0)) continue; // on a lossless pole
    sizes.surface = fmin(sizes.surface, size);
    sizes.inside = fmin(sizes.inside, fabs(cimag(number)) * size > 1 ? kh / undamped : size);
  }
  return sizes;
}
