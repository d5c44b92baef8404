#include "band.h"

#include "case/pulse.h"
#include "discrete/discretisation.h"
#include "line_memory.h"
#include "mesh/locate.h"
#include "signal_band.h"

#include <math.h>

double dc_band_edge(const dc_band *band) {
  return fmax(fmax(band->monitored, band->signal), DC_PULSE_REACH * band->initial);
}

double dc_start_of_fit(const dc_problem *problem, const dc_band *band) {
  double after = problem->experiment.resonances.after;
  return after == 0 && problem->time.open_ended ? band->quiet : after;
}

// The elements of an array share one signal.
static bool has_new_signal(const dc_experiment *x, int source) {
  return source == 0 || x->sources[source].signal.place != x->sources[source - 1].signal.place;
}

static bool measure_signals(const dc_problem *problem, double dt, dc_band *band, dc_error *error) {
  enum { SAMPLES = 2000000, STEPS_WITHOUT_END = 1 << 16 };
  const dc_experiment *x = &problem->experiment;
  double end = problem->time.end, count = 0;
  if (end == 0) end = (problem->time.open_ended ? SAMPLES / 2 : STEPS_WITHOUT_END) * dt;
  for (int k = 0; k < x->source_count; k++)
    count += has_new_signal(x, k);
  dc_signal_band own = {0};
  for (int k = 0; k < x->source_count; k++) {
    if (has_new_signal(x, k) &&
        !dc_find_signal_band(&x->sources[k].signal, end, dt, SAMPLES / count, &own, error))
      return false;
    band->source = own.edge > band->signal ? k : band->source;
    band->signal = fmax(band->signal, own.edge);
    band->has_static_part |=
        dc_field_of(problem->physics, x->sources[k].component) == DC_VECTOR && own.mean > 1e-3;
    band->quiet = fmax(band->quiet, own.quiet + x->sources[k].delay);
    if (x->reads_sources && x->sources[k].is_pulse) // Its faint end matters too.
      band->quiet = fmax(band->quiet, 2 * x->pulse.delay + x->sources[k].delay);
    band->interval =
        fmin(band->interval, own.starts_on ? 0 : 1 / (2 * band->monitored + 3 * own.edge));
    if (problem->time.open_ended && isinf(own.quiet))
      return dc_refuse(
          error,
          "%s: time.end can be 'auto' only if every signal ends: use a pulse, or give a time",
          problem->experiment.sources[k].signal.place);
  }
  return true;
}

static double crossing_time(const dc_domain *domain) {
  dc_box box = dc_inner_box(domain);
  double slowest = INFINITY;
  for (int32_t t = 0; t < domain->inner_count; t++)
    slowest = fmin(slowest, dc_wave_speed(&domain->triangles[t]));
  double height =
      domain->layers ? dc_inner_height(domain->layers, 1) - dc_inner_height(domain->layers, 0) : 0;
  return hypot(hypot(box.high[0] - box.low[0], box.high[1] - box.low[1]), height) / slowest;
}

// A plane wave is still being launched while it crosses the box.
static void add_launched_wave(const dc_problem *problem, dc_band *band) {
  const dc_domain *domain = &problem->mesh.domain;
  dc_pulse pulse = problem->experiment.pulse;
  dc_box box = dc_inner_box(domain);

  band->quiet = 2 * pulse.delay;
  if (problem->demands.launch == DC_WAVE_IN_OPEN_BOX)
    band->quiet += hypot(box.high[0] - box.low[0], box.high[1] - box.low[1]) /
                       dc_wave_speed(&domain->triangles[domain->count - 1]) +
                   1 / problem->band.high;
  band->interval = 1 / fmax(band->monitored + dc_pulse_reach(pulse, 6), 2.5 * band->monitored);
}

bool dc_find_band(const dc_problem *problem, double dt, int threads, dc_band *band,
                  dc_error *error) {
  *band = (dc_band){.monitored = problem->demands.highest,
                    .crossing = crossing_time(&problem->mesh.domain),
                    .interval = dc_any_formula(problem->experiment.initial) ? 0 : (double)INFINITY,
                    .has_static_part =
                        dc_gives_field(problem->physics, problem->experiment.initial, DC_VECTOR)};
  if (problem->time.open_ended)
    band->memory = dc_line_memory(problem, &problem->mesh.domain, band->crossing);
  if (problem->demands.launch) add_launched_wave(problem, band);
  return measure_signals(problem, dt, band, error) &&
         (!dc_any_formula(problem->experiment.initial) ||
          problem->discretisation->steps.survey_initial(problem, threads, band, error));
}
