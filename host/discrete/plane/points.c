#include "points.h"

#include "axis_fields.h"

static void couple_weights(dc_coupler *b, bool is_load, dc_field field, int32_t cell,
                           double weights[2][DC_MAX_CELL], double phase, int32_t channel) {
  int n = b->basis->n, k = cell % 3;
  for (int c = 0; c < 2; c++)
    for (int node = 0; node < n * n; node++) {
      int position = field == DC_VECTOR || is_load ? dc_vector_node(n, c, k, node / n, node % n)
                                                   : dc_scalar_tap(n, k, node / n, node % n);
      if (weights[c][node] != 0)
        dc_couple(b, is_load, field, (dc_coupling){0, position, channel, weights[c][node]}, cell,
                  phase);
    }
}

// Each component's basis functions at the point, times its factor.
static void weigh_point(const dc_rule *rule, dc_hit hit, const double factors[2],
                        double weights[2][DC_MAX_CELL]) {
  double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE];
  dc_lagrange(rule, hit.xi, along_xi);
  dc_lagrange(rule, hit.eta, along_eta);
  for (int c = 0; c < 2; c++)
    for (int node = 0; node < rule->n * rule->n; node++)
      weights[c][node] = factors[c] * along_xi[node / rule->n] * along_eta[node % rule->n];
}

void dc_couple_point(dc_coupler *b, bool is_load, int component, dc_hit hit, double phase,
                     int32_t channel) {
  dc_field field = component ? DC_VECTOR : DC_SCALAR;
  // The scalar's load is taken from C e.
  double scale = !is_load ? hit.share
                          : (component ? hit.share : -hit.share) * b->problem->physics->source_sign;
  double factors[2] = {scale, 0}, weights[2][DC_MAX_CELL] = {{0}};
  dc_frame frame = dc_cell_frame(b->domain, hit.cell, hit.xi, hit.eta);
  for (int c = 0; component && c < 2; c++) {
    double unit[2];
    dc_frame_push(&frame, (double[]){c == 0, c == 1}, unit);
    factors[c] = scale * (unit[0] * b->problem->physics->turn[0][component - 1] +
                          unit[1] * b->problem->physics->turn[1][component - 1]);
  }
  weigh_point(component ? &b->basis->dual : &b->basis->primal, hit, factors, weights);
  dc_weigh_unknowns(b->domain, b->basis, field, hit.cell, weights);
  couple_weights(b, is_load, field, hit.cell, weights, phase, channel);
}

void dc_tap_held_scalar(dc_coupler *b, dc_hit hit, double phase, int32_t channel) {
  double weights[2][DC_MAX_CELL] = {{0}};
  weigh_point(&b->basis->primal, hit, (double[]){hit.share, 0}, weights);
  couple_weights(b, false, DC_SCALAR, hit.cell, weights, phase, channel);
}
