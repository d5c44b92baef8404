#include "schedule.h"

#include "band.h"
#include "heights.h"
#include "units.h"

#include <math.h>

static bool has_probe_spectra(const dc_case *c) {
  return c->experiment.probe_count && c->model.band.place &&
         dc_has_one_signal(&c->experiment, &c->model.demands);
}

// Whether the one signal dies away within a thousand of the band's shortest periods. A case whose
// signal goes on may be meant for steps of the user's own.
static bool signal_ends(const dc_case *c) {
  enum { SAMPLES = 16000 };
  const double spacing = 0.1237, faint = 1e-6; // in those periods; of the peak
  double peaks[2] = {0, 0}, value;
  dc_error ignored;
  dc_evaluator signal;
  dc_evaluator_open(&signal, &c->experiment.sources->signal);
  for (int k = 0; k < SAMPLES; k++)
    if (dc_evaluate(&signal, 0, 0, k * spacing / c->model.band.high, &value, &ignored))
      peaks[2 * k / SAMPLES] = fmax(peaks[2 * k / SAMPLES], fabs(value));
  dc_evaluator_close(&signal);
  return peaks[1] < faint * peaks[0];
}

static bool needs_no_end(const dc_case *c) {
  const dc_experiment *x = &c->experiment;
  if (c->model.demands.launch || x->ends_by_default) return true;
  if (x->pulsed) return x->has_spectra || has_probe_spectra(c);
  return has_probe_spectra(c) && signal_ends(c);
}

static bool read_end(dc_reader *r, const dc_node *end, const dc_node *tolerance) {
  dc_case *c = r->c;
  bool has_spectra =
      c->experiment.has_spectra || has_probe_spectra(c) || c->experiment.resonances.place;
  c->time.open_ended = end ? dc_same_name(end->text, "auto") : needs_no_end(c);
  if (!c->time.open_ended)
    return dc_read_positive(r, end, &c->time.end) &&
           (!tolerance ||
            dc_refuse_node(
                tolerance, r->error,
                "a tolerance decides when the run ends: write 'end: auto', or remove it"));
  if (end && !has_spectra)
    return dc_refuse_node(end, r->error,
                          "'auto' ends the run when its spectra are known, and this case has none: "
                          "give a time, or add fluxes, ports, scattering or resonances, or probes "
                          "with a band and one signal");
  if (c->model.demands.has_initial || !dc_is_driven(&c->model.demands))
    return dc_refuse(r->error,
                     "%s: time.end can be 'auto' only for fields that start at rest and are driven "
                     "by a pulse: give a time",
                     c->model.source);
  if (!dc_read_positive(r, tolerance, &c->time.tolerance)) return false;
  return !tolerance || (c->time.tolerance >= 1e-10 && c->time.tolerance < 1) ||
         dc_refuse_node(tolerance, r->error,
                        "give a share of the spectra's peak, from 1e-10 to below 1");
}

bool dc_read_time(dc_reader *r, const dc_node *node) {
  enum { END, STEP, CHECK, SCHEME, TOLERANCE, KEYS };
  dc_case *c = r->c;
  const dc_node *v[KEYS];
  int scheme = -1;
  c->time.check = true;
  if (!dc_read_keys(r, node, DC_NAMES("end", "step", "check", "scheme", "tolerance"), 0, v) ||
      !dc_read_choice(r, v[SCHEME], DC_NAMES("auto", "plain"), &scheme) ||
      !read_end(r, v[END], v[TOLERANCE]) || !dc_read_switch(r, v[CHECK], &c->time.check))
    return false;
  if (c->time.end > 0 && c->experiment.resonances.after >= c->time.end)
    return dc_refuse(r->error, "%s: 'after' must be at least 0, and before time.end",
                     c->experiment.resonances.place);
  c->time.scheme = (dc_scheme)(DC_AUTO_SCHEME + scheme);
  c->time.place = node ? dc_node_place(v[STEP] ? v[STEP] : node, r->pool) : c->model.source;
  if (!v[STEP] || dc_same_name(v[STEP]->text, "auto")) return true;
  c->model.demands.has_plain_step = c->time.scheme != DC_AUTO_SCHEME;
  return dc_read_positive(r, v[STEP], &c->time.step);
}

