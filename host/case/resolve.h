// Turns materials and walls as the user gave them into those that the solver takes.
#ifndef DC_CASE_RESOLVE_H
#define DC_CASE_RESOLVE_H

#include "case.h"

// It comes before dc_choose_defaults, and like that writes to no array that the case points to.
bool dc_resolve_materials(dc_case *c, const dc_log *log, dc_pool *pool, dc_error *error);

#endif
