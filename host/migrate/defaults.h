// What the releases of formats 1 and 2 chose where a case left it open.
#ifndef DC_MIGRATE_DEFAULTS_H
#define DC_MIGRATE_DEFAULTS_H

#include "case/case.h"

bool dc_defaults_as_released(dc_case *c, dc_pool *pool, dc_error *error);

#endif
