// The ranks of one simulation. With one rank, every operation here does nothing.
#ifndef DC_TEAM_H
#define DC_TEAM_H

#include "backend.h"
#include "module.h"
#include "pool.h"

typedef struct {
  dc_place_in_team place;
  const dc_ranks_module *module; // null for one rank without a launcher
  dc_channel channel;
} dc_team;

extern const dc_team dc_one_rank;

static inline bool dc_is_root(const dc_team *team) {
  return team->place.rank == 0;
}

// The module stays loaded: MPI does not survive being unloaded.
const dc_ranks_module *dc_ranks_module_load(dc_error *error);

// True if `ok` on all ranks. Otherwise all get the error of the first that failed. Whatever can
// fail on one rank alone goes through here before the next collective operation.
bool dc_team_agree(const dc_team *team, bool ok, dc_error *error);

// For a failure in the midst of an exchange, where the others cannot be told: ends them all. With
// one rank it returns false.
bool dc_team_abort(const dc_team *team, const dc_error *error);

void dc_team_broadcast(const dc_team *team, void *data, size_t bytes);

// Each byte is non-zero on at most one rank; rank 0 gets them all.
void dc_team_merge(const dc_team *team, void *data, size_t bytes);

void dc_team_sum(const dc_team *team, double *values, int count);

// What carries a plan's halo.
bool dc_team_exchange(const dc_team *team, const dc_placement *placement, dc_pool *pool,
                      dc_exchange *exchange, dc_error *error);

#endif
