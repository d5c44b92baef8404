#include "timing.h"

#include "discrete/discretisation.h"
#include "levels.h"
#include "plan/open_faces.h"

#include <math.h>

static bool is_resolved(double dt, double frequency, const char *place, dc_error *error) {
  double limit = 1 / (M_PI * dt); // the highest that leapfrog carries
  return frequency < limit || dc_refuse(error,
                                        "%s: the time step %.6g cannot resolve the frequency %g: "
                                        "ask for one below %.6g, or use a finer mesh or step",
                                        place, dt, frequency, limit);
}

// Shortens the step so that it divides time.end, and if that is so of output.every, that too.
static bool divide_run(const dc_problem *problem, bool by_snapshots, dc_timing *t,
                       dc_error *error) {
  if (problem->time.end == 0) return true;
  double parts = problem->output.every > 0 && by_snapshots
                     ? round(problem->time.end / problem->output.every)
                     : 1;
  if (parts < 1 ||
      fabs(parts * problem->output.every - problem->time.end) > 1e-9 * problem->time.end)
    parts = 1;
  double steps = parts * fmax(1, ceil(problem->time.end / parts / t->dt - 1e-9));
  if (steps > DC_MAX_STEPS)
    return dc_refuse(
        error,
        "%s: the run would take %.3g steps, and the limit is %g: check the units of time.end",
        problem->time.place, steps, DC_MAX_STEPS);
  t->steps = (int64_t)steps;
  t->dt = problem->time.end / steps;
  return true;
}

static bool choose_plain(const dc_timing_wish *wish, dc_timing *t, dc_error *error) {
  const dc_problem *problem = wish->problem;
  if (problem->time.check && problem->time.step > t->dt_max)
    return dc_refuse(error,
                     "%s: the step %.6g is above the stable limit dt_max = %.6g: lower it, or "
                     "write 'step: auto'; or add 'scheme: auto', which takes longer steps",
                     problem->time.place, problem->time.step, t->dt_max);
  t->dt = problem->time.step > 0 ? problem->time.step : DC_STEP_SAFETY * t->dt_max;
  if (wish->longest > 0) t->dt = fmin(t->dt, wish->longest);
  return divide_run(problem, problem->time.step == 0, t, error);
}

static double long_step(const dc_timing_wish *wish, const dc_levels *levels, const dc_timing *t,
                        double given) {
  const dc_problem *problem = wish->problem;
  double longest = wish->longest > 0 ? wish->longest : (double)INFINITY;
  if (given > 0) return fmin(given, longest);
  enum { FEWEST_STEPS = 64 }; // in a run, and in the record of the resonances
  if (problem->time.end > 0)
    longest =
        fmin(longest, fmax(t->dt_max, (problem->time.end - problem->experiment.resonances.after) /
                                          FEWEST_STEPS));
  return dc_best_long_step(levels, &t->band, t->dt_max / 4, longest);
}

static void remark_on_levels(const dc_timing_wish *wish, const dc_levels *levels,
                             const dc_timing *t) {
  const dc_domain *domain = &wish->problem->mesh.domain;
  double dt = long_step(wish, levels, t, 0), plain = 0;
  for (int32_t k = 0; k < domain->count; k++)
    plain += dc_triangle_cost(domain, k).first / t->dt;
  double gain = dc_assign_levels(levels, dt) ? plain / dc_levelled_work(levels, dt) : 0;
  if (gain >= 1.8)
    dc_notice(wish->log,
              "%s: 'scheme: auto', with no 'step', would be about %.3g times as quick here, and of "
              "fourth order in time",
              wish->problem->time.place, gain);
}

