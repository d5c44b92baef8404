#include "fork.h"

#include <stdlib.h>

dc_simulation *dc_fork(dc_simulation *sim, dc_error *error) {
  dc_simulation *fork = calloc(1, sizeof *fork);
  if (fork) fork->findings.power = DC_NEW(&fork->pool, double, sim->c.frequency_count);
  if (!dc_team_agree(&sim->team, (fork && fork->findings.power) || dc_fail(error, "out of memory"),
                     error) ||
      !fork) {
    dc_free_fork(fork);
    return NULL;
  }
  fork->c = sim->c;
  fork->c.output.every = fork->c.output.checkpoint = 0;
  fork->c.output.time_count = 0;
  fork->elements = sim->elements;
  fork->options = sim->options;
  fork->settings = sim->settings;
  fork->settings.verify = false;
  fork->team = sim->team;
  fork->hardware = sim->hardware;
  return fork;
}

void dc_free_fork(dc_simulation *fork) {
  if (!fork) return;
  fork->team.module = NULL; // the channel is the first simulation's
  dc_simulation_free(fork);
  free(fork);
}
