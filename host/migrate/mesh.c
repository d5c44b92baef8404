#include "mesh.h"

bool dc_elements_as_released(const dc_case *c, int release, dc_mesh_budget budget, int guess,
                             const dc_log *log, dc_pool *pool, dc_bytes *elements,
                             dc_error *error) {
  dc_case old = *c;
  old.rules = release;
  return dc_elements_from_file(&old, budget, guess, log, pool, elements, error);
}
