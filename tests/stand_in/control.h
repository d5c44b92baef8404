// What tests can set and see of the stand-in, and the CUDA back end as built against it.
#ifndef STAND_IN_CONTROL_H
#define STAND_IN_CONTROL_H

#include "backend.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { STAND_IN_MAX_SITES = 64 };

typedef struct {
  const char *file;
  int line;
} stand_in_site;

typedef struct {
  int driver, devices, major, minor;
  size_t memory;

  long calls, failing_call; // the call with this number fails, unless it is 0
  int site_count,
      left_out; // barriers and waits as they are met; number `left_out` - 1 does nothing
  stand_in_site sites[STAND_IN_MAX_SITES];

  long faults; // barriers that threads did not all meet, and memory freed while in use
  long graph_launches, allocations;
  size_t bytes_on_bus, pageable_bytes_to_host;
  int device;
} stand_in_state;

__attribute__((visibility("default"))) stand_in_state *stand_in(void);
__attribute__((visibility("default"))) const dc_backend_type *stand_in_backend(void);

// Notes a site, and says whether it is the one to leave out.
bool stand_in_skips(const char *file, int line);

// Counts a call, and says whether it is the one to fail.
bool stand_in_fails(void);

#ifdef __cplusplus
}
#endif
#endif
