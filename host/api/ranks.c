// The public functions on ranks.
#include "guard.h"

#include <stdlib.h>

static bool join(dualcell_ranks **result, dc_error *error) {
  *result = NULL;
  if (!dc_was_launched()) return true;
  dualcell_ranks ranks = {.module = dc_ranks_module_load(error)};
  if (!ranks.module) return false;
  if (!ranks.module->start(&ranks.place)) return dc_fail(error, "MPI could not be started");
  *result = malloc(sizeof ranks);
  if (!*result) return dc_team_abort(&ranks, error);
  **result = ranks;
  return true;
}

dualcell_status dualcell_ranks_join(dualcell_ranks **result, dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  return dc_leave(&g, DC_GIVEN(&g, result) && join(result, &g.error), error);
}

int dualcell_rank(const dualcell_ranks *ranks) {
  return ranks ? ranks->place.rank : 0;
}

dualcell_status dualcell_ranks_agree(const dualcell_ranks *ranks, dualcell_status status,
                                     dualcell_error *error) {
  dc_guard g;
  dc_enter(&g);
  if (status != DUALCELL_OK)
    dc_error_set(&g.error, (dc_status)status, "%s", error ? error->message : "another rank failed");
  return dc_leave(&g, dc_team_agree(ranks ? ranks : &dc_one_rank, status == DUALCELL_OK, &g.error),
                  error);
}

void dualcell_ranks_leave(dualcell_ranks *ranks) {
  if (ranks) ranks->module->stop();
  free(ranks);
}
