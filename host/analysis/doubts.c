#include "doubts.h"

#include "prisms/layers.h"

#include <math.h>

dc_signal_record dc_record_from(const dc_engine *e, const double *column, int columns,
                                int64_t first) {
  const dc_domain *domain = &e->problem->mesh.domain;
  return (dc_signal_record){column + first * columns,
                            e->step + 1 - first,
                            (size_t)columns,
                            e->dt,
                            !e->levelled,
                            e->sweeper.hardware->precision == DC_DOUBLE ? 1e-11 : 1e-6,
                            NULL,
                            !dc_has_pml(domain) && dc_first_lossy(domain) < 0};
}

static double end_time(const dc_ending *end) {
  return (double)end->engine->step * end->engine->dt;
}

static bool has_layers(const dc_ending *end) {
  return dc_has_pml(&end->engine->problem->mesh.domain);
}

static double greatest_energy(const dc_ending *end) {
  double greatest = end->initial_energy;
  for (int k = 0; k < end->mark_count; k++)
    greatest = fmax(greatest, end->marks[2 * k + 1]);
  return greatest;
}

// A faint echo may well outweigh what was left, and energy swings in and out of the layers.
static bool check_growth(const dc_ending *end, const dc_log *log) {
  const dc_engine *e = end->engine;
  double least = end->band->quiet == 0 ? end->initial_energy : (double)INFINITY;
  for (int k = 0; k < end->mark_count; k++)
    if (end->marks[2 * k] > 0 && end->marks[2 * k] >= end->band->quiet)
      least = fmin(least, end->marks[2 * k + 1]);
  bool rises = end->energy.total > 1.5 * least && e->norm > 1e-3 * e->peak_norm &&
               end->energy.total > 1e-6 * greatest_energy(end);
  for (int k = 0; k < end->resonances->count; k++) {
    const dc_resonance *r = &end->resonances->items[k];
    rises |= DC_LIKELY_SHARE * r->q_error < 0.1 &&
             r->decay * (end_time(end) - dc_start_of_fit(e->problem, end->band)) < -0.02 &&
             r->size > 1e-3 * end->resonances->size &&
             dc_start_of_fit(e->problem, end->band) >= end->band->quiet;
  }
  if (rises && has_layers(end))
    dc_warn(log,
            "the energy rose after the sources had ended, so the result is wrong: " DC_LAYERS_GAIN);
  else if (rises || end->energy.total < -fabs(end->initial_energy))
    dc_warn(
        log,
        "the energy changed after the sources had ended, so the step is unstable: lower time.step");
  return rises;
}

// The layers have no static limit, so a field that does not change in time creeps away in them.
// A shift gives them one.
static void check_static_field(const dc_ending *end, const dc_log *log) {
  double total = end->energy.total, crossing = end->band->crossing;
  bool is_static =
      end->energy.scalar < 0.01 * total &&
      end->energy.rate * pow(fmin(crossing, 1 / dc_band_edge(end->band)), 2) < 0.1 * total;
  const dc_layers *layers = end->engine->problem->mesh.domain.layers;
  if (layers && layers->shift > 0) return;
  if (has_layers(end) && is_static && total > 1e-4 * greatest_energy(end) &&
      end->band->has_static_part)
    dc_warn(log, "a static field is left at the end, and the absorbing layers make such a field "
                 "drift, so late values of the vector are wrong: use a signal whose integral over "
                 "time is zero, such as a pulse times a sine, and initial data without divergence");
}

// Numbers this small have lost their tails to underflow.
static void check_silence(const dc_ending *end, const dc_log *log) {
  const dc_problem *problem = end->engine->problem;
  double tiny = end->engine->sweeper.hardware->precision == DC_DOUBLE ? 1e-100 : 1e-30;
  if ((problem->experiment.source_count || dc_any_formula(problem->experiment.initial)) &&
      end->engine->peak_norm < tiny && end->energy.total < tiny * tiny)
    dc_warn(log, "the field stayed zero, or too small for the precision: check the units and sizes "
                 "of the sources and initial data, that a signal comes before time.end, and that "
                 "no peak is so narrow that it falls between the steps or nodes");
}

