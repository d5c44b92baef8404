// What stands around every public function: the C locale and the default floating-point state
// inside, and the caller's own again afterwards.
#ifndef DC_GUARD_H
#define DC_GUARD_H

#include "dualcell.h"
#include "jobs/simulation.h"

#include <fenv.h>
#include <locale.h>

typedef struct {
  locale_t own, callers;
  fenv_t floating_point;
  dc_error error;
} dc_guard;

void dc_enter(dc_guard *guard);

// Turns `ok` and the guard's error into the public ones.
dualcell_status dc_leave(dc_guard *guard, bool ok, dualcell_error *error);

// False, with an error, for a null argument.
#define DC_GIVEN(guard, argument)                                                                  \
  ((argument) || dc_refuse(&(guard)->error, "%s: '" #argument "' is null", __func__))

// What dualcell_open does, once it has read its settings.
dualcell_status dc_create_with(dc_settings settings, const dualcell_case *description,
                               const dualcell_options *options, dualcell_simulation **result,
                               dualcell_error *error);

struct dualcell_case {
  dc_pool pool;
  dc_node root;
  dc_scope functions;
  dc_bytes elements;
  dc_tree tree; // for dualcell_case_tree
};

#endif
