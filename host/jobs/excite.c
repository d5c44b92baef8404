#include "excite.h"

#include "fork.h"

#include <math.h>

// The runs that the case asks for are followed by any that echoes make necessary.
typedef struct {
  int index, excitation; // the second is -1 if there is no further run
} launch;

// The new run follows `last`, even if it cannot be started.
static bool open_run(dc_march *last, launch next, dc_error *error) {
  dc_journal *j = last->journal;
  dc_simulation *sim = j->sim;
  dc_march *march = DC_NEW(&sim->pool, dc_march, 1);
  if (!dc_team_agree(&sim->team, dc_pool_ok(&sim->pool, error), error)) return false;
  dc_simulation *fork = dc_fork(sim, error);
  if (!fork) return false;
  *march = (dc_march){.sim = fork, .journal = j, .writes = last->writes};
  last->follower = march;
  fork->run = next.index;
  fork->excitation = next.excitation;
  fork->c.experiment.resonances.place = NULL;
  fork->c.output.checkpoint = sim->c.output.checkpoint;
  if (!dc_start_fork(fork, sim, error)) return false;
  fork->log = (dc_log){sim->log.notice, sim->log.user, &j->later_warnings};
  bool resumed;
  return dc_journal_resume_later(j, next.index, (dc_run_state){&fork->engine, &march->record},
                                 &resumed, error) &&
         dc_march_prepare(march, resumed, error);
}

static void close_follower(dc_march *first) {
  dc_march *march = first->follower;
  first->follower = march->follower;
  dc_free_fork(march->sim);
  dc_pool_free(&march->pool);
}

void dc_close_followers(dc_march *first) {
  while (first->follower)
    close_follower(first);
}

bool dc_excite_beside(dc_march *leader, dc_error *error) {
  const dc_simulation *sim = leader->journal->sim;
  const dc_case *c = &sim->c;
  int most = dc_is_gpu(sim->hardware.type) ? dc_runs_at_once(&sim->problem, &sim->team) : 1,
      end = (int)fmin(leader->sim->run + most, c->experiment.excitation_count);
  if (leader->sim->engine.step > 0 || leader->sim->run + 1 >= end) return true;
  dc_notice(&sim->log, "runs %d to %d of %d share the GPU", leader->sim->run + 1, end,
            c->experiment.excitation_count);
  for (dc_march *last = leader; last->sim->run + 1 < end; last = last->follower) {
    int index = last->sim->run + 1;
    if (!open_run(last, (launch){index, c->experiment.excitations[index]}, error)) return false;
  }
  return true;
}

// The run may have come some or all of the way already, beside an earlier one.
static bool excite(dc_march *first, launch next, dc_error *error) {
  dc_journal *j = first->journal;
  dc_simulation *sim = j->sim;
  if (next.index < sim->c.experiment.excitation_count)
    dc_notice(&sim->log, "run %d of %d, into '%s'", next.index + 1,
              sim->c.experiment.excitation_count, sim->c.experiment.excitation_names[next.index]);
  if (!first->follower &&
      !(open_run(first, next, error) && dc_excite_beside(first->follower, error)))
    return false;
  dc_enter_phase(sim->watch, DC_ANALYSING);
  if (!dc_march_to_end(first->follower, error)) return false;
  sim->findings.runs_done++;
  close_follower(first);
  return !j->kept || dc_journal_write(j, 0, (dc_run_state){0}, error);
}

static bool choose_launch(dc_journal *j, launch *next, dc_error *error) {
  dc_simulation *sim = j->sim;

  for (int k = 0; k < j->later_warnings.count; k++) // they were shown as they arose
    dc_warn(&(dc_log){.warnings = &sim->warnings}, "%.*s", DC_WARNING_BYTES - 1,
            j->later_warnings.texts[k]);
  dc_readings readings = dc_readings_of(sim, error);
  next->index = readings.run = sim->findings.runs_done;
  bool ok = !dc_is_root(&sim->team) || dc_ask_for_run(&sim->rack, &readings, &next->excitation);
  dc_team_broadcast(&sim->team, next, sizeof *next);
  return dc_team_agree(&sim->team, ok, error);
}

bool dc_excite_others(dc_march *first, dc_error *error) {
  dc_journal *j = first->journal;
  if (j->sim->findings.runs_done == 0) j->sim->findings.runs_done = 1;
  for (launch next = {0}; choose_launch(j, &next, error);) {
    if (next.excitation < 0) return true;
    if (!excite(first, next, error)) break;
  }
  return false;
}
