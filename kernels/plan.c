#include "plan.h"

const char *dc_block_name(int block) {
  static const char *const names[DC_BLOCKS] = {"scalar", "vector", "layer", "response"};
  return names[block];
}

int dc_block_size(int block, int n, dc_medium medium, const dc_response *response) {
  if (block == DC_LAYER) return medium == DC_ABSORBING ? dc_layer_size(n) : 0;
  return block == DC_RESPONSE ? dc_response_size(response, n) : dc_field_size(n, (dc_field)block);
}

int dc_triangle_block_size(int block, int n, const dc_domain *domain, int32_t triangle) {
  dc_response response = block == DC_RESPONSE ? dc_response_of(domain, triangle) : (dc_response){0};
  return dc_block_size(block, n, domain->triangles[triangle].medium, &response);
}

dc_row_range dc_batch_rows(const dc_operator *op, int32_t index, int block) {
  const dc_batch *batch = &op->batches[index];
  int count = dc_block_size(block, op->n, batch->medium, dc_batch_kind(op, index));
  if (block == DC_RESPONSE) return (dc_row_range){op->responses[batch->response].state, count};
  return (dc_row_range){(int64_t)(block == DC_LAYER ? batch->state : index) * count, count};
}

dc_cost dc_cost_of(dc_geometry geometry, dc_medium medium, const dc_response *r) {
  int extra = DC_PLAIN_COST + (geometry == DC_CURVED ? 5 : 0) + 2 * r->twisted +
              2 * dc_surfaces_before(r, 3);
  int losses =
          2 * (r->lossy[DC_SCALAR] + r->lossy[DC_VECTOR]) + 6 * (r->nodal[DC_VECTOR] + r->in_layer),
      poles = dc_pole_arrays(r, DC_SCALAR) + 2 * dc_pole_arrays(r, DC_VECTOR);
  return (dc_cost){extra + (medium == DC_ABSORBING ? 8 : 0) + losses + poles, extra};
}

dc_cost dc_triangle_cost(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  dc_response response = dc_response_of(domain, triangle);
  return dc_cost_of(dc_geometry_of(t), t->medium, &response);
}

// Behind a surface, the fan holds what the triangle shows its neighbour; see surface.h.
void dc_seed_fans(const dc_plan *plan, void *const blocks[DC_BLOCKS], void *fan_values) {
  const dc_operator *op = &plan->op;
  size_t lanes = (size_t)op->lanes;
  for (size_t link = 0; link < 6 * dc_plan_slots(plan); link++) {
    int32_t batch = (int32_t)(link / lanes / 6);
    int half_edge = (int)(link / lanes % 6), component = half_edge / 3,
        side = dc_edge_of(component, half_edge % 3);
    const dc_response *r = dc_batch_kind(op, batch);
    int block = r->surfaces >> side & 1 ? DC_RESPONSE : DC_VECTOR;
    int row = block == DC_VECTOR
                  ? half_edge * op->n * op->n
                  : dc_surface_state(r, op->n, dc_surface_node(r, op->n, side, component, 0)) +
                        DC_SHOWN + component;
    size_t place = (size_t)(dc_batch_rows(op, batch, block).first + row) * lanes + link % lanes;
    dc_real_set(fan_values, plan->precision, op->corner[link],
                dc_real_get(blocks[block], plan->precision, place));
  }
}