// The fit of the resonances may know a mode's decay better than that of a flux does.
static dc_resonance best_known(dc_resonance mode, const dc_resonances *others) {
  for (int k = 0; k < others->count; k++) {
    dc_resonance other = others->items[k];
    if (other.q_error < mode.q_error &&
        fabs(other.frequency / mode.frequency - 1) < mode.error + other.error)
      mode = other;
  }
  return mode;
}

typedef struct {
  double share; // of the greatest spectrum, that the mode's missing tail makes at its peak
  dc_resonance mode;
  int flux;
} tail;

// The greatest transform of a flux's signal at its frequencies.
static bool find_peak(const dc_monitors *m, int flux, double *peak, dc_error *error) {
  enum { MOST = 200 };
  const dc_spectrum *f = &m->wiring->spectra[flux];
  double frequencies[MOST], sums[2 * MOST];
  int count = f->count < MOST ? f->count : MOST;
  for (int k = 0; k < count; k++)
    frequencies[k] = f->frequencies[(int64_t)k * f->count / count];
  dc_pool pool = {0};
  dc_transform t;
  bool ok = dc_transform_init(&t, 1, count, frequencies, m->dt, &pool, error);
  for (int64_t step = m->first_signal; ok && step <= m->step; step += 1 << 20)
    dc_transform_add(&t, step - m->first_signal, (int)fmin(1 << 20, (double)(m->step + 1 - step)),
                     m->mixed_signals + step * m->wiring->spectrum_count + flux,
                     (size_t)m->wiring->spectrum_count, 1);
  if (ok) dc_transform_read(&t, m->step - m->first_signal, sums);
  for (int k = 0; ok && k < count; k++)
    *peak = fmax(*peak, hypot(sums[2 * k], sums[2 * k + 1]));
  dc_pool_free(&pool);
  return ok;
}

// A mode of amplitude A at the end would have added A / 2 |γ + i Δω| to a transform.
static bool find_tail(const dc_ending *end, int flux, int64_t first, double peak, tail *worst,
                      dc_error *error) {
  const dc_engine *e = end->engine;
  double low = INFINITY, high = 0, duration = (double)(e->step - first) * e->dt;
  for (int k = 0; k < e->monitors.wiring->spectra[flux].count; k++) {
    low = fmin(low, e->monitors.wiring->spectra[flux].frequencies[k]);
    high = fmax(high, e->monitors.wiring->spectra[flux].frequencies[k]);
  }
  dc_signal_record record = dc_record_from(e, e->monitors.mixed_signals + flux,
                                           e->monitors.wiring->spectrum_count, first);
  double largest = 0, margin = 4 / duration;
  for (int64_t k = 0; k < record.count; k++)
    largest = fmax(largest, fabs(record.values[(size_t)k * record.stride]));
  if (largest * duration < 1e-6 * peak)
    return true; // not even a mode of 1,000 times the record's life would matter
  record.noise = fmax(record.noise, 1e-7);
  dc_pool pool = {0};
  dc_resonances found;
  bool ok = dc_find_resonances(record, fmax(0, low - margin), high + margin, &pool, &found, error);
  for (int k = 0; ok && k < found.count; k++) {
    dc_resonance r = found.items[k];
    if (!r.located) continue;
    double left = r.amplitude * exp(-r.decay * duration),
           outside = fmax(0, fmax(low - r.frequency, r.frequency - high));
    r = best_known(r, end->resonances);
    r.decay = fmax(r.decay, 0) + 2 * M_PI * r.frequency * DC_LIKELY_SHARE *
                                     r.error; // an uncertain decay is taken at its quickest
    double share = left / (2 * peak * hypot(r.decay, 2 * M_PI * outside));
    if (share > worst->share) *worst = (tail){share, r, flux};
  }
  dc_pool_free(&pool);
  return ok;
}

// Listens to the last half of the time since the sources ended, but to no more than some hundreds
// of the band's beats.
static bool find_worst_tail(const dc_ending *end, tail *worst, dc_error *error) {
  enum { MOST_FLUXES = 16, MOST_PERIODS = 400 };
  const dc_engine *e = end->engine;
  double peak = 0, from = fmax((end->band->quiet + end_time(end)) / 2,
                               end_time(end) - MOST_PERIODS / end->band->monitored);
  int64_t first = (int64_t)fmax(from / e->dt, (double)e->monitors.first_signal);
  int count = e->monitors.wiring->spectrum_count < MOST_FLUXES ? e->monitors.wiring->spectrum_count
                                                               : MOST_FLUXES;
  bool ok = true;
  if (e->step - first < DC_FEWEST_SAMPLES) return true;
  for (int k = 0; ok && k < count; k++)
    ok = find_peak(&e->monitors, k, &peak, error);
  for (int k = 0; ok && peak > 0 && k < count; k++)
    ok = find_tail(end, k, first, peak, worst, error);
  return ok;
}

