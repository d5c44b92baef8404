#include "surface_gains.h"

#include "surface.h"

#include <float.h>

static void set_channel(const dc_dispersion *d, dc_node_channel channel, int first,
                        lane_rows rows) {
  dc_pole_rule rule = dc_surface_rule(rows.plan->domain, dc_lossy_step(rows.plan));
  // Rounding must not let a stiff channel drain more than its mass holds.
  double shy = 1 - 4 * (rows.plan->precision == DC_SINGLE ? (double)FLT_EPSILON : DBL_EPSILON);
  put(rows, first + DC_KEEP, channel.keep);
  put(rows, first + DC_FEED, channel.feed);
  put(rows, first + DC_CHANNEL_WEIGHT, channel.weight);
  put(rows, first + DC_CHANNEL_DIRECT, shy * dc_sum_sections(d, rule).direct);
  for (int k = 0; k < d->pole_count; k++)
    put_section(rows, first + DC_CHANNEL_SIZE + k * DC_SECTION_SIZE, dc_section_of(d, k, rule));
}

// What the forces on v and j do. The vertex's go to its fan, in the units of the work array.
static void set_column(const dc_condensed_node *c, bool is_vertex, const double force[3], int row,
                       lane_rows rows) {
  double x = force[0] - c->R[0] * force[2], y = force[1] - c->R[1] * force[2];
  dc_symmetric H = c->inverse_mass;
  put(rows, row, is_vertex ? x / vertex_scale(rows.plan) : H.xx * x + H.xy * y);
  put(rows, row + 1, is_vertex ? y / vertex_scale(rows.plan) : H.xy * x + H.yy * y);
  put(rows, row + 2, c->yield * force[2]);
}

static void set_node(dc_edge_node node, int channel_count, int first, lane_rows rows) {
  const dc_plan *plan = rows.plan;
  bool is_vertex = node.along == 0;
  dc_condensed_node c = dc_condense(plan->domain, plan->basis, node, dc_lossy_step(plan));
  dc_symmetric M =
      is_vertex ? (dc_symmetric){vertex_scale(plan), 0, vertex_scale(plan)} : c.own_mass;
  for (int k = 0; k < 2; k++) {
    double force[3] = {k ? M.xy : M.xx, k ? M.yy : M.xy};
    force[2] = force[node.component];
    put(rows, first + DC_SURFACE_R + k, c.R[k]);
    set_column(&c, is_vertex, force, first + DC_SURFACE_MATRIX + 3 * k, rows);
  }
  for (int channel = 0; channel < channel_count; channel++) {
    dc_node_channel own = dc_channel_at(plan->domain, plan->basis, node,
                                        (dc_surface_channel)channel, dc_lossy_step(plan));
    double force[3];
    for (int k = 0; k < 3; k++)
      force[k] = -own.scale * own.sum[k];
    set_column(&c, is_vertex, force, first + DC_SURFACE_MATRIX + 3 * (2 + channel), rows);
    for (int k = 0; channel == DC_NORMAL && k < 2; k++)
      put(rows, first + DC_SURFACE_P + k, own.sum[k]);
  }
}

void dc_set_surface_gains(const dc_response *kind, int32_t triangle, lane_rows rows) {
  const dc_plan *plan = rows.plan;
  int n = plan->op.n;
  for (int side = 0; kind->surfaces && side < 3; side++) {
    const dc_wall *surface = dc_surface_of(plan->domain, &plan->domain->triangles[triangle], side);
    if (!surface) continue;
    for (int k = 0; k < surface->channel_count; k++)
      set_channel(&surface->channels[k].dispersion,
                  dc_channel_at(plan->domain, plan->basis,
                                dc_node_of_side(n, 3 * triangle + side, 0), (dc_surface_channel)k,
                                dc_lossy_step(plan)),
                  dc_channel_gains(kind, n, side, k), rows);
    for (int k = 0; k < 2 * n; k++)
      set_node(dc_node_of_side(n, 3 * triangle + side, k), surface->channel_count,
               dc_surface_gains(kind, n, dc_surface_node(kind, n, side, k / n, k % n)), rows);
  }
}
