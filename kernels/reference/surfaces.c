#include "surfaces.h"

#include "surface.h"

// The node's two components, and then the tangential one across its side. Beyond a wall that is the
// node's own, which makes the jump zero.
static void find_unknowns(const dc_space *vectors, dc_edge_node at, int64_t unknowns[3]) {
  int c = at.component, i = c ? 0 : at.along, j = c ? at.along : 0;
  int32_t other = dc_cell_across(vectors->domain, at.cell, c);
  for (int k = 0; k < 2; k++)
    unknowns[k] = dc_space_unknown(vectors, at.cell, k, i, j);
  unknowns[2] = other < 0 ? unknowns[c] : dc_space_unknown(vectors, other, 1 - c, j, i);
}

void dc_reference_weigh_surfaces(const dc_space *vectors, double dt, dc_pool *pool,
                                 dc_triplets *mass) {
  const dc_domain *domain = vectors->domain;
  int n = vectors->basis->n;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    const dc_wall *surface = dc_surface_of(domain, &domain->triangles[side / 3], side % 3);
    for (int k = 0; surface && k < 2 * n * surface->channel_count; k++) {
      dc_edge_node at = dc_node_of_side(n, side, k % (2 * n));
      dc_node_channel own =
          dc_channel_at(domain, vectors->basis, at, (dc_surface_channel)(k / (2 * n)), dt);
      int64_t unknowns[3];
      double factors[3];
      find_unknowns(vectors, at, unknowns);
      dc_channel_factors(own, at.component, factors);
      for (int m = 0; m < 9; m++)
        dc_triplets_add(mass, pool, unknowns[m / 3], unknowns[m % 3],
                        own.scale * own.weight * factors[m / 3] * factors[m % 3]);
    }
  }
}

static double *state_at(const reference *r, int32_t batch, dc_edge_node at) {
  const dc_operator *op = &r->memory.base.plan->op;
  const dc_response *kind = dc_batch_kind(op, batch);
  int index =
      dc_surface_node(kind, op->n, dc_edge_of(at.component, at.cell % 3), at.component, at.along);
  return (double *)r->memory.base.state.block[DC_RESPONSE] +
         dc_batch_rows(op, batch, DC_RESPONSE).first + dc_surface_state(kind, op->n, index);
}

static void drive_channel(const reference *r, dc_edge_node at, dc_surface_channel channel,
                          const dc_dispersion *d, double *state) {
  const dc_plan *plan = r->memory.base.plan;
  dc_pole_rule rule = dc_surface_rule(plan->domain, dc_lossy_step(plan));
  dc_node_channel own = dc_channel_at(plan->domain, plan->basis, at, channel, rule.dt);
  int64_t unknowns[3];
  double factors[3], x = 0, phi = state[0];
  find_unknowns(&r->vectors, at, unknowns);
  dc_channel_factors(own, at.component, factors);
  for (int k = 0; k < 3; k++)
    x += factors[k] * r->e[unknowns[k]];
  state[0] = own.keep * phi + own.feed * x;
  double y = x + phi, current = own.weight * (state[0] - phi) + dc_sum_sections(d, rule).direct * y;
  for (int k = 0; k < d->pole_count; k++) {
    dc_section pole = dc_section_of(d, k, rule);
    double *s = &state[1 + 2 * k], *Q = s + 1, old = *s;
    *s += pole.input * y - pole.decay * old - pole.restoring * *Q;
    *Q += old + pole.direct * y;
    current += old;
  }
  for (int k = 0; k < 3; k++)
    r->vector_force[unknowns[k]] -= own.scale * factors[k] * current / plan->stepping.dt;
}

void dc_reference_drive_surfaces(const reference *r, node at) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_response *kind = dc_batch_kind(&plan->op, at.batch);
  for (int c = 0; c < 2; c++) {
    const dc_wall *surface =
        dc_surface_of(plan->domain, &plan->domain->triangles[at.cell / 3], dc_edge_of(c, at.k));
    if (!surface || (c ? at.i : at.j) > 0) continue;
    dc_edge_node own = {at.cell, c, c ? at.j : at.i};
    for (int k = 0; k < surface->channel_count; k++)
      drive_channel(r, own, (dc_surface_channel)k, &surface->channels[k].dispersion,
                    state_at(r, at.batch, own) + dc_channel_state(kind, k));
  }
}

// At a vertex, the second half-edge meets the v of the first.
static void store_node(const reference *r, int32_t batch, dc_edge_node at) {
  const dc_plan *plan = r->memory.base.plan;
  int64_t unknowns[3], first[3];
  find_unknowns(&r->vectors, at, unknowns);
  double v[2] = {r->e[unknowns[0]], r->e[unknowns[1]]}, *state = state_at(r, batch, at);
  v[at.component] = r->e[unknowns[2]];
  if (at.component && at.along == 0 && plan->domain->triangles[at.cell / 3].sheet[at.cell % 3]) {
    find_unknowns(&r->vectors, (dc_edge_node){at.cell, 0, 0}, first);
    v[0] = r->e[first[2]];
  }
  dc_condensed_node c = dc_condense(plan->domain, plan->basis, at, dc_lossy_step(plan));
  state[DC_SHOWN] = v[0];
  state[DC_SHOWN + 1] = v[1];
  state[DC_HIDDEN] = r->e[unknowns[at.component]] - v[at.component] + c.R[0] * v[0] + c.R[1] * v[1];
}

void dc_reference_store_surfaces(const reference *r) {
  const dc_plan *plan = r->memory.base.plan;
  int n = plan->op.n;
  for (int32_t batch = 0; batch < plan->op.batch_count; batch++)
    for (int side = 0; side < 3; side++)
      for (int k = 0; dc_batch_kind(&plan->op, batch)->surfaces >> side & 1 && k < 2 * n; k++)
        store_node(r, batch, dc_node_of_side(n, 3 * plan->triangle[batch] + side, k));
}
