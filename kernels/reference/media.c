#include "media.h"

#include "mass.h"

double dc_reference_current(const reference *r, int32_t batch, dc_field field, double *states,
                            int gap, double y) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_response *kind = dc_batch_kind(&plan->op, batch);
  double sum =
      dc_triangle_sections(plan->domain, plan->triangle[batch], field, dc_lossy_step(plan)).direct *
      y;
  for (int k = 0; k < kind->poles[field]; k++) {
    dc_section pole =
        dc_triangle_section(plan->domain, plan->triangle[batch], field, k, dc_lossy_step(plan));
    double unused = 0, *s = states + k * gap, old = *s,
           *Q = k < kind->resonant[field] ? s + kind->poles[field] * gap : &unused;
    *s += pole.input * y - pole.decay * old - pole.restoring * *Q;
    *Q += old + pole.direct * y;
    sum += old;
  }
  return sum;
}

static double current(const reference *r, int32_t batch, dc_field field, int row, double y) {
  const dc_operator *op = &r->memory.base.plan->op;
  double *states =
      response_state(r, batch) + dc_pole_state(dc_batch_kind(op, batch), op->n, field, 0);
  return dc_reference_current(r, batch, field, states + row, dc_field_size(op->n, field), y);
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
  double *paused = response_state(r, batch) + dc_scalar_state(kind, plan->op.n, DC_PAUSED) + k;
  if (kind->in_layer) {
    double *u = response_state(r, batch) + dc_scalar_state(kind, plan->op.n, DC_STRETCHED) + k;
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
