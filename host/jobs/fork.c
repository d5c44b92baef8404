#include "fork.h"

#include "setup.h"

#include <stdlib.h>

dc_simulation *dc_fork(dc_simulation *sim, dc_error *error) {
  dc_simulation *fork = calloc(1, sizeof *fork);
  if (!dc_team_agree(&sim->team, fork || dc_fail(error, "out of memory"), error) || !fork) {
    free(fork);
    return NULL;
  }
  fork->c = sim->c;
  fork->c.output.every = fork->c.output.checkpoint = 0;
  fork->c.output.time_count = 0;
  fork->problem = sim->problem;
  fork->solver = sim->solver;
  fork->excitation = sim->excitation;
  fork->rack = dc_rack_of(&sim->c);
  fork->timing = sim->timing;
  fork->timing.steps = sim->most_steps;
  fork->watch = sim->watch;
  fork->options = sim->options;
  fork->settings = sim->settings;
  fork->settings.verify = false;
  fork->team = sim->team;
  fork->hardware = sim->hardware;
  return fork;
}

bool dc_start_fork(dc_simulation *fork, const dc_simulation *first, dc_error *error) {
  fork->rack.first = &first->rack;
  // A plan holds the phases of its Bloch vector.
  if (!fork->problem.demands.has_initial && fork->problem.demands.tilt == 0)
    fork->lender = &first->engine;
  dc_pose_problem(&fork->c, &fork->problem);
  dc_enter_phase(fork->watch, DC_SETTING_UP);
  return dc_simulation_equip(fork, error) && dc_simulation_start(fork, error);
}

void dc_free_fork(dc_simulation *fork) {
  if (!fork) return;
  fork->team.module = NULL; // the channel is the first simulation's
  dc_simulation_free(fork);
  free(fork);
}
