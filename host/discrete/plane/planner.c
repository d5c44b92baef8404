#include "planner.h"

#include "discrete/batches/batches.h"

static bool is_near_a_curve(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  bool near = dc_geometry_of(t) == DC_CURVED;
  for (int k = 0; k < 3; k++)
    near |= t->across[k] >= 0 && dc_geometry_of(&domain->triangles[t->across[k] / 3]) == DC_CURVED;
  return near;
}

static void survey_triangles(dc_plan *plan) {
  for (int32_t t = 0; t < plan->domain->count; t++) {
    dc_response response = dc_response_of(plan->domain, t);
    for (int block = 0; block < DC_BLOCKS; block++) {
      int size = dc_block_size(block, plan->op.n, plan->domain->triangles[t].zone, &response);
      if (size > plan->block_width[block]) plan->block_width[block] = size;
    }
  }
  for (size_t slot = 0; slot < dc_plan_slots(plan); slot++)
    if (plan->triangle[slot] >= 0 && is_near_a_curve(plan->domain, plan->triangle[slot]))
      plan->op.batches[slot / (size_t)plan->op.lanes].shares_vary = true;
}

static void lay_out_batches(dc_plan *plan) {
  int n = plan->op.n;
  for (dc_batch *batch = plan->op.batches; batch < plan->op.batches + plan->op.batch_count;
       batch++) {
    dc_batch_response *response = &plan->op.responses[batch->response];
    if (batch->zone == DC_ABSORBING)
      batch->state = (int32_t)(plan->block_rows[DC_LAYER] / dc_layer_size(n));
    if (batch->response) response->state = plan->block_rows[DC_RESPONSE];
    for (int block = 0; block < DC_BLOCKS; block++)
      plan->block_rows[block] += dc_block_size(block, n, batch->zone, &response->kind);
    batch->saved = plan->saved_count;
    plan->saved_count += batch->level;
    batch->metric = plan->coefficient_rows;
    batch->shares = batch->metric +
                    (batch->geometry == DC_CURVED ? dc_curved_size(n) : DC_STRAIGHT_SIZE) +
                    (batch->zone == DC_ABSORBING ? DC_ABSORBER_SIZE : 0);
    plan->coefficient_rows =
        batch->shares + dc_share_size(n, batch->shares_vary) + dc_pace_size(batch->level);
    if (!batch->response) continue;
    response->coefficients = plan->coefficient_rows;
    plan->coefficient_rows += dc_response_rows(&response->kind, n);
  }
}

bool dc_plan_build(const dc_plan_request *request, dc_pool *pool, dc_placement *placement,
                   dc_error *error) {
  dc_plan *plan = &placement->plan;
  if (!dc_link_batches(request, 1, pool, placement, error)) return false;
  survey_triangles(plan);
  lay_out_batches(plan);
  plan->table_size = dc_table_size(plan->op.n);
  plan->op.corner_mass = dc_pool_alloc(pool, DC_CORNER_SIZE * dc_plan_slots(plan), plan->precision);
  return dc_allocate_coefficients(plan, pool, error);
}
