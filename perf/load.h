// The start of each program here that looks inside a simulation.
#ifndef PERF_LOAD_H
#define PERF_LOAD_H

#include "jobs/simulation.h"

#include <stdio.h>
#include <stdlib.h>

static inline void require(bool ok, const char *message) {
  if (ok) return;
  fprintf(stderr, "%s\n", message);
  exit(1);
}

// On the CPU, from the arguments CASE [KEY=VALUE...].
static inline dc_simulation *load(int count, char **arguments) {
  require(count > 1, "give a case file, and then any number of KEY=VALUE");
  dualcell_case *description;
  dualcell_simulation *sim;
  dualcell_error error;
  require(!dualcell_case_read(arguments[1], &description, &error), error.message);
  for (int k = 2; k < count; k++)
    require(!dualcell_case_set(description, arguments[k], &error), error.message);
  require(!dualcell_open(description, &(dualcell_options){.backend = "cpu"},
                         (const char *[]){"scheme=plain", NULL}, &sim, &error),
          error.message);
  dualcell_case_free(description);
  return sim;
}

#endif
