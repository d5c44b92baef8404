#include "revolve.h"

#include "constraints.h"
#include "mass.h"
#include "media.h"
#include "swirl.h"

#include <string.h>

void dc_reference_constrain(const reference *r, bool is_force, double *values) {
  const dc_plan *plan = r->memory.base.plan;
  int size = dc_scalar_size(plan->op.n);
  for (int32_t b = 0; b < plan->op.batch_count; b++) {
    if (!dc_batch_kind(&plan->op, b)->axis_corners) continue;
    const int64_t *unknown = r->scalar_unknown + (int64_t)b * size;
    double own[DC_MAX_SCALARS];
    for (int k = 0; k < size; k++)
      own[k] = values[unknown[k]];
    if (is_force)
      dc_constrain_force(plan->domain, plan->basis, plan->triangle[b], own);
    else
      dc_constrain_scalar(plan->domain, plan->basis, plan->triangle[b], dc_lossy_step(plan), own);
    for (int k = 0; k < size; k++)
      values[unknown[k]] = own[k];
  }
}

// Without its gain. A step's x is the sum over its sweeps.
static double filtered(dc_filter filter, bool first, double *state, double x) {
  double old = *state;
  *state = (first ? filter.keep : 1) * old + filter.feed * x;
  return first ? x + old : x;
}

void dc_reference_complete_force(const reference *r, unsigned stages) {
  const dc_plan *plan = r->memory.base.plan;
  int n = plan->op.n, size = dc_scalar_size(n);
  for (int64_t index = 0; index < (int64_t)plan->op.batch_count * size; index++) {
    int32_t b = (int32_t)(index / size), k = (int32_t)(index % size);
    const dc_response *kind = dc_batch_kind(&plan->op, b);
    double *force = &r->scalar_force[r->scalar_unknown[index]];
    if (kind->swirls) *force += response_state(r, b)[dc_swirl_state(kind, n, DC_SWIRL) + k];
    if (!kind->stretched || (stages & DC_CORRECT)) continue;
    double *states = response_state(r, b) + dc_stretch_state(kind, n, 0) + k,
           *fall = states + DC_LOAD_FALL * size, *rest = states + DC_LOAD_REST * size;
    if (stages & DC_CLOSE) {
      double y = dc_scalar_radius(plan->domain, plan->basis, plan->triangle[b], k),
             *state = states + DC_OF_THE_SCALAR * size, old = *state;
      dc_filter filter = dc_radial_filter(plan->domain, DC_SCALAR, y, dc_lossy_step(plan));
      double whole = filter.gain * filtered(filter, true, state, *force);
      *fall = plan->op.deepest ? filter.gain * (old - *state) : 0;
      *rest = whole - *force - *fall;
    }
    *force += stages & DC_SAVE ? *fall : *fall + *rest;
  }
}

void dc_reference_filter_vector_force(const reference *r, bool first) {
  const dc_plan *plan = r->memory.base.plan;
  const double *y = plan->basis->dual.x;
  int n = plan->op.n;
  for (int64_t index = 0; index < node_count(plan); index++) {
    node at = node_at(plan, index);
    const dc_response *kind = dc_batch_kind(&plan->op, at.batch);
    if (!kind->stretched) continue;
    double radius = dc_cell_frame(plan->domain, at.cell, y[at.i], y[at.j]).x[1],
           *states = response_state(r, at.batch) + dc_stretch_state(kind, n, DC_OF_THE_VECTOR);
    dc_filter filter = dc_radial_filter(plan->domain, DC_VECTOR, radius, dc_lossy_step(plan));
    for (int c = 0; c < 2; c++) {
      double *force = &r->cell_force[dc_space_local(&r->vectors, at.cell, c, at.i, at.j)];
      *force = filtered(filter, first, &states[dc_vector_node(n, c, at.k, at.i, at.j)], *force);
    }
  }
}

void dc_reference_clear_swirl(const reference *r) {
  const dc_operator *op = &r->memory.base.plan->op;
  for (int32_t b = 0; b < op->batch_count; b++)
    if (dc_batch_kind(op, b)->swirls)
      memset(response_state(r, b) + dc_swirl_state(dc_batch_kind(op, b), op->n, DC_SWIRL), 0,
             (size_t)dc_scalar_size(op->n) * sizeof(double));
}

// (grade + Σ β) (U' - U) = dt × stiffness × h - current.
static void drift_triangle(const reference *r, int32_t batch, const double *operand, bool first) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_response *kind = dc_batch_kind(&plan->op, batch);
  int32_t triangle = plan->triangle[batch];
  int n = plan->op.n, size = dc_scalar_size(n);
  double beta = dc_triangle_sections(plan->domain, triangle, DC_VECTOR, dc_lossy_step(plan)).beta;
  dc_swirl_node nodes[DC_MAX_SCALARS];
  dc_swirl_nodes(plan->domain, plan->basis, triangle, nodes);
  for (int k = 0; k < size; k++) {
    double *swirl = response_state(r, batch) + dc_swirl_state(kind, n, DC_SWIRL) + k,
           mass = nodes[k].grade + beta, h = operand[r->scalar_unknown[(int64_t)batch * size + k]];
    dc_filter filters[2];
    dc_swirl_filters(plan->domain, triangle, nodes[k].radius, dc_lossy_step(plan), filters);
    double change =
        plan->stepping.dt * nodes[k].stiffness * filters[0].gain * filters[1].gain * h / mass;
    for (int m = 0; dc_filters_swirl(kind) && m < 2; m++)
      change = filtered(filters[m], first, swirl + dc_swirl_filter_array(kind, m) * size, change);
    if (first && kind->lossy[DC_VECTOR])
      change -=
          dc_reference_current(r, batch, DC_VECTOR, swirl + DC_SWIRL_POLES * size, size, *swirl) /
          mass;
    *swirl += change;
  }
}

void dc_reference_drift_swirl(const reference *r, const double *operand, bool first) {
  const dc_operator *op = &r->memory.base.plan->op;
  for (int32_t b = 0; b < op->batch_count; b++)
    if (dc_batch_kind(op, b)->swirls) drift_triangle(r, b, operand, first);
}
