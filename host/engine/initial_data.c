#include "initial_data.h"

#include <math.h>

// The polynomial through the nodes is off at the start by about four times its mean error. Slopes
// count only as far as the mesh carries them.
dc_data_squares dc_squares_on_line(const dc_rule *rule, const double *values, double time) {
  double at_start[DC_MAX_LINE], miss = values[0];
  dc_lagrange(rule, 0, at_start);
  dc_data_squares own = {0};
  for (int j = 0; j < rule->n; j++) {
    double gap = rule->x[j] - (j ? rule->x[j - 1] : 0), value = values[j + 1];
    own.value += rule->w[j] * value * value;
    own.rate += 2 * gap * pow((value - values[j]) / (gap * time), 2);
    miss -= at_start[j] * value;
  }
  own.rate = fmin(own.rate, pow(rule->n / time, 2) * own.value);
  own.error = miss * miss / 16;
  return own;
}

void dc_note_initial_data(const dc_data_squares *sums, int32_t count, int32_t stride,
                          dc_band *band) {
  dc_data_squares total = {0};
  int32_t roughest = 0;
  for (int32_t k = 0; k < count; k++) {
    total = (dc_data_squares){total.value + sums[k].value, total.rate + sums[k].rate,
                              total.error + sums[k].error};
    roughest = sums[k].error > sums[roughest].error ? k : roughest;
  }
  if (!(total.value > 0 && isfinite(total.value + total.rate + total.error))) return;
  band->initial = sqrt(total.rate / total.value) / (2 * M_PI);
  band->initial_error = sqrt(total.error / total.value);
  band->roughest = roughest * stride;
}
