// Joins the processes that a launcher started, and gives each simulation a team of its own.
#ifndef DC_LAUNCHER_H
#define DC_LAUNCHER_H

#include "team.h"

typedef struct dualcell_ranks dc_ranks;

// Leaves null in `result` unless a launcher started this process as one of several. Refuses copies
// that MPI does not join.
bool dc_ranks_join(dc_ranks **result, dc_error *error);
void dc_ranks_leave(dc_ranks *ranks);

// The team of all ranks, for what belongs to no simulation. `ranks` may be null.
const dc_team *dc_ranks_team(const dc_ranks *ranks);

// Makes a team with a channel of its own, from the calls on all ranks that give the same `key`.
// Threads may call this at once, in any order. Refuses ranks that do not come with that key.
bool dc_team_form(const dc_ranks *ranks, uint64_t key, dc_team *team, dc_error *error);
void dc_team_dissolve(dc_team *team);

#endif
