#include "timing.h"

#include "plain_limit.h"
#include "stable_step.h"

#include <math.h>

static bool is_resolved(double dt, double frequency, const char *place, dc_error *error) {
  double limit = 1 / (M_PI * dt); // the highest that leapfrog carries
  return frequency < limit || dc_refuse(error,
                                        "%s: the time step %.6g cannot resolve the frequency %g: "
                                        "ask for one below %.6g, or use a finer mesh or step",
                                        place, dt, frequency, limit);
}

static bool check_frequencies(const dc_case *c, double dt, dc_error *error) {
  bool ok = is_resolved(dt, c->resonances.to, c->resonances.place, error);
  for (int k = 0; k < c->flux_count; k++)
    for (int f = c->fluxes[k].first; ok && f < c->fluxes[k].first + c->fluxes[k].count; f++)
      ok = is_resolved(dt, c->frequencies[f], c->fluxes[k].name.place, error);
  return ok;
}

// Shortens the step so that it divides time.end, and if that is so of output.every, that too.
static bool divide_run(const dc_case *c, bool by_snapshots, dc_timing *t, dc_error *error) {
  if (c->time.end == 0) return true;
  double parts = c->output.every > 0 && by_snapshots ? round(c->time.end / c->output.every) : 1;
  if (parts < 1 || fabs(parts * c->output.every - c->time.end) > 1e-9 * c->time.end) parts = 1;
  double steps = parts * fmax(1, ceil(c->time.end / parts / t->dt - 1e-9));
  if (steps > DC_MAX_STEPS)
    return dc_refuse(error, "%s: the run would take %.3g steps, and the limit is %g: check the units of time.end",
                     c->time.place, steps, DC_MAX_STEPS);
  t->steps = (int64_t)steps;
  t->dt = c->time.end / steps;
  return true;
}

static bool choose_plain(const dc_timing_wish *wish, dc_timing *t, dc_error *error) {
  const dc_case *c = wish->problem->c;
  if (c->time.check && c->time.step > t->dt_max)
    return dc_refuse(error,
                     "%s: the step %.6g is above the stable limit dt_max = %.6g: lower it, or "
                     "write 'step: auto'",
                     c->time.place, c->time.step, t->dt_max);
  t->dt = c->time.step > 0 ? c->time.step : DC_STEP_SAFETY * t->dt_max;
  if (wish->longest > 0) t->dt = fmin(t->dt, wish->longest);
  return divide_run(c, c->time.step == 0, t, error);
}

bool dc_choose_timing(const dc_timing_wish *wish, dc_pool *pool, dc_timing *t, dc_error *error) {
  (void)pool;
  *t = (dc_timing){.dt_max = wish->dt_max};
  if (t->dt_max == 0 && !dc_find_plain_limit(wish->problem, wish->hardware, wish->log, true, &t->dt_max, error))
    return false;
  return choose_plain(wish, t, error) && check_frequencies(wish->problem->c, t->dt, error);
}
