#include "signal_band.h"

#include "fourier.h"

#include <math.h>

enum { MOST_IN_SPECTRUM = 1 << 15 };

static double value_at(dc_evaluator *signal, double time) {
  double value;
  dc_error ignored;
  return dc_evaluate(signal, 0, 0, time, &value, &ignored) ? value : 0;
}

static double energy_of(double complex amplitude) {
  return creal(amplitude * conj(amplitude));
}

// In cycles a sample.
static double spectral_edge(int count, double complex *samples) {
  double total = 0, above = 0;
  dc_fourier_transform(count, samples);
  for (int k = 0; k <= count / 2; k++)
    total += (k ? 1 : 0.5) * energy_of(samples[k]);
  int k = count / 2;
  while (k > 0 && (above += energy_of(samples[k])) <= 0.01 * total)
    k--;
  return (double)k / count;
}

typedef struct {
  double first, last, peak, sum, sum_of_sizes;
} support;

// Before `first` the signal is under 1e-4 of some later value, and after `last` of its peak.
static support find_support(dc_evaluator *signal, double end, int64_t count) {
  support s = {0};
  double spacing = end / (double)count;
  for (int64_t k = 0; k <= count; k++) {
    double time = (double)k * spacing, value = value_at(signal, time), size = fabs(value);
    s.sum += value;
    s.sum_of_sizes += size;
    if (size > 1e4 * s.peak) s.first = fmax(0, time - spacing);
    s.peak = fmax(s.peak, size);
    if (size > 1e-4 * s.peak) s.last = time + spacing;
  }
  return s;
}

// A signal that is still on at the end is faded out, and one that begins at 0 is faded in: the edge
// is that of what the user wrote, and not of the switch. What is too quick for the samples still
// shows in the slope at each of them. In a short stretch the fading itself has a wide band, so the
// slope bounds the edge of a signal that is cut off and has no jump.
static double find_edge(dc_evaluator *signal, support s, bool cut_off, int count,
                        double complex *samples) {
  double spacing = (s.last - s.first) / count, nudge = 1e-4 * spacing, square = 0, slope = 0,
         before = 0;
  bool jumps = false;
  for (int k = 0; k < count; k++) {
    double share = (k + 0.5) / count, time = s.first + share * (s.last - s.first),
           value = value_at(signal, time) / s.peak;
    double nearest = fmin(cut_off ? 1 - share : 1, s.first == 0 ? share : 1);
    samples[k] = value * (nearest < 0.05 ? pow(sin(10 * M_PI * nearest), 2) : 1);
    double change = value_at(signal, time + nudge) / s.peak - value;
    jumps |= k > 0 && fabs(value - before) > 0.3;
    before = value;
    square += value * value;
    slope += fabs(change) < 0.5 ? pow(change / nudge, 2) : 0; // more is a jump
  }
  double root = square > 0 ? sqrt(slope / square) / (2 * M_PI) : 0;
  if (root * spacing > 0.25) return root;
  double edge = spectral_edge(4 * count, samples) / spacing;
  return cut_off && !jumps ? fmin(edge, 2 * root) : edge;
}

bool dc_find_signal_band(const dc_formula *formula, double end, double dt, double samples,
                         dc_signal_band *band, dc_error *error) {
  dc_pool pool = {0};
  dc_evaluator signal;
  dc_evaluator_open(&signal, formula);
  support s = find_support(&signal, end, (int64_t)fmax(1, fmin(end / dt, samples)));
  bool cut_off = s.last > end - 0.02 * (s.last - s.first); // it may just be passing through zero
  *band = (dc_signal_band){0, cut_off ? (double)INFINITY : s.last,
                           s.peak > 0 ? fabs(s.sum) / s.sum_of_sizes : 0,
                           fabs(value_at(&signal, 0)) > 1e-4 * s.peak};
  s.last = fmin(s.last, end);
  int count = 64;
  while (4 * count < MOST_IN_SPECTRUM && count < fmin((s.last - s.first) / dt, samples / 4))
    count *= 2;
  double complex *padded = DC_NEW(&pool, double complex, 4 * count);
  bool ok = dc_pool_ok(&pool, error);
  if (ok && s.peak > 0 && s.last > s.first)
    band->edge = find_edge(&signal, s, cut_off, count, padded);
  dc_evaluator_close(&signal);
  dc_pool_free(&pool);
  return ok;
}
