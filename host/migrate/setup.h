// A checkpoint of format 1 or 2 does not hold what its run chose, so that is chosen again here, by
// the defaults of the release that wrote it.
#ifndef DC_MIGRATE_SETUP_H
#define DC_MIGRATE_SETUP_H

#include "case/case.h"
#include "mesh/load.h"
#include "output/checkpoint.h"

// Completes the header, and gives the tables that today's format would have had, in the
// checkpoint's pool. `given` is the case as it was read, with its end open if the stored run's was,
// and `elements` a program's own mesh or empty. Refuses another case. Only rank 0 calls this.
bool dc_migrate_setup(dc_checkpoint *c, const char *folder, const dc_case *given, dc_bytes elements,
                      dc_mesh_budget budget, dc_stored_setup *stored, dc_error *error);

#endif
