#include "media.h"

#include "mass.h"

static double *state_of(const reference *r, int32_t batch) {
  return (double *)r->memory.base.state.block[DC_RESPONSE] +
         dc_batch_rows(&r->memory.base.plan->op, batch, DC_RESPONSE).first;
}

// The change of the polarisation in a step, less its implicit part Σ β (y' - y).
static double current(const reference *r, int32_t batch, dc_field field, int row, double y) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_response *kind = dc_batch_kind(&plan->op, batch);
  double sum =
      dc_triangle_sections(plan->domain, plan->triangle[batch], field, dc_lossy_step(plan)).direct *
      y;
  for (int k = 0; k < kind->poles[field]; k++) {
    dc_section pole =
        dc_triangle_section(plan->domain, plan->triangle[batch], field, k, dc_lossy_step(plan));
    double *state = state_of(r, batch) + row, unused = 0,
           *s = state + dc_pole_state(kind, plan->op.n, field, k),
           *Q = k < kind->resonant[field]
                    ? state + dc_pole_state(kind, plan->op.n, field, kind->poles[field] + k)
                    : &unused,
           old = *s;
    *s += pole.input * y - pole.decay * old - pole.restoring * *Q;
    *Q += old + pole.direct * y;
    sum += old;
  }
  return sum;
}

// (w + Σ β) (h' - h) = 2 w kick - current, in two equal halves.
void dc_reference_relax_scalar(const reference *r, int32_t batch, int k, bool backward,
                               double damping, double change, double *h) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_response *kind = dc_batch_kind(&plan->op, batch);
  int32_t triangle = plan->triangle[batch];
  double base = dc_scalar_grade(plan->domain, plan->op.n, triangle, k),
         whole = base +
                 dc_triangle_sections(plan->domain, triangle, DC_SCALAR, dc_lossy_step(plan)).beta;
  double *paused = state_of(r, batch) + dc_scalar_state(kind, plan->op.n, DC_PAUSED) + k;
  if (kind->in_layer) {
    double *u = state_of(r, batch) + dc_scalar_state(kind, plan->op.n, DC_STRETCHED) + k;
    change = stretch(*u, change, damping, backward) - *u;
    *u += change;
  }
  if (backward) *paused = -current(r, batch, DC_SCALAR, k, *h) / (2 * whole);
  *h += *paused + base / whole * change;
}

void dc_reference_relax_vector(const reference *r, node at, const double *layer) {
  const dc_plan *plan = r->memory.base.plan;
  int n = plan->op.n;
  dc_frame frame =
      dc_cell_frame(plan->domain, at.cell, plan->basis->dual.x[at.i], plan->basis->dual.x[at.j]);
  double y[2], g[2], walls[2], mass[2][2];
  for (int c = 0; c < 2; c++) {
    y[c] = r->e[r->vector_unknown[vector_place(n, at, c)]];
    for (int axis = 0; layer && axis < 2; axis++)
      y[c] += frame.tangent[c][axis] * layer[dc_vector_node(n, axis, at.k, at.i, at.j)];
    g[c] = current(r, at.batch, DC_VECTOR, dc_vector_node(n, c, at.k, at.i, at.j), y[c]);
  }
  dc_space_graded_mass(&r->vectors, at.cell, at.i, at.j, dc_lossy_step(plan),
                       (dc_symmetric){1, 0, 1}, mass);
  dc_wall_masses(plan->domain, plan->basis, at.cell, at.i, at.j, dc_lossy_step(plan), walls);
  for (int c = 0; c < 2; c++)
    r->vector_force[r->vector_unknown[vector_place(n, at, c)]] -=
        (mass[c][0] * g[0] + mass[c][1] * g[1] + 2 * walls[c] * y[c]) / plan->stepping.dt;
}
