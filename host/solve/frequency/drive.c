#include "drive.h"

#include <math.h>
#include <string.h>

typedef struct dc_channel_spectrum {
  dc_field field;
  int source;       // the first with this signal, or -1 for the band's pulse
  bool is_integral; // of that source's signal
  dc_waveform waveform;
  double complex *values; // [frequency]: the source's, without its delay
} spectrum;

static spectrum spectrum_of(const dc_drive *d, dc_field field, int signal) {
  const dc_experiment *x = &d->problem->experiment;
  spectrum s = {.field = field, .source = signal};
  if (signal >= x->source_count) {
    s.waveform = d->channels.wiring->waveforms[signal - x->source_count];
    s.source = s.waveform.integral_of;
    s.is_integral = s.source >= 0;
  }
  if (s.source >= 0) s.waveform = (dc_waveform){.delay = x->sources[s.source].delay};
  return s;
}

static bool have_one_signal(const dc_drive *d, const spectrum *a, const spectrum *b) {
  if (a->source < 0 || b->source < 0) return a->source == b->source;
  const dc_source *sources = d->problem->experiment.sources;
  return !strcmp(sources[a->source].signal.text, sources[b->source].signal.text);
}

static bool are_equal(const dc_drive *d, const spectrum *a, const spectrum *b) {
  if (a->field != b->field || a->is_integral != b->is_integral) return false;
  return a->waveform.delay == b->waveform.delay && a->waveform.order == b->waveform.order &&
         a->waveform.quadrature == b->waveform.quadrature && have_one_signal(d, a, b);
}

static void list_channels(dc_drive *d, dc_field field) {
  dc_channels *c = &d->channels;
  const dc_couplings *loads = &c->wiring->loads[field];
  memset(c->of_signal[field], -1, (size_t)c->wiring->signal_count * sizeof(int));
  for (int64_t k = 0; k < loads->count; k++) {
    int *channel = &c->of_signal[field][loads->items[k].channel];
    if (*channel >= 0) continue;
    d->spectra[c->count] = spectrum_of(d, field, loads->items[k].channel);
    *channel = 0;
    while (*channel < c->count && !are_equal(d, &d->spectra[*channel], &d->spectra[c->count]))
      ++*channel;
    c->count += *channel == c->count;
  }
}

// The elements of an array follow each other, and differ only by their delays.
static bool transform_source(const dc_drive *d, spectrum *s, dc_source_transformer sources,
                             int count, dc_pool *pool, dc_error *error) {
  if (s > d->spectra && have_one_signal(d, s, s - 1)) {
    s->values = s[-1].values;
    return true;
  }
  s->values = DC_NEW(pool, double complex, count);
  if (!dc_pool_ok(pool, error)) return false;
  if (!sources.transform(sources.context, s->source, count, d->frequencies, s->values, error))
    return false;
  for (int f = 0; f < count; f++)
    s->values[f] *= cexp(-2 * M_PI * d->frequencies[f] * s->waveform.delay * (double complex)I);
  return true;
}

bool dc_open_drive(dc_drive *d, const dc_problem *problem, const dc_wiring *wiring,
                   dc_source_transformer sources, int count, const double *frequencies,
                   dc_pool *pool, dc_error *error) {
  int signals = wiring->signal_count;
  *d =
      (dc_drive){.problem = problem,
                 .frequencies = frequencies,
                 .channels = {.wiring = wiring,
                              .of_signal = {DC_NEW(pool, int, signals), DC_NEW(pool, int, signals)},
                              .sizes = DC_NEW(pool, double, 2 * signals)},
                 .spectra = DC_NEW(pool, spectrum, 2 * signals)};
  if (!dc_pool_ok(pool, error)) return false;
  list_channels(d, DC_SCALAR);
  list_channels(d, DC_VECTOR);
  for (spectrum *s = d->spectra; s < d->spectra + d->channels.count; s++)
    if (s->source >= 0 && !transform_source(d, s, sources, count, pool, error)) return false;
  return true;
}

// A waveform's spectrum over its signal's; see case/pulse.h.
static double complex factor_of(dc_pulse pulse, const dc_waveform *w, double omega) {
  double complex value = w->quadrature ? (double complex)I : 1;
  for (int k = 0; k < w->order; k++)
    value *= (omega - pulse.omega) * pulse.width;
  return w->delay == 0 ? value : value * cexp(omega * w->delay * (double complex)I);
}

// An integral stands for the PML's stretch, which is that of the factors.
void dc_amplitudes_at(const dc_drive *d, int index, double shift, double complex *amplitudes) {
  const double complex i = (double complex)I;
  dc_pulse pulse = d->problem->experiment.pulse;
  double omega = 2 * M_PI * d->frequencies[index];
  double complex of_pulse = dc_pulse_spectrum(pulse, d->frequencies[index]);
  for (int k = 0; k < d->channels.count; k++) {
    const spectrum *s = &d->spectra[k];
    double complex value =
        (s->values ? s->values[index] : of_pulse) * factor_of(pulse, &s->waveform, omega);
    if (s->is_integral) value *= i / (2 * M_PI * shift);
    amplitudes[k] = s->field == DC_SCALAR ? i * omega * value : -value;
  }
}