static double end_needed(const dc_ending *end, tail t) {
  return end_time(end) + log(t.share / 5e-4) / t.mode.decay;
}

static bool check_cut_off(const dc_ending *end, const dc_log *log, dc_error *error) {
  const dc_engine *e = end->engine;
  tail worst = {0};
  if (end->band->quiet >= end_time(end)) {
    dc_warn(log, "the spectra were cut off while a source was still on: use a pulse, and a "
                 "time.end well after it");
    return true;
  }
  bool lingers = e->norm > 0.01 * e->peak_norm;
  if (!has_layers(end) && dc_first_lossy(&e->problem->mesh.domain) < 0) {
    if (lingers)
      dc_warn(log, "the spectra were cut off, and between closed walls the fields never decay: "
                   "open a side with pml, or use eigs or 'resonances' for the modes");
    return true;
  }
  if (!find_worst_tail(end, &worst, error)) return false;
  if (worst.share > 0.005 && DC_LIKELY_SHARE * worst.mode.q_error > 1)
    dc_warn(log,
            "the spectra were cut off while a mode at the frequency %.6g still rings, with no "
            "decay that this run can measure: do not trust the flux '%.100s' near that frequency. "
            "If the mode decays at all, the flux needs a time.end of at least %.2g",
            worst.mode.frequency, e->monitors.wiring->spectra[worst.flux].name.name,
            end_needed(end, worst));
  else if (worst.share > 0.005)
    dc_warn(
        log,
        "the spectra were cut off while a mode at the frequency %.6g, with a Q of about %.2g, "
        "still rings: the flux '%.100s' needs a time.end of about %.2g to be right there to 0.1%%",
        worst.mode.frequency, worst.mode.q, e->monitors.wiring->spectra[worst.flux].name.name,
        end_needed(end, worst));
  else if (lingers)
    dc_warn(log,
            "the spectra were cut off before the fields decayed, at %.2g of their peak: raise "
            "time.end for sharp features",
            e->norm / e->peak_norm);
  return true;
}

static void check_fit(const dc_ending *end, const dc_log *log) {
  const dc_problem *problem = end->engine->problem;
  const dc_resonances *found = end->resonances;
  if (end->band->quiet > dc_start_of_fit(problem, end->band) && end->band->quiet < end_time(end))
    dc_warn(log,
            "%s: a source is still on at 'after', and its signal is fitted as if it were modes: "
            "set 'after' to %.3g or later",
            problem->experiment.resonances.place, 1.01 * end->band->quiet);
  else if (end->band->quiet > dc_start_of_fit(problem, end->band))
    dc_warn(log,
            "%s: a source is on to the end of the run, and its signal is fitted as if it were "
            "modes: use a pulse that ends before 'after'",
            problem->experiment.resonances.place);
  else if (found->unexplained > 0.01)
    dc_warn(log,
            "%s: the trusted resonances leave %.0f%% of the band's signal unexplained, so the "
            "record is too short for the other modes: raise time.end, or excite a narrower band",
            problem->experiment.resonances.place, 100 * found->unexplained);
  else if (found->count == 0)
    dc_warn(log,
            "%s: none was found from %g to %g: check that the source excites that band, and that "
            "the probe is not on a node",
            problem->experiment.resonances.place, problem->experiment.resonances.from,
            problem->experiment.resonances.to);
}

// A longer run is no cure for one that grows.
bool dc_raise_doubts(const dc_ending *end, const dc_log *log, dc_error *error) {
  const dc_problem *problem = end->engine->problem;
  if (check_growth(end, log)) return true;
  check_silence(end, log);
  check_static_field(end, log);
  if (problem->experiment.resonances.place) check_fit(end, log);
  return dc_signal_columns(&end->engine->monitors) == 0 || check_cut_off(end, log, error);
}
