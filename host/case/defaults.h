// Chooses what a case has left open, before it is meshed.
#ifndef DC_CASE_DEFAULTS_H
#define DC_CASE_DEFAULTS_H

#include "case.h"

// Like all that choose, these change only `c` itself, and copy any array that it points to before
// they write there. So a copy of the case as it was read stays what the user gave.
bool dc_choose_defaults(dc_case *c, dc_pool *pool, dc_error *error);

// Gives the pulse to the case, and to the sources whose signal it is.
bool dc_set_pulse(dc_case *c, dc_pulse pulse, dc_pool *pool, dc_error *error);

#endif
