// The emulator's build of the back end leaves this out, so that a test can hold both.
#include "gpu.h"

const dc_backend_type *dc_cuda(void) {
  return &dc_cuda_backend;
}