// Leaves no paces if no safer step passes the check either.
static bool choose_levelled(const dc_timing_wish *wish, dc_levels *levels, dc_timing *t,
                            dc_error *error) {
  enum { TRIES = 4 };
  const dc_problem *problem = wish->problem;
  const dc_stepping_methods *methods = &problem->discretisation->steps;
  dc_domain domain = wish->problem->mesh.domain;
  domain.paces = levels->paces;
  if (wish->safety > 0) levels->safety = wish->safety;
  double dt = long_step(wish, levels, t, problem->time.step);
  for (int k = 0; k < TRIES; k++, dt *= 0.85, levels->safety *= 0.85) {
    bool stable = true;
    t->dt = dt;
    if (!divide_run(problem, problem->time.step == 0 && problem->output.every > 30 * dt, t, error))
      return false;
    if (!dc_assign_levels(levels, t->dt)) {
      if (k > 0 || problem->time.step == 0) break;
      return dc_refuse(
          error,
          "%s: the step %.6g would take more than %d levels: lower it, or write 'step: auto'",
          problem->time.place, dt, DC_MAX_LEVEL);
    }
    if (methods->check_levels &&
        !methods->check_levels(wish->hardware, &domain, &wish->problem->basis, levels->limits,
                               t->dt, &stable, error))
      return false;
    if (!stable) continue;
    if (k)
      dc_notice(wish->log,
                "the first choice of time steps failed the check of stability, so the run takes "
                "the safer step %.6g",
                t->dt);
    t->paces = levels->paces;
    return true;
  }
  dc_notice(wish->log,
            "local time steps failed the check of stability, so the run takes the plain scheme's");
  t->dt = fmin(dt, DC_STEP_SAFETY * t->dt_max);
  return divide_run(problem, true, t, error);
}

static bool choose_step(const dc_timing_wish *wish, bool levelled, dc_pool *pool, dc_timing *t,
                        dc_error *error) {
  const dc_problem *problem = wish->problem;
  bool compares = !levelled && problem->basis.degree > 0 && wish->log->notice &&
                  problem->time.end > 0 && (problem->time.step > 0 || problem->time.scheme);
  if (!levelled && !choose_plain(wish, t, error)) return false;
  dc_pool scratch = {0};
  dc_levels levels;
  bool ok = !(levelled || compares) ||
            dc_levels_init(&levels, wish->problem, levelled ? pool : &scratch, &scratch, error);
  ok = dc_team_agree(wish->hardware->team, ok, error) &&
       (!levelled || choose_levelled(wish, &levels, t, error));
  if (ok && compares) remark_on_levels(wish, &levels, t);
  dc_pool_free(&scratch);
  return ok;
}

static double patience(const dc_band *band) {
  enum { MEMORIES = 20 };
  return DC_PATIENCE * (band->quiet + band->crossing) + MEMORIES * band->memory;
}

bool dc_choose_timing(const dc_timing_wish *wish, dc_pool *pool, dc_timing *t, dc_error *error) {
  const dc_problem *problem = wish->problem;
  const dc_hardware *h = wish->hardware;
  bool levelled = wish->levelled && problem->basis.degree > 0;
  *t = (dc_timing){.dt_max = wish->dt_max};
  if (t->dt_max == 0 && !problem->discretisation->steps.find_limit(problem, h, wish->log, !levelled,
                                                                   &t->dt_max, error))
    return false;
  if (!dc_team_agree(h->team, dc_find_band(problem, t->dt_max, h->threads, &t->band, error), error))
    return false;
  t->band.quiet += wish->lag;
  dc_team_broadcast(h->team, &t->band, sizeof t->band);
  dc_timing_wish bounded = *wish;
  if (problem->mesh.domain.layers && dc_has_pml(&problem->mesh.domain))
    bounded.longest = fmin(dc_step_for_open_faces(&problem->mesh.domain),
                           wish->longest > 0 ? wish->longest : (double)INFINITY);
  if (!choose_step(&bounded, levelled, pool, t, error)) return false;
  if (problem->time.open_ended)
    t->steps = (int64_t)fmin(DC_MAX_STEPS, ceil(patience(&t->band) / t->dt));
  return is_resolved(t->dt, problem->demands.highest, problem->demands.highest_place, error);
}

int dc_sampling_stride(const dc_timing *t) {
  return (int)fmax(1, fmin(t->band.interval / t->dt, 1e6));
}
