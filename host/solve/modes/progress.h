// How a solver of many eigenproblems tells how far it is, and learns that it is to stop.
#ifndef DC_MODES_PROGRESS_H
#define DC_MODES_PROGRESS_H

#include "error.h"

#include <stdint.h>

typedef struct {
  bool (*report)(int64_t done, int64_t all, void *user); // may be null
  void *user;
} dc_progress;

static inline bool dc_go_on(dc_progress progress, int done, int all, const char *items,
                            dc_error *error) {
  if (!progress.report || progress.report(done, all, progress.user)) return true;
  dc_error_set(error, DC_STOPPED, "stopped after %d of %d %s", done, all, items);
  return false;
}

#endif
