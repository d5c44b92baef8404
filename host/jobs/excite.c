#include "excite.h"

#include "case/waves.h"
#include "fork.h"
#include "march.h"

// The runs that the case asks for are followed by any that echoes make necessary.
typedef struct {
  int index, mode; // the mode is -1 if there is no further run
} launch;

static bool add_run(dc_simulation *sim, const dc_simulation *done, dc_error *error) {
  bool ok = !dc_is_root(&sim->team) ||
            dc_add_run(&done->engine.monitors, &done->problem.basis, &sim->findings.runs, error);
  return dc_team_agree(&sim->team, ok, error);
}

static bool run_fork(dc_march *march, int mode, dc_error *error) {
  dc_journal *j = march->journal;
  dc_simulation *sim = j->sim, *fork = march->sim;
  bool resumed;
  fork->c.launched = mode;
  fork->c.excitation_count = 1;
  fork->c.resonances.place = NULL;
  fork->c.output.checkpoint = sim->c.output.checkpoint;
  if (!dc_start_fork(fork, error)) return false;
  fork->log = (dc_log){sim->log.notice, sim->log.user, &j->later_warnings};
  if (!dc_journal_resume_later(j, march->excitation, (dc_run_state){&fork->engine, &march->record},
                               &resumed, error))
    return false;
  if (!dc_march_prepare(march, resumed, error)) return false;
  dc_enter_phase(sim->watch, DC_ANALYSING);
  return dc_march_to_end(march, error) && add_run(sim, fork, error);
}

static bool excite(dc_journal *j, launch next, bool writes, dc_error *error) {
  const dc_case *c = &j->sim->c;
  dc_march march = {
      .sim = dc_fork(j->sim, error), .journal = j, .excitation = next.index, .writes = writes};
  if (!march.sim) return false;
  if (next.index < c->excitation_count)
    dc_notice(&j->sim->log, "run %d of %d, into '%s'", next.index + 1, c->excitation_count,
              dc_mode_name(c, next.mode, &march.pool));
  bool ok = run_fork(&march, next.mode, error);
  dc_free_fork(march.sim);
  dc_pool_free(&march.pool);
  return ok && (!j->kept || dc_journal_write(j, 0, (dc_run_state){0}, error));
}

static bool choose_launch(dc_journal *j, launch *next, dc_error *error) {
  dc_simulation *sim = j->sim;
  dc_port_runs *runs = &sim->findings.runs;
  for (int k = 0; k < j->later_warnings.count; k++) // they were shown as they arose
    dc_warn(&(dc_log){.warnings = &sim->warnings}, "%.*s", DC_WARNING_BYTES - 1,
            j->later_warnings.texts[k]);
  next->index = runs->count;
  bool ok = !dc_is_root(&sim->team) ||
            dc_next_launch(&sim->c, &sim->log, &sim->pool, runs, &next->mode, error);
  dc_team_broadcast(&sim->team, next, sizeof *next);
  return dc_team_agree(&sim->team, ok, error);
}

bool dc_excite_others(dc_journal *j, bool writes, dc_error *error) {
  dc_port_runs *runs = &j->sim->findings.runs;
  int stored = runs->count;
  if (j->sim->c.port_count == 0) return true;
  runs->count = 0;
  if (!add_run(j->sim, j->sim, error)) return false;
  if (stored) runs->count = stored;
  for (launch next = {0}; choose_launch(j, &next, error);) {
    if (next.mode < 0) return true;
    if (!excite(j, next, writes, error)) break;
  }
  return false;
}
