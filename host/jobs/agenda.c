#include "agenda.h"

#include <math.h>
#include <stdlib.h>

static int compare_moments(const void *a, const void *b) {
  const dc_moment *p = a, *q = b;
  return p->step != q->step ? (p->step > q->step) - (p->step < q->step)
                            : (p->fraction > q->fraction) - (p->fraction < q->fraction);
}

bool dc_list_snapshots(const dc_simulation *sim, double done, dc_pool *pool, dc_agenda *agenda,
                       dc_error *error) {
  const dc_case *c = &sim->c;
  const dc_engine *e = &sim->engine;
  double end = c->time.open_ended ? (double)sim->timing.steps * e->dt : c->time.end;
  int regular = c->output.every > 0
                    ? (int)fmin(DC_MAX_SNAPSHOTS, end / c->output.every * (1 + 1e-9)) + 1
                    : 0,
      late = 0;
  *agenda = (dc_agenda){.snapshots = DC_NEW(pool, dc_moment, regular + c->output.time_count)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < regular + c->output.time_count && (c->output.vtu || c->output.png); k++) {
    double steps = (k < regular ? k * c->output.every : c->output.times[k - regular]) / e->dt;
    bool at_end = round(steps) == (double)sim->timing.steps && steps > round(steps);
    if (!e->levelled || at_end || fabs(steps - round(steps)) < 1e-9 + 1e-14 * steps)
      steps = round(steps);
    late += steps > (double)sim->timing.steps;
    if (steps <= (double)sim->timing.steps && steps >= (double)e->step &&
        steps * e->dt > done + 1e-9 * e->dt)
      agenda->snapshots[agenda->count++] = (dc_moment){(int64_t)steps, steps - floor(steps)};
  }
  if (late)
    dc_notice(&sim->log, "%s: output: %d of the times are after time.end, and get no snapshot",
              c->model.source, late);
  qsort(agenda->snapshots, (size_t)agenda->count, sizeof *agenda->snapshots, compare_moments);
  return true;
}

int64_t dc_next_snapshot(const dc_simulation *sim, const dc_agenda *agenda) {
  int k = agenda->next;
  while (k < agenda->count && agenda->snapshots[k].step <= sim->engine.step)
    k++;
  return k < agenda->count ? agenda->snapshots[k].step : sim->timing.steps;
}

int64_t dc_next_checkpoint(const dc_simulation *sim) {
  int64_t step = sim->engine.step, last = sim->timing.steps;
  double interval = sim->c.output.checkpoint / sim->timing.dt;
  if (interval == 0 || interval > (double)last) return last;
  int64_t next =
      interval <= 1 ? step + 1 : llround(ceil(((double)step + 0.5) / interval) * interval);
  return next <= step ? step + 1 : next < last ? next : last;
}

// Only layers, or a step that was never checked, can make the energy rise.
int64_t dc_energy_mark(const dc_simulation *sim, int mark) {
  const dc_domain *domain = &sim->problem.mesh.domain;
  double quiet = ceil(sim->timing.band.quiet / sim->timing.dt), last = (double)sim->timing.steps,
         step = mark ? ceil((quiet + last) / 2) : quiet;
  return step > 0 && step < last && (dc_has_pml(domain) || !sim->c.time.check) ? (int64_t)step : -1;
}

// Between layers a step costs so much more than a fit that an early try pays. A plane wave may
// graze, and so be slow to arrive.
int64_t dc_next_check(const dc_simulation *sim, int64_t step) {
  const int fewest_samples =
      sim->problem.mesh.domain.layers && sim->problem.demands.launch == DC_GUIDED_WAVE ? 20 : 48;
  const double least_memory = 0.05; // any sooner, louder modes would hide a material's narrow line
  const dc_timing *t = &sim->timing;
  double quiet = t->band.quiet / t->dt,
         wait = fmax(t->band.crossing / t->dt, fewest_samples * dc_sampling_stride(t));
  wait = fmax(wait, least_memory * t->band.memory / t->dt);
  while (quiet + wait < (double)step)
    wait *= 1.2;
  bool ends_by_itself = sim->c.time.open_ended && sim->c.time.end == 0; // a restart may give both
  return ends_by_itself && quiet + wait < (double)t->steps ? (int64_t)(quiet + wait) : t->steps;
}
