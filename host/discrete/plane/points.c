#include "points.h"

void dc_couple_point(dc_coupler *b, bool is_load, int component, dc_hit hit, double phase,
                     int32_t channel) {
  int n = b->basis->n, k = hit.cell % 3;
  dc_field field = component ? DC_VECTOR : DC_SCALAR;
  double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE], factor[2] = {1, 0};
  dc_lagrange(component ? &b->basis->dual : &b->basis->primal, hit.xi, along_xi);
  dc_lagrange(component ? &b->basis->dual : &b->basis->primal, hit.eta, along_eta);
  dc_frame frame = dc_cell_frame(b->domain, hit.cell, hit.xi, hit.eta);
  for (int c = 0; component && c < 2; c++) {
    double unit[2];
    dc_frame_push(&frame, (double[]){c == 0, c == 1}, unit);
    factor[c] = unit[0] * b->problem->physics->turn[0][component - 1] +
                unit[1] * b->problem->physics->turn[1][component - 1];
  }
  // The scalar's load is taken from C e.
  double scale = !is_load ? hit.share
                          : (component ? hit.share : -hit.share) * b->problem->physics->source_sign;
  for (int c = 0; c < 2; c++)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) {
        int position =
            component || is_load ? dc_vector_node(n, c, k, i, j) : dc_scalar_tap(n, k, i, j);
        double weight = scale * factor[c] * along_xi[i] * along_eta[j];
        if (weight != 0)
          dc_couple(b, is_load, field, (dc_coupling){0, position, channel, weight}, hit.cell,
                    phase);
      }
}

int dc_edge_point(const dc_domain *domain, int32_t side, int half, double along, dc_hit hits[2]) {
  int32_t cell = half ? side - side % 3 + dc_next(side % 3) : side,
          other = dc_cell_across(domain, cell, half);
  double xi = half ? 0 : along, eta = half ? along : 0, share = other < 0 ? 1 : 0.5;
  hits[0] = (dc_hit){cell, xi, eta, share};
  hits[1] = (dc_hit){other, eta, xi, share};
  return other < 0 ? 1 : 2;
}