bool dc_read_resonances(dc_reader *r, const dc_node *node) {
  enum { PROBE, FROM, TO, AFTER, KEYS };
  const dc_node *v[KEYS];
  dc_experiment *x = &r->c->experiment;
  if (!node) return true;
  if (!dc_read_keys(r, node, DC_NAMES("probe", "from", "to", "after"), 3, v)) return false;
  dc_written_frequency lowest, highest;
  if (!dc_read_frequency(r, v[FROM], &lowest) || !dc_read_frequency(r, v[TO], &highest))
    return false;
  x->resonances.from = lowest.value;
  x->resonances.to = highest.value;
  if (!dc_read_number(r, v[AFTER], &x->resonances.after)) return false;
  x->resonances.probe = dc_find_name(v[PROBE]->text, x->probes, x->probe_count, sizeof *x->probes);
  if (x->resonances.probe < 0)
    return dc_refuse_node(v[PROBE], r->error,
                          "there is no probe '%.80s'%s: name one of those under 'probes'",
                          v[PROBE]->text, dc_typography_hint(v[PROBE]->text));
  if (x->resonances.from < 0 || x->resonances.from >= x->resonances.to)
    return dc_refuse_node(node, r->error, "'from' must be at least 0, and below 'to'");
  if (x->resonances.after < 0) return dc_refuse_node(node, r->error, "'after' must be at least 0");
  x->resonances.place = dc_node_place(node, r->pool);
  double to = x->resonances.to;
  dc_ask_for(r, x->resonances.place, (double[]){fmax(x->resonances.from, to / 100), to}, 2);
  return true;
}

static bool read_times(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  if (!dc_read_count(r, node, DC_LIST, DC_MAX_SNAPSHOTS, &c->output.time_count)) return false;
  c->output.times = DC_NEW(r->pool, double, c->output.time_count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; k < c->output.time_count; k++) {
    if (!dc_read_number(r, &node->items[k], &c->output.times[k])) return false;
    if (c->output.times[k] < 0)
      return dc_refuse_node(&node->items[k], r->error, "a time cannot be negative");
  }
  return true;
}

static bool read_formats(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  int count, format = 0;
  c->output.vtu = c->output.png = !node;
  if (!dc_read_count(r, node, DC_LIST, DC_MAX_KEYS, &count)) return false;
  for (int k = 0; node && k < count; k++) {
    bool *const wanted[] = {&c->output.vtu, &c->output.png, &c->output.gif, &c->output.wav};
    if (!dc_read_choice(r, &node->items[k], DC_NAMES("vtu", "png", "gif", "wav"), &format))
      return false;
    *wanted[format] = true;
  }
  c->output.png |= c->output.gif; // they are its frames
  if (c->output.gif && c->output.every == 0 && c->output.time_count == 0)
    return dc_refuse_node(node, r->error, "a gif is made of snapshots: add 'every' or 'times'");
  if (c->output.wav && c->experiment.probe_count == 0)
    return dc_refuse_node(node, r->error, "a wav file is a probe's record: add 'probes'");
  if (c->output.wav && (c->model.physics->kind != DC_ACOUSTIC || c->time.end > DC_LONGEST_SOUND))
    return dc_refuse_node(
        node, r->error,
        "a wav file is for sound, with the time in seconds and at most %d of them: remove it",
        DC_LONGEST_SOUND);
  return true;
}

static bool read_slices(dc_reader *r, const dc_node *node) {
  dc_output_keys *output = &r->c->output;
  if (!dc_read_count(r, node, DC_LIST, DC_MAX_SLICES, &output->slice_count)) return false;
  for (int k = 0; k < output->slice_count; k++)
    if (!dc_read_slice(r, &node->items[k], &output->slices[k])) return false;
  return true;
}

bool dc_read_output(dc_reader *r, const dc_node *node) {
  enum { EVERY, TIMES, FORMATS, CHECKPOINT, COMPACT, SLICES, KEYS };
  dc_case *c = r->c;
  const dc_node *v[KEYS];
  if (!dc_read_keys(r, node,
                    DC_NAMES("every", "times", "formats", "checkpoint", "compact", "slices"), 0,
                    v) ||
      !read_slices(r, v[SLICES]) || !dc_read_switch(r, v[COMPACT], &c->output.compact) ||
      !dc_read_positive(r, v[EVERY], &c->output.every) || !read_times(r, v[TIMES]) ||
      !read_formats(r, v[FORMATS]) || !dc_read_positive(r, v[CHECKPOINT], &c->output.checkpoint))
    return false;
  c->model.demands.shows_field |= c->output.every > 0 || c->output.time_count;
  if (v[EVERY] && c->time.end / c->output.every > DC_MAX_SNAPSHOTS)
    return dc_refuse_node(v[EVERY], r->error,
                          "this makes %.3g snapshots, and the limit is %d: raise it",
                          c->time.end / c->output.every, DC_MAX_SNAPSHOTS);
  return true;
}
