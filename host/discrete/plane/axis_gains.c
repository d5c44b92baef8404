#include "axis_gains.h"

#include "constraints.h"
#include "mass.h"
#include "swirl.h"

static void put_filter(lane_rows rows, int row, dc_filter filter) {
  put(rows, row + DC_KEEP, filter.keep);
  put(rows, row + DC_FEED, filter.feed);
}

static void set_constraints(const dc_response *kind, int32_t triangle, lane_rows rows) {
  const dc_plan *plan = rows.plan;
  int n = plan->op.n;
  dc_constraints c;
  dc_find_constraints(plan->domain, plan->basis, triangle, &c);
  double reactions[2 * DC_MAX_LINE][DC_MAX_SCALARS];
  dc_find_reactions(plan->domain, triangle, &c, dc_lossy_step(plan), reactions);
  for (int k = 0; k < c.count; k++) {
    double weighted[DC_MAX_SCALARS];
    dc_weighted_column(&c, k, weighted);
    for (int node = 0; node < dc_scalar_size(n); node++) {
      put(rows, dc_constraint_gains(kind, n, DC_COLUMNS, k) + node, c.columns[k][node]);
      put(rows, dc_constraint_gains(kind, n, DC_WEIGHTED_COLUMNS, k) + node, weighted[node]);
      put(rows, dc_constraint_gains(kind, n, DC_REACTIONS, k) + node, reactions[k][node]);
    }
  }
}

static void set_stretch(const dc_response *kind, int32_t triangle, lane_rows rows) {
  const dc_plan *plan = rows.plan;
  const double *y = plan->basis->dual.x, dt = dc_lossy_step(plan);
  int n = plan->op.n;
  for (int node = 0; node < dc_scalar_size(n); node++) {
    double radius = dc_scalar_radius(plan->domain, plan->basis, triangle, node);
    dc_filter filter = dc_radial_filter(plan->domain, DC_SCALAR, radius, dt);
    put_filter(rows, dc_stretch_gains(kind, n, DC_SCALAR, node), filter);
    put(rows, dc_stretch_gains(kind, n, DC_SCALAR, node) + DC_FILTER_GAIN, filter.gain);
  }
  for (int node = 0; node < 3 * n * n; node++) {
    dc_frame f =
        dc_cell_frame(plan->domain, 3 * triangle + node / (n * n), y[node / n % n], y[node % n]);
    put_filter(rows, dc_stretch_gains(kind, n, DC_VECTOR, node),
               dc_radial_filter(plan->domain, DC_VECTOR, f.x[1], dt));
  }
}

static void set_swirl(const dc_response *kind, int32_t triangle, double drain, lane_rows rows) {
  const dc_plan *plan = rows.plan;
  int n = plan->op.n;
  double beta = dc_triangle_sections(plan->domain, triangle, DC_VECTOR, dc_lossy_step(plan)).beta;
  dc_swirl_node nodes[DC_MAX_SCALARS];
  dc_swirl_nodes(plan->domain, plan->basis, triangle, nodes);
  for (int node = 0; node < dc_scalar_size(n); node++) {
    dc_filter filters[2];
    dc_swirl_filters(plan->domain, triangle, nodes[node].radius, dc_lossy_step(plan), filters);
    double yield = 1 / (nodes[node].grade + beta), gain = filters[0].gain * filters[1].gain;
    put(rows, dc_swirl_gains(kind, n, DC_SWIRL_DRIVE) + node,
        plan->stepping.dt * nodes[node].stiffness * gain * yield);
    for (int k = 0; dc_filters_swirl(kind) && k < 2; k++)
      put_filter(rows, dc_swirl_filter_gains(kind, n, 2 * node + k), filters[k]);
    if (!kind->lossy[DC_VECTOR]) continue;
    put(rows, dc_swirl_gains(kind, n, DC_SWIRL_DRAIN) + node, -yield * drain);
    put(rows, dc_swirl_gains(kind, n, DC_SWIRL_REACH) + node, -yield);
  }
}

void dc_set_axis_gains(const dc_response *kind, int32_t triangle, double drain, lane_rows rows) {
  if (kind->axis_corners) set_constraints(kind, triangle, rows);
  if (kind->stretched) set_stretch(kind, triangle, rows);
  if (kind->swirls) set_swirl(kind, triangle, drain, rows);
}
