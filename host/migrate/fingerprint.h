// The hash by which a checkpoint of format 1 or 2 knows its problem.
#ifndef DC_MIGRATE_FINGERPRINT_H
#define DC_MIGRATE_FINGERPRINT_H

#include "case/case.h"
#include "mesh/mesh.h"

uint64_t dc_released_fingerprint(const dc_case *c, const dc_mesh *mesh);

#endif
