#include "expansion.h"

#include <math.h>

// The coefficients of the polynomial that is 1 at node k, and 0 at the others.
static void lagrange_terms(const double *nodes, int count, int k, double *terms) {
  for (int m = 0; m < count; m++)
    terms[m] = m == 0;
  for (int other = 0; other < count; other++)
    for (int m = count - 1; other != k && m >= 0; m--)
      terms[m] = ((m ? terms[m - 1] : 0) - nodes[other] * terms[m]) / (nodes[k] - nodes[other]);
}

double dc_expansion_variable(const dc_problem *problem, double frequency) {
  dc_pulse pulse = problem->experiment.pulse;
  return (2 * M_PI * frequency - pulse.omega) * pulse.width;
}

int dc_lowest_sample(const dc_mode_table *table, int mode) {
  int sample = table->sample_count - 1;
  while (sample > 0 && dc_sample_of(table, sample, mode)[DC_SQUARE] == 0)
    sample--;
  return sample;
}

bool dc_crosses_cut_on(const dc_mode_table *table, int mode) {
  for (int sample = 0; sample < table->sample_count; sample++)
    if (creal(dc_sample_of(table, sample, mode)[DC_SQUARE]) < 0) return true;
  return false;
}

dc_expansion dc_expand_band(const dc_problem *problem, const dc_mode_table *table, int mode,
                            int count) {
  double high = table->frequencies[0], low = table->frequencies[dc_lowest_sample(table, mode)],
         middle = (high + low) / 2, reach = fmax(high - middle, 0.002 * middle),
         nodes[DC_MOST_POWERS] = {0};
  dc_expansion x = {.count = count};
  for (int k = 0; k < count; k++) {
    x.frequencies[k] = middle + reach * cos(M_PI * (k + 0.5) / count);
    nodes[k] = dc_expansion_variable(problem, x.frequencies[k]);
  }
  for (int k = 0; k < count; k++)
    lagrange_terms(nodes, count, k, x.shares[k]);
  return x;
}

void dc_add_term(dc_coupler *b, int term, bool imaginary, int32_t channels[2]) {
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
    channels[field] = dc_add_waveform(
        b,
        (dc_waveform){.field = field, .integral_of = -1, .order = term, .quadrature = imaginary});
}
