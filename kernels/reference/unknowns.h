// The reference back end's state: globally numbered unknowns, and the true blocks of the masses.
// With one lane, a batch is a triangle.
#ifndef DC_REFERENCE_UNKNOWNS_H
#define DC_REFERENCE_UNKNOWNS_H

#include "in_memory.h"
#include "space.h"

typedef struct {
  dc_in_memory memory;
  dc_space scalars, vectors;
  dc_blocks scalar_inverse, vector_inverse;
  int64_t *scalar_unknown, *vector_unknown; // for each number of the state
  double *h, *e;
  double *scalar_force, *kick, *vector_force;
  double *cell_force;      // the vector's, before the micro-cells' are summed; as dc_space_local
  double *whole;           // the scalar between the halves of its step
  double *operand, *saved; // with levels: what Cᵀ is applied to, and [slot][unknown]
} reference;

// One node of one micro-cell.
typedef struct {
  int32_t batch, cell;
  int k, i, j;
} node;

static inline int64_t node_count(const dc_plan *plan) {
  return (int64_t)plan->op.batch_count * 3 * plan->op.n * plan->op.n;
}

static inline node node_at(const dc_plan *plan, int64_t index) {
  int n = plan->op.n, k = (int)(index / n / n % 3);
  int32_t batch = (int32_t)(index / n / n / 3);
  return (node){batch, 3 * plan->triangle[batch] + k, k, (int)(index / n % n), (int)(index % n)};
}

static inline double *response_state(const reference *r, int32_t batch) {
  return (double *)r->memory.base.state.block[DC_RESPONSE] +
         dc_batch_rows(&r->memory.base.plan->op, batch, DC_RESPONSE).first;
}

static inline int64_t vector_place(int n, node at, int component) {
  return (int64_t)at.batch * dc_vector_size(n) + dc_vector_node(n, component, at.k, at.i, at.j);
}

#endif
