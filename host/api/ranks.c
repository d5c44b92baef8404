// The public functions on ranks.
#include "guard.h"
#include "ranks/launcher.h"

dualcell_status dualcell_ranks_join(dualcell_ranks **result, dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  return dc_leave(&g, DC_GIVEN(&g, result) && dc_ranks_join(result, &g.error), error);
}

int dualcell_rank(const dualcell_ranks *ranks) {
  return dc_ranks_team(ranks)->place.rank;
}

dualcell_status dualcell_ranks_agree(const dualcell_ranks *ranks, dualcell_status status,
                                     dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  if (status != DUALCELL_OK)
    dc_error_set(&g.error, (dc_status)status, "%s", error ? error->message : "another rank failed");
  return dc_leave(&g, dc_team_agree(dc_ranks_team(ranks), status == DUALCELL_OK, &g.error), error);
}

void dualcell_ranks_leave(dualcell_ranks *ranks) {
  dc_ranks_leave(ranks);
}
