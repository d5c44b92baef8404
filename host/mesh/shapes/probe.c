#include "probe.h"

void dc_open_probe(dc_formula_probe *probe, const dc_region *region) {
  probe->region = region;
  for (int k = 0; k < 6; k++)
    dc_evaluator_open(&probe->entries[k / 3][k % 3],
                      &region->material->weights[k / 3].formulas[k % 3]);
}

void dc_close_probe(dc_formula_probe *probe) {
  for (int k = 0; k < 6; k++)
    dc_evaluator_close(&probe->entries[k / 3][k % 3]);
}

// The entries have unlike factors, so that their changes do not cancel.
double dc_probe_at(dc_formula_probe *probe, const double x[2]) {
  static const double factors[2][3] = {{1, 0, 0}, {1.17, 0.71, 0.43}};
  const dc_region *region = probe->region;
  double inside[3] = {0, 0, region->z}, sum = 0;
  dc_error ignored;
  for (int d = 0; d < 2; d++) {
    double margin = 1e-7 * (region->high[d] - region->low[d]);
    inside[d] = fmax(region->low[d] + margin, fmin(region->high[d] - margin, x[d]));
  }
  for (int field = 0; field < 2; field++) {
    const dc_weight *weight = &region->material->weights[field];
    double w[3];
    for (int k = 0; k < 3; k++) {
      w[k] = weight->base[k];
      if (!weight->formulas[k].text) continue;
      if (!dc_evaluate_at(&probe->entries[field][k], inside, 0, &w[k], &ignored) ||
          (k != 1 && w[k] <= 0))
        return NAN;
      sum += factors[field][k] * (weight->form == DC_ITSELF ? 1 : 2) *
             (k == 1 ? w[1] / w[0] : log(w[k]));
    }
  }
  return sum;
}
