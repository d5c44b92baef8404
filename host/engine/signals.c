#include "signals.h"

#include <stdlib.h>

bool dc_signals_open(dc_signals *s, const dc_case *c, double dt, bool levelled, dc_error *error) {
  *s = (dc_signals){c, dt, levelled, calloc((size_t)c->source_count + 1, sizeof *s->evaluators)};
  if (!s->evaluators) return dc_fail(error, "out of memory");
  for (int k = 0; k < c->source_count; k++)
    dc_evaluator_open(&s->evaluators[k], &c->sources[k].signal);
  return true;
}

void dc_signals_close(dc_signals *s) {
  for (int k = 0; s->evaluators && k < s->c->source_count; k++)
    dc_evaluator_close(&s->evaluators[k]);
  free(s->evaluators);
  s->evaluators = NULL;
}

bool dc_signal(const dc_signals *s, int source, int64_t step, double *value, double *time,
               dc_error *error) {
  *time = ((double)step + (s->c->sources[source].component ? 0.5 : 0)) * s->dt;
  return dc_evaluate(&s->evaluators[source], 0, 0, *time, value, error);
}

// A levelled step weakens a load on the vector by dt² f'' / 24, so that is taken off beforehand.
// The difference for f'' stays inside the step: a signal need not be finite at its ends.
static bool load_of(const dc_signals *s, int source, int64_t step, double *load, dc_error *error) {
  double time, before, after;
  if (!dc_signal(s, source, step, load, &time, error)) return false;
  if (!s->levelled || s->c->sources[source].component == 0) return true;
  if (!dc_evaluate(&s->evaluators[source], 0, 0, time - 0.4 * s->dt, &before, error) ||
      !dc_evaluate(&s->evaluators[source], 0, 0, time + 0.4 * s->dt, &after, error))
    return false;
  *load -= (before - 2 * *load + after) / (24 * 0.4 * 0.4);
  return true;
}

bool dc_signal_loads(const dc_signals *s, int64_t first, int count, double *loads,
                     dc_error *error) {
  for (int64_t step = first; step < first + count; step++)
    for (int source = 0; source < s->c->source_count; source++)
      if (!load_of(s, source, step, loads++, error)) return false;
  return true;
}

bool dc_check_signals(const dc_signals *s, int64_t steps, dc_error *error) {
  int64_t stride = 1 + (int64_t)((double)steps * s->c->source_count / 2e7);
  double load;
  for (int source = 0; source < s->c->source_count; source++)
    for (int64_t step = 0; step <= steps; step += stride)
      if (!load_of(s, source, step, &load, error)) return false;
  return true;
}
