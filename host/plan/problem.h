// A case on its mesh, with materials, walls and layers in place: all that the engine solves.
#ifndef DC_PROBLEM_H
#define DC_PROBLEM_H

#include "mesh/mesh.h"

typedef struct {
  const dc_case *c;
  dc_mesh mesh;
  dc_basis basis;
  int threads; // that the set-up may use; 0 is one
  int64_t scalar_dofs,
      vector_dofs; // as the paper counts: each shared unknown once, and pinned ones too
} dc_problem;

static inline double dc_dofs(const dc_problem *problem) {
  return (double)(problem->scalar_dofs + problem->vector_dofs);
}

#endif
