// In a kit's rehearsal, the stand-in takes the place of the CUDA back end.
#include "control.h"

const dc_backend_type *dc_cuda(void) {
  return stand_in_backend();
}
