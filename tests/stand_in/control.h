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
  int multiprocessors, cooperative, integrated, fp64_ratio;
  size_t memory, taken, most_pinned; // `taken` is by other processes, or by the page cache
  bool exclusive, lacks_code;

  long calls, failing_call; // the call with this number fails, unless it is 0
  int site_count,
      left_out; // barriers and waits as they are met; number `left_out` - 1 does nothing
  stand_in_site sites[STAND_IN_MAX_SITES];

  long faults; // barriers that threads did not all meet, and streams destroyed with work to do
  long graph_launches, kernel_launches, allocations, blas_handles;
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
