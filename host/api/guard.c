#include "guard.h"

#include <stdio.h>

const char *dualcell_version(void) {
  return DC_VERSION;
}

void dc_enter(dc_guard *guard) {
  guard->own = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  guard->callers = uselocale(guard->own);
  fegetenv(&guard->floating_point);
  fesetenv(FE_DFL_ENV);
  dc_error_set(&guard->error, DC_FAILED, "out of memory");
}

dualcell_status dc_leave(dc_guard *guard, bool ok, dualcell_error *error) {
  if (!ok && error) snprintf(error->message, sizeof error->message, "%s", guard->error.message);
  fesetenv(&guard->floating_point);
  uselocale(guard->callers);
  if (guard->own) freelocale(guard->own);
  return ok ? DUALCELL_OK : (dualcell_status)guard->error.status;
}
