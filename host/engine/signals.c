#include "signals.h"

#include <stdlib.h>

bool dc_signals_open(dc_signals *s, const dc_problem *problem, const dc_wiring *wiring, double dt,
                     bool levelled, dc_pool *pool, dc_error *error) {
  *s = (dc_signals){problem,
                    dt,
                    levelled,
                    calloc((size_t)problem->experiment.source_count + 1, sizeof *s->evaluators),
                    wiring,
                    problem->experiment.pulse,
                    DC_NEW(pool, dc_integral, problem->experiment.source_count),
                    pool};
  if (!s->evaluators || !s->integrals) {
    free(s->evaluators);
    s->evaluators = NULL;
    return dc_fail(error, "out of memory");
  }
  for (int k = 0; k < problem->experiment.source_count; k++)
    dc_evaluator_open(&s->evaluators[k], &problem->experiment.sources[k].signal);
  return true;
}

void dc_signals_close(dc_signals *s) {
  for (int k = 0; s->evaluators && k < s->problem->experiment.source_count; k++)
    dc_evaluator_close(&s->evaluators[k]);
  free(s->evaluators);
  s->evaluators = NULL;
}

static bool own_value(const dc_signals *s, int source, double time, double *value,
                      dc_error *error) {
  double delay = s->problem->experiment.sources[source].delay;
  *value = 0;
  return (delay > 0 && time < delay) ||
         dc_evaluate(&s->evaluators[source], 0, 0, time - delay, value, error);
}

static bool is_on_vector(const dc_signals *s, int source, const dc_waveform *waveform) {
  return (waveform ? waveform->field
                   : dc_field_of(s->problem->physics,
                                 s->problem->experiment.sources[source].component)) == DC_VECTOR;
}

bool dc_signal(const dc_signals *s, int source, int64_t step, double *value, double *time,
               dc_error *error) {
  *time = ((double)step + (is_on_vector(s, source, NULL) ? 0.5 : 0)) * s->dt;
  return own_value(s, source, *time, value, error);
}

// `waveform` is null for the source's own signal.
static bool value_at(const dc_signals *s, int source, const dc_waveform *waveform, double time,
                     double *value, dc_error *error) {
  if (!waveform) return own_value(s, source, time, value, error);
  *value = dc_pulse_value(s->pulse, waveform->order, waveform->quadrature, time - waveform->delay);
  return true;
}

// A levelled step adds dt² f'' / 24 to a load on the vector, and twice that to one on the scalar,
// so it is taken off beforehand. A signal need not be finite before the run or after it.
static bool load_of(const dc_signals *s, int source, const dc_waveform *waveform, int64_t step,
                    double *load, dc_error *error) {
  bool on_vector = is_on_vector(s, source, waveform);
  double time = ((double)step + (on_vector ? 0.5 : 0)) * s->dt, before, after;
  if (!value_at(s, source, waveform, time, load, error)) return false;
  if (!s->levelled) return true;
  if (!on_vector) {
    dc_error ignored;
    if (step > 0 && value_at(s, source, waveform, time - s->dt, &before, &ignored) &&
        value_at(s, source, waveform, time + s->dt, &after, &ignored))
      *load -= (before - 2 * *load + after) / 12;
    return true;
  }
  if (!value_at(s, source, waveform, time - 0.4 * s->dt, &before, error) ||
      !value_at(s, source, waveform, time + 0.4 * s->dt, &after, error))
    return false;
  *load -= (before - 2 * *load + after) / (24 * 0.4 * 0.4);
  return true;
}

// By the trapezoidal rule, as the layers integrate.
static bool integral_of(const dc_signals *s, int source, int64_t step, double *value,
                        dc_error *error) {
  dc_integral *sums = &s->integrals[source];
  double load;
  for (; sums->count <= step; sums->count++) {
    if (!load_of(s, source, NULL, sums->count, &load, error)) return false;
    double *values = dc_pool_grow(s->pool, sums->values, (size_t)sums->count, sizeof *values);
    if (!values) return dc_pool_ok(s->pool, error);
    sums->values = values;
    values[sums->count] = (sums->count ? values[sums->count - 1] : 0) + s->dt * load;
  }
  if (!load_of(s, source, NULL, step, &load, error)) return false;
  *value = sums->values[step] - s->dt / 2 * load;
  return true;
}

static bool parts_of(const dc_signals *s, int signal, int64_t step, double parts[DC_LOAD_PARTS],
                     dc_error *error) {
  const dc_waveform *waveform =
      signal < s->problem->experiment.source_count
          ? NULL
          : &s->wiring->waveforms[signal - s->problem->experiment.source_count];
  int known = 0, wanted = s->levelled && !is_on_vector(s, signal, waveform) ? 2 : 1;
  double loads[2] = {0};
  dc_error ignored;
  for (dc_error *report = error; known < wanted; known++, report = &ignored)
    if (!(waveform && waveform->integral_of >= 0
              ? integral_of(s, waveform->integral_of, step + known, &loads[known], report)
              : load_of(s, signal, waveform, step + known, &loads[known], report)))
      break;
  if (known == 0) return false;
  parts[DC_LOAD_FALL] = loads[0] - loads[known - 1];
  parts[DC_LOAD_REST] = loads[0] - parts[DC_LOAD_FALL];
  return true;
}

bool dc_signal_loads(const dc_signals *s, int64_t first, int count, double *loads,
                     dc_error *error) {
  for (int64_t step = first; step < first + count; step++)
    for (int k = 0; k < s->wiring->signal_count; k++, loads += DC_LOAD_PARTS)
      if (!parts_of(s, k, step, loads, error)) return false;
  return true;
}

bool dc_check_signals(const dc_signals *s, int64_t steps, dc_error *error) {
  int64_t stride = 1 + (int64_t)((double)steps * s->problem->experiment.source_count / 2e7);
  double load;
  for (int source = 0; source < s->problem->experiment.source_count; source++)
    for (int64_t step = 0; step <= steps; step += stride)
      if (!load_of(s, source, NULL, step, &load, error)) return false;
  return true;
}
