// The ranks of one simulation. With one rank, every operation here does nothing.
#ifndef DC_TEAM_H
#define DC_TEAM_H

#include "backend.h"
#include "dualcell.h"
#include "module.h"

struct dualcell_ranks {
  dc_place_in_team place;
  const dc_ranks_module *module;
};

extern const dualcell_ranks dc_one_rank;

// Whether an MPI launcher started this process as one of several.
bool dc_was_launched(void);

// The module stays loaded: MPI does not survive being unloaded.
const dc_ranks_module *dc_ranks_module_load(dc_error *error);

// True if `ok` on all ranks. Otherwise all get the error of the first that failed. Whatever can
// fail on one rank alone goes through here before the next collective operation.
bool dc_team_agree(const dualcell_ranks *team, bool ok, dc_error *error);

// For a failure in the midst of an exchange, where the others cannot be told: ends them all. With
// one rank it returns false.
bool dc_team_abort(const dualcell_ranks *team, const dc_error *error);

void dc_team_broadcast(const dualcell_ranks *team, void *data, size_t bytes);

// Each byte is non-zero on at most one rank; rank 0 gets them all.
void dc_team_merge(const dualcell_ranks *team, void *data, size_t bytes);

void dc_team_sum(const dualcell_ranks *team, double *values, int count);

// Deals the triangles to `parts` ranks by their cost, with short boundaries.
bool dc_partition(const dc_ranks_module *module, const dc_domain *domain, int parts, int32_t *part,
                  dc_error *error);

bool dc_team_exchange(const dualcell_ranks *team, const dc_layout *layout, dc_pool *pool,
                      dc_exchange *exchange, dc_error *error);

#endif
