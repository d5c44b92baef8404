#include "excite.h"

#include "case/waves.h"
#include "fork.h"

#include <string.h>

static bool excite(dc_simulation *sim, int index, bool (*run)(dc_simulation *, dc_error *),
                   dc_error *error) {
  const dc_case *c = &sim->c;
  dc_simulation *fork = dc_fork(sim, error);
  if (!fork) return false;
  dc_notice(&sim->log, "run %d of %d, into '%s'", index + 1, c->excitation_count,
            dc_mode_name(c, c->excitations[index], &fork->pool));
  fork->c.launched = c->excitations[index];
  fork->c.excitation_count = 1;
  fork->c.resonances.place = NULL;
  fork->settings.dt_max = sim->timing.dt_max;
  bool ok = dc_simulation_build(fork, sim->engine.levelled, error);
  fork->log = sim->log; // the set-up had nothing new to say
  ok = ok && run(fork, error);
  if (ok && dc_is_root(&sim->team)) {
    size_t count = (size_t)c->mode_count * (size_t)c->band.count;
    memcpy(sim->findings.ports.incoming + (size_t)index * count, fork->findings.ports.incoming,
           count * sizeof(double complex));
    memcpy(sim->findings.ports.outgoing + (size_t)index * count, fork->findings.ports.outgoing,
           count * sizeof(double complex));
  }
  dc_free_fork(fork);
  return ok;
}

bool dc_excite_others(dc_simulation *sim, bool (*run)(dc_simulation *, dc_error *),
                      dc_error *error) {
  if (sim->c.port_count == 0) return true;
  bool ok = true;
  for (int k = 1; ok && k < sim->c.excitation_count; k++)
    ok = excite(sim, k, run, error);
  return ok && dc_team_agree(&sim->team,
                             !dc_is_root(&sim->team) || dc_find_s(&sim->c, &sim->log, &sim->pool,
                                                                  &sim->findings.ports, error),
                             error);
}
