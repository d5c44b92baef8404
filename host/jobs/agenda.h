// When a run must pause: for its snapshots and checkpoints, and to note its energy.
#ifndef DC_AGENDA_H
#define DC_AGENDA_H

#include "simulation.h"

// A snapshot is taken `fraction` of a step after `step`.
typedef struct {
  int64_t step;
  double fraction;
} dc_moment;

typedef struct {
  int count, next;
  dc_moment *snapshots; // ascending
} dc_agenda;

// Lists the snapshots after the time `done`. Plain leapfrog takes each at the nearest step.
bool dc_list_snapshots(const dc_simulation *sim, double done, dc_pool *pool, dc_agenda *agenda,
                       dc_error *error);

// The first step after the present one with a snapshot, or with a checkpoint; or the run's last.
int64_t dc_next_snapshot(const dc_simulation *sim, const dc_agenda *agenda);
int64_t dc_next_checkpoint(const dc_simulation *sim);

// The step at which the energy is noted for mark 0 or 1: when the sources have ended, and halfway
// from then to the end. It is -1 where no such mark is needed.
int64_t dc_energy_mark(const dc_simulation *sim, int mark);

// The first step from this one on at which an open-ended run asks whether it is done; or the last.
int64_t dc_next_check(const dc_simulation *sim, int64_t step);

#endif
