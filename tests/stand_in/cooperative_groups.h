// The one use of CUDA's cooperative groups: a barrier for all blocks of a launch.
#ifndef STAND_IN_COOPERATIVE_GROUPS_H
#define STAND_IN_COOPERATIVE_GROUPS_H

#include "cuda_runtime.h"

namespace cooperative_groups {

struct grid_group {
  static void sync(const char *file = __builtin_FILE(), int line = __builtin_LINE()) {
    stand_in_grid_barrier(file, line);
  }
};

inline grid_group this_grid() {
  return {};
}

} // namespace cooperative_groups

#endif
