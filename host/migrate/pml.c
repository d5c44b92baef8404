#include "pml.h"

bool dc_pml_as_released(const dc_case *c, int release, double most, const dc_log *log,
                        dc_pool *pool, dc_mesh *mesh, dc_error *error) {
  dc_case old = *c;
  old.rules = release;
  return dc_add_layers(&old, most, log, pool, mesh, error);
}
