#include "team_size.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

static const double STRETCH = 0.03, LEAST_PATIENCE = 0.25, MOST_PATIENCE = 8; // seconds

dc_team_size dc_whole_team(int threads) {
  return (dc_team_size){.most = threads, .size = threads, .patience = LEAST_PATIENCE};
}

void dc_resize_team(dc_team_size *team, double seconds, double waited) {
  team->calm += seconds;
  if (waited > seconds / 3) {
    if (team->size > 1) team->patience = fmin(2 * team->patience, MOST_PATIENCE);
    team->size = (team->size + 1) / 2;
    team->calm = 0;
  } else if (team->calm >= team->patience) {
    team->patience =
        fmax(team->size < team->most ? team->patience : team->patience / 2, LEAST_PATIENCE);
    int larger = team->most;
    while ((larger + 1) / 2 > team->size)
      larger = (larger + 1) / 2;
    team->size = larger;
    team->calm = 0;
  }
}

// Seconds for which this thread has been ready to run without a core, or 0 if Linux does not say.
static double time_in_queue(void) {
  char line[96], *second = line;
  FILE *file = fopen("/proc/thread-self/schedstat", "re");
  if (!file) return 0;
  double nanoseconds =
      fgets(line, sizeof line, file) && strtod(line, &second) > 0 ? strtod(second, NULL) : 0;
  fclose(file);
  return 1e-9 * nanoseconds;
}

void dc_watch_cores(dc_team_size *team) {
  double clock = omp_get_wtime();
  if (team->most == 1 || clock - team->clock < STRETCH) return;
  double waited = time_in_queue();
  if (team->clock > 0) dc_resize_team(team, clock - team->clock, waited - team->waited);
  team->clock = clock;
  team->waited = waited;
}
