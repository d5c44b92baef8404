#include "restart.h"

#include <math.h>

// Counts the steps of the stored dt up to time.end.
static bool count_steps(const dc_simulation *sim, const dc_checkpoint_header *header,
                        int64_t *count, dc_error *error) {
  if (sim->c.time.open_ended) {
    *count = header->steps;
    return true;
  }
  double dt = header->dt, share = sim->c.time.end / dt;
  bool divides = fabs(share - round(share)) <= 1e-12 * share;
  double steps = divides ? round(share) : ceil(share);
  if (steps < (double)header->step)
    return dc_refuse(error,
                     "%s/checkpoint.h5 is at t = %.9g, after time.end: raise that, or start afresh "
                     "with --overwrite",
                     sim->folder.path, (double)header->step * dt);
  if (steps > DC_MAX_STEPS)
    return dc_refuse(error,
                     "%s/checkpoint.h5 is damaged, or its step %g is far too short for time.end: "
                     "start afresh with --overwrite",
                     sim->folder.path, dt);
  if (!divides)
    dc_notice(&sim->log, "the restart keeps the step %.9g, so it ends at t = %.9g", dt, steps * dt);
  else if (sim->c.time.step > 0 && fabs(dt - sim->timing.dt) > 1e-12 * dt)
    dc_notice(&sim->log, "the restart keeps the step %.9g", dt);
  *count = (int64_t)steps;
  return true;
}

static bool same_paces(const dc_pace *a, const dc_pace *b, int32_t count) {
  for (int32_t t = 0; a && b && t < count; t++)
    if (a[t].level != b[t].level || a[t].first != b[t].first || a[t].ratio != b[t].ratio)
      return false;
  return !a == !b;
}

static bool resume(dc_simulation *sim, const dc_checkpoint_header *header, dc_pool *pool,
                   dc_run_record *record, dc_error *error) {
  dc_scheme scheme = header->levelled ? DC_AUTO_SCHEME : DC_PLAIN_SCHEME;
  if (header->rules != sim->c.rules) {
    sim->c.rules = (int)header->rules;
    if (!dc_simulation_build(sim, header->levelled, error)) return false;
  }
  if (sim->c.time.scheme && sim->c.time.scheme != scheme && sim->c.degree > 0)
    dc_notice(&sim->log, "the restart keeps the scheme '%s'", header->levelled ? "auto" : "plain");
  dc_timing timing = {.dt_max = sim->timing.dt_max, .dt = header->dt, .band = sim->timing.band};
  if (!dc_checkpoint_match(&sim->team, sim->folder.path, &sim->problem, &sim->mesh_pool,
                           &timing.paces, error) ||
      !count_steps(sim, header, &timing.steps, error))
    return false;
  bool same = timing.dt == sim->timing.dt &&
              same_paces(timing.paces, sim->timing.paces, sim->problem.mesh.domain.count);
  sim->timing = timing;
  return (same || dc_simulation_rewind(sim, error)) &&
         dc_checkpoint_read(&sim->engine, sim->folder.path, pool, record, error);
}

bool dc_begin_run(dc_simulation *sim, dualcell_start start, dc_pool *pool, dc_run_record *record,
                  bool *found, bool *resumed, dc_error *error) {
  const char *folder = sim->folder.path;
  dc_checkpoint_header header;
  bool readable = dc_checkpoint_peek(&sim->team, folder, &header, error);
  *found = !readable || header.format_version > 0;
  *resumed = *found && start == DUALCELL_RESTART;
  if (start == DUALCELL_OVERWRITE) return true;
  if (!readable) return false;
  if (*resumed) return resume(sim, &header, pool, record, error);
  if (start == DUALCELL_RESTART)
    dc_notice(&sim->log,
              "warning: %s has no checkpoint.h5 to restart from, so the run starts at t = 0",
              folder);
  return header.step == header.steps ||
         dc_refuse(error,
                   "%s/checkpoint.h5 is the checkpoint of an unfinished run, at step %lld of %lld: "
                   "go on with --restart, discard it with --overwrite, or give another --output",
                   folder, (long long)header.step, (long long)header.steps);
}
