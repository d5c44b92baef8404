#include "solvers.h"

#include "engine/guess.h"
#include "plan/added_weight.h"
#include "sweep.h"

static bool is_named(const char *backend, const char *name) {
  return dc_same_name(backend ? backend : "auto", name);
}

// What in the job needs steps, or null.
static const char *need_for_steps(const dc_simulation *sim) {
  const dualcell_options *o = &sim->options;
  if (sim->team.module) return "does not run under MPI: start it without mpirun";
  if (o->device || sim->settings.backend ||
      !(is_named(o->backend, "auto") || is_named(o->backend, "cpu")))
    return "runs on the back end 'cpu' alone: leave out --backend and --device";
  if (sim->settings.restarts) return "has no checkpoints: leave out --restart";
  return NULL;
}

bool dc_may_sweep(const dc_simulation *sim, bool *may, dc_error *error) {
  const dc_time_keys *keys = &sim->given.time;
  const char *need = need_for_steps(sim);
  *may = keys->solver != DC_TIME_SOLVER && !need;
  return !need || keys->solver != DC_FREQUENCY_SOLVER ||
         dc_refuse(error, "%s: 'frequency' %s, or write 'solver: time'", keys->solver_place, need);
}

// Steps must damp a metal whose surface enters the PML, and need a far deeper one to hide that.
static bool has_metal_in_pml(const dc_problem *p) {
  const dc_domain *domain = &p->mesh.domain;
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++)
    if (t->damped && creal(dc_weight_of(domain, t, DC_VECTOR, p->band.low)) <= 0) return true;
  return false;
}

// Both times are of one core. Steps take longer than guessed where something resonates or a wave
// comes at a fixed angle, so a near thing goes to the frequency domain.
bool dc_sweep_is_better(dc_simulation *sim) {
  const double start_seconds = 0.05, updates_a_second = 8e8, benefit = 1.2;
  const dc_problem part = dc_solved_part(&sim->problem), *p = &part;
  dc_error ignored;
  if (!dc_check_sweep_memory(sim, &ignored)) return false;
  return p->demands.tilt != 0 || has_metal_in_pml(p) ||
         sim->swept.seconds < benefit * (start_seconds + dc_guess_updates(p) / updates_a_second);
}
