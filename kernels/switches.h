// Switches in the environment that send a run down a path that tests must reach. They are listed in
// docs/contributing.md.
#ifndef DC_SWITCHES_H
#define DC_SWITCHES_H

#include <stdlib.h>

#define DC_TEST_GENERAL "DUALCELL_TEST_GENERAL"
#define DC_TEST_NO_CUBLAS "DUALCELL_TEST_NO_CUBLAS"
#define DC_TEST_APART "DUALCELL_TEST_APART"
#define DC_TEST_GRID "DUALCELL_TEST_GRID"

static inline long dc_test_switch(const char *name, long otherwise) {
  const char *value = getenv(name);
  return value ? strtol(value, NULL, 10) : otherwise;
}

#endif
