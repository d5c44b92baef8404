#include "engine.h"

#include "system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool dc_engine_open(dc_engine *e, const dc_problem *problem, const dc_hardware *hardware,
                    const dc_wiring *wiring, double dt, int stride, const dc_engine *lender,
                    dc_error *error) {
  *e = (dc_engine){.problem = problem,
                   .part = dc_solved_part(problem),
                   .dt = dt,
                   .levelled = problem->mesh.domain.paces != NULL};
  dc_sweeper *s = &e->sweeper;
  if (lender ? !dc_sweeper_borrow(s, hardware, &lender->sweeper, wiring, error)
             : !dc_sweeper_open(s, problem->discretisation, hardware, &e->part.mesh.domain,
                                &problem->basis, wiring, error))
    return false;
  e->loads = DC_NEW(&s->pool, double, s->capacity *DC_LOAD_PARTS * wiring->signal_count);
  e->samples = DC_NEW(&s->pool, double, (int64_t)s->capacity * wiring->tap_count);
  bool ok =
      dc_pool_ok(&s->pool, error) &&
      dc_signals_open(&e->signals, problem, wiring, dt, e->levelled, &s->pool, error) &&
      (!dc_is_root(hardware->team) || dc_monitors_open(&e->monitors, problem, wiring, dt, stride,
                                                       e->levelled, hardware->threads, error));
  return dc_team_agree(hardware->team, ok, error);
}

void dc_engine_close(dc_engine *e) {
  dc_sweeper_close(&e->sweeper);
  dc_signals_close(&e->signals);
  dc_monitors_close(&e->monitors);
  free(e->initial_vector);
  e->initial_vector = NULL;
}

bool dc_reserve_steps(dc_engine *e, int64_t last, dc_error *error) {
  const dc_team *team = dc_team_of(e);
  if (e->follower && !dc_reserve_steps(e->follower, last, error)) return false;
  return dc_team_agree(team, !dc_is_root(team) || dc_monitors_reserve(&e->monitors, last, error),
                       error);
}

// Runs the sweeps of steps `first` on. The followers' sweeps and the side job are done meanwhile.
static bool launch(dc_engine *e, unsigned stages, int64_t first, int count, dc_side_job job,
                   dc_error *error) {
  dc_backend *b = e->sweeper.backend;
  const dc_team *team = dc_team_of(e);
  size_t bytes =
      stages & DC_RECORD ? (size_t)count * (size_t)b->plan->tap_count * sizeof(double) : 0;
  if (!dc_signal_loads(&e->signals, first, count, e->loads, error)) return false;
  if (team->module) memset(e->samples, 0, bytes); // each tap is one rank's
  dc_sweeps sweeps = {stages, count, b->plan->signal_count ? e->loads : NULL, e->samples};
  if (!b->type->launch(b, &sweeps, error)) return dc_team_abort(team, error);
  bool ok = e->follower ? launch(e->follower, stages, first, count, job, error)
                        : !job.work || job.work(job.context, error);
  if (!b->type->wait(b, error)) return dc_team_abort(team, error);
  dc_team_merge(team, e->samples, bytes);
  return ok;
}

bool dc_read_taps(dc_engine *e, dc_error *error) {
  return launch(e, DC_RECORD, e->step, 1, (dc_side_job){0}, error);
}

// Takes the norm, and learns whether any rank wants to stop.
static bool take_stock(dc_engine *e, bool *stop, dc_error *error) {
  dc_backend *b = e->sweeper.backend;
  double norm = 0;
  if (!b->type->norm(b, &norm, error)) return dc_team_abort(dc_team_of(e), error);
  double sums[2] = {norm * norm, *stop};
  dc_team_sum(dc_team_of(e), sums, 2);
  e->norm = sqrt(sums[0]);
  e->overflowed = !isfinite(e->norm);
  e->peak_norm = fmax(e->peak_norm, e->norm);
  *stop = sums[1] > 0;
  return !e->overflowed ||
         dc_fail(error, "%s: the field is no longer finite by t = %.6g (step %lld)",
                 e->problem->source, (double)e->step * e->dt, (long long)e->step);
}

bool dc_take_norm(dc_engine *e, dc_error *error) {
  bool stop = false;
  return take_stock(e, &stop, error);
}

// Early launches are short, so that a pulse's peak is seen and progress shows at once.
static int launch_length(const dc_engine *e, int64_t target) {
  int64_t most = 16 * (1 + e->step / 128), left = target - 1 - e->step;
  for (; e; e = e->follower)
    if (most > e->sweeper.capacity) most = e->sweeper.capacity;
  return (int)(left < most ? left : most);
}

static bool count_steps(dc_engine *e, int count, int64_t last, bool *stop, dc_error *error) {
  for (dc_engine *each = e; each; each = each->follower) {
    if (dc_is_root(dc_team_of(each)))
      dc_monitors_add(&each->monitors, each->step + 1, count, each->samples);
    each->step += count;
    each->sweeper.downloaded = false;
  }
  *stop |= e->progress && !e->progress(e->step, last, e->user);
  for (dc_engine *each = e; each; each = each->follower)
    if (!take_stock(each, stop, error)) return false;
  return true;
}

static bool run_steps(dc_engine *e, int64_t target, int64_t last, dc_side_job job,
                      dc_error *error) {
  if (!launch(e, DC_DEPART, e->step, 1, (dc_side_job){0}, error)) return false;
  for (bool stop = false, arrived = false; !arrived; job.work = NULL) {
    int count = stop ? 0 : launch_length(e, target);
    arrived = count == 0;
    count += arrived;
    if (!launch(e, arrived ? DC_ARRIVE : DC_STEP, e->step + 1, count, job, error)) return false;
    if (!count_steps(e, count, last, &stop, error)) return false;
    if (arrived && stop && e->step < last) {
      dc_error_set(error, DC_STOPPED, "stopped at t = %.9g (step %lld of %lld)",
                   (double)e->step * e->dt, (long long)e->step, (long long)last);
      return false;
    }
  }
  return true;
}

// A levelled engine needs its back end to show the fields, so its side jobs come first.
bool dc_advance(dc_engine *e, int64_t target, int64_t last, dc_side_job job, dc_error *error) {
  if (!dc_reserve_steps(e, target, error)) return false;
  bool overlap = job.work && e->sweeper.backend->detached && !e->levelled && target > e->step;
  if (job.work && !(overlap ? dc_state_receive(&e->sweeper, error) : job.work(job.context, error)))
    return false;
  if (target == e->step) return true;
  for (dc_engine *each = e; each; each = each->follower) {
    free(each->initial_vector);
    each->initial_vector = NULL;
  }
  double start = dc_seconds();
  bool ok = run_steps(e, target, last, overlap ? job : (dc_side_job){0}, error);
  e->seconds += dc_seconds() - start;
  e->broken = !ok && error->status != DC_STOPPED;
  return ok;
}
