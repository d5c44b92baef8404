#include "plan.h"

const char *dc_block_name(int block) {
  static const char *const names[DC_BLOCKS] = {"scalar", "vector", "layer", "response"};
  return names[block];
}

int dc_block_size(int block, int n, dc_zone zone, const dc_response *response) {
  if (block == DC_LAYER) return zone == DC_ABSORBING ? dc_layer_size(n) : 0;
  return block == DC_RESPONSE ? dc_response_size(response, n) : dc_field_size(n, (dc_field)block);
}

int dc_triangle_block_size(int block, int n, const dc_domain *domain, int32_t triangle) {
  dc_response response = block == DC_RESPONSE ? dc_response_of(domain, triangle) : (dc_response){0};
  return dc_block_size(block, n, domain->triangles[triangle].zone, &response);
}

dc_row_range dc_batch_rows(const dc_operator *op, int32_t index, int block) {
  if (op->columns.rows) return op->columns.rows[index * DC_BLOCKS + block];
  const dc_batch *batch = &op->batches[index];
  int count = dc_block_size(block, op->n, batch->zone, dc_batch_kind(op, index));
  if (block == DC_RESPONSE) return (dc_row_range){op->responses[batch->response].state, count};
  return (dc_row_range){(int64_t)(block == DC_LAYER ? batch->state : index) * count, count};
}

dc_cost dc_cost_of(dc_geometry geometry, dc_zone zone, const dc_response *r) {
  int extra = DC_PLAIN_COST + (geometry == DC_CURVED ? 5 : 0) + 2 * r->has_phases +
              2 * dc_surfaces_before(r, 3) + 5 * r->axis_corners + 3 * (r->swirls + r->stretched);
  int losses = 2 * (r->lossy[DC_SCALAR] + r->lossy[DC_VECTOR] + (r->lossy_stack > 0)) +
               6 * (r->nodal[DC_VECTOR] + r->in_layer),
      poles = dc_pole_arrays(r, DC_SCALAR) + 2 * dc_pole_arrays(r, DC_VECTOR);
  return (dc_cost){extra + (zone == DC_ABSORBING ? 8 : 0) + losses + poles, extra};
}

dc_cost dc_triangle_cost(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  dc_response response = dc_response_of(domain, triangle);
  return dc_cost_of(dc_geometry_of(t), t->zone, &response);
}
