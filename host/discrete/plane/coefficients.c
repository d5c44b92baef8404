#include "coefficients.h"

#include "axis.h"
#include "discrete/batches/fan_factors.h"
#include "gains.h"
#include "mass.h"
#include "rows.h"
#include "surface.h"
#include "tables.h"

static void put_symmetric(lane_rows rows, int row, dc_symmetric m, double scale) {
  put(rows, row, scale * m.xx);
  put(rows, row + 1, scale * m.xy);
  put(rows, row + 2, scale * m.yy);
}

static dc_symmetric inverse_mass(const dc_plan *plan, int32_t cell, int a, int b) {
  return dc_vector_inverse_mass(plan->domain, plan->basis, cell, a, b, dc_lossy_step(plan));
}

// The same as the neighbours meet it, behind any surfaces.
static dc_symmetric shown_inverse_mass(const dc_plan *plan, int32_t cell, int a, int b) {
  return dc_shown_inverse_mass(plan->domain, plan->basis, cell, a, b, dc_lossy_step(plan), 2);
}

// That at a node of a half-edge, with the tangential component first.
static dc_symmetric edge_inverse_mass(const dc_plan *plan, int32_t cell, int component, int along) {
  dc_symmetric H = shown_inverse_mass(plan, cell, component ? 0 : along, component ? along : 0);
  return component ? (dc_symmetric){H.yy, H.xy, H.xx} : H;
}

static bool is_frozen(const dc_plan *plan, int32_t triangle) {
  return plan->stepping.freeze_layers && triangle >= plan->domain->inner_count;
}

static void set_straight(lane_rows metric, int32_t triangle) {
  const dc_plan *plan = metric.plan;
  for (int k = 0; k < 3; k++) {
    dc_symmetric H = inverse_mass(plan, 3 * triangle + k, 0, 0);
    put_symmetric(metric, k * DC_CELL_METRIC + DC_UU, H, vertex_scale(plan));
    put(metric, k * DC_CELL_METRIC + DC_COUPLING, H.xy / H.xx);
    put(metric, k * DC_CELL_METRIC + DC_COUPLING + 1, H.xy / H.yy);
  }
  double mass = plan->domain->triangles[triangle].scalar_weight *
                dc_cell_frame(plan->domain, 3 * triangle, 0, 0).jacobian;
  put(metric, DC_SCALAR_METRIC, is_frozen(plan, triangle) ? 0 : -plan->stepping.dt / (2 * mass));
}

static void set_curved(lane_rows metric, int32_t triangle, const double *f) {
  const dc_plan *plan = metric.plan;
  int n = plan->op.n;
  for (int node = 0; node < 3 * n * n; node++) {
    int a = node / n % n, b = node % n;
    dc_symmetric H = inverse_mass(plan, 3 * triangle + node / (n * n), a, b);
    bool is_held = dc_is_axis_node(plan->domain, plan->basis, 3 * triangle + node / (n * n), a, b);
    double scale = is_held ? 0 : plan->stepping.dt * plan->basis->dual_weight[a][b];
    put(metric, 3 * node, scale * f[b] * (H.xx + H.xy));
    put(metric, 3 * node + 1, scale * f[a] * (H.xy + H.yy));
    put(metric, 3 * node + 2, scale * f[a] * H.xy);
  }
  for (int node = 0; node < 6 * n; node++) {
    dc_symmetric H = edge_inverse_mass(plan, 3 * triangle + node / n % 3, node / (3 * n), node % n);
    put(metric, dc_curved_coupling(n) + node, H.xy / H.xx);
  }
  double mass[DC_MAX_SCALARS];
  dc_scalar_masses(plan->domain, plan->basis, triangle, mass);
  for (int node = 0; node < dc_scalar_size(n); node++)
    put(metric, dc_curved_scalar(n) + node,
        is_frozen(plan, triangle)
            ? 0
            : -plan->stepping.dt * plan->basis->scalar_mass[node] / (2 * mass[node]));
}

static void set_absorber(lane_rows absorber, int32_t triangle) {
  const dc_plan *plan = absorber.plan;
  double damping[2]; // σ dt / 2
  for (int axis = 0; axis < 2; axis++) {
    damping[axis] = plan->stepping.absorb
                        ? plan->domain->triangles[triangle].sigma[axis] * plan->stepping.dt / 2
                        : 0;
    put(absorber, DC_EXPLICIT + axis, 1 - damping[axis]);
    put(absorber, DC_IMPLICIT + axis, 1 / (1 + damping[axis]));
  }
  double sum = plan->domain->paces ? dc_pace_sum(plan->domain->paces[triangle]) : 0;
  put(absorber, DC_OPERAND_KEEP, 1 - 4 * sum * damping[0] * damping[1]);
  put(absorber, DC_OPERAND_LAG, 4 * sum * (damping[0] + damping[1]));
  for (int k = 0; k < 3; k++) {
    dc_frame frame = dc_cell_frame(plan->domain, 3 * triangle + k, 0, 0);
    put(absorber, DC_INVERSE_J, 1 / frame.jacobian);
    for (int entry = 0; entry < 4; entry++)
      put(absorber, DC_HALF_EDGES + 4 * k + entry, frame.tangent[entry / 2][entry % 2]);
  }
}

// How far a side's tangential component moves towards the other's. Beyond a wall the trace is zero.
static double share_at(const dc_plan *plan, int32_t cell, int component, int along) {
  int32_t other = dc_cell_across(plan->domain, cell, component);
  if (other < 0) return other == DC_PINNED_WALL;
  // Between straight triangles it is the same all along, and must be so to the bit in any batch.
  if (dc_geometry_of(&plan->domain->triangles[cell / 3]) == DC_STRAIGHT &&
      dc_geometry_of(&plan->domain->triangles[other / 3]) == DC_STRAIGHT)
    along = 0;
  double own = edge_inverse_mass(plan, cell, component, along).xx;
  return own / (own + edge_inverse_mass(plan, other, 1 - component, along).xx);
}

// On the rim a side takes over the result whole.
static double share_in_sweep(const dc_plan *plan, int32_t cell, int component, int along) {
  int32_t other = dc_cell_across(plan->domain, cell, component);
  bool rim =
      other >= 0 && dc_level_of(plan->domain, other / 3) != dc_level_of(plan->domain, cell / 3);
  return rim ? 1 : share_at(plan, cell, component, along);
}

static void set_pace(lane_rows rows, int32_t triangle) {
  const dc_plan *plan = rows.plan;
  dc_pace pace = plan->domain->paces[triangle];
  double mass[DC_MAX_SCALARS];
  dc_scalar_masses(plan->domain, plan->basis, triangle, mass);
  put(rows, DC_MASS_SCALING,
      DC_CENTROID_SCALING / (-plan->stepping.dt / 2 * dc_centroid_mode_norm(plan->basis, mass)));
  for (int s = 0; s < pace.level; s++)
    put(rows, DC_WEIGHTS + s, 2 * dc_pace_weight(pace, s));
}

static void set_triangle(const dc_plan *plan, int32_t triangle, int32_t slot, const double *f) {
  int32_t index = slot / plan->op.lanes;
  dc_batch batch = plan->op.batches[index];
  lane_rows metric = rows_of(plan, plan->op.coefficients, batch.metric, slot);
  if (batch.geometry == DC_CURVED)
    set_curved(metric, triangle, f);
  else
    set_straight(metric, triangle);
  if (batch.zone == DC_ABSORBING)
    set_absorber(rows_of(plan, plan->op.coefficients, batch.shares - DC_ABSORBER_SIZE, slot),
                 triangle);
  if (batch.response) dc_set_gains(plan, slot);
  int nodes = batch.shares_vary ? plan->op.n : 1;
  for (int k = 0; k < 6 * nodes; k++)
    put(rows_of(plan, plan->op.coefficients, batch.shares, slot), k,
        share_in_sweep(plan, 3 * triangle + k / nodes % 3, k / nodes / 3, k % nodes));
  if (batch.level)
    set_pace(rows_of(plan, plan->op.coefficients, batch.shares + 6 * nodes, slot), triangle);
  for (int k = 0; k < 3; k++)
    put_symmetric(rows_of(plan, plan->op.corner_mass, DC_CORNER_SIZE * (int64_t)index, slot),
                  dc_corner_entry(k, 0),
                  dc_symmetric_inverse(inverse_mass(plan, 3 * triangle + k, 0, 0)),
                  1 / vertex_scale(plan));
}

static bool vertex_mass(const void *plan, int32_t cell, dc_symmetric *mass) {
  *mass = dc_symmetric_inverse(shown_inverse_mass(plan, cell, 0, 0));
  return true;
}

// A fan on the axis has only zeros.
static void factor_fan(lane_rows factors, int32_t first) {
  const dc_plan *plan = factors.plan;
  if (!dc_is_axis_node(plan->domain, plan->basis, first, 0, 0))
    dc_factor_fan((dc_vertex_masses){vertex_mass, plan, vertex_scale(plan)}, factors, first);
}

void dc_plan_set_step(dc_placement *placement, dc_stepping stepping, int threads) {
  placement->plan.stepping = stepping;
  const dc_plan *plan = &placement->plan;
  const dc_fans *fans = &plan->op.fans;
  int32_t lanes = plan->op.lanes;
  double f[DC_MAX_LINE];
  dc_set_tables(plan, f);
#pragma omp parallel num_threads(threads)
  {
#pragma omp for nowait
    for (int32_t slot = 0; slot < plan->op.batch_count * lanes; slot++)
      if (plan->triangle[slot] >= 0) set_triangle(plan, plan->triangle[slot], slot, f);
#pragma omp for nowait
    for (int64_t k = 0; k < (int64_t)fans->rim_count * (plan->op.n - 1); k++) {
      int32_t side = placement->rim_side[k / (plan->op.n - 1)];
      dc_real_set(fans->rim_shares, plan->precision, (size_t)k,
                  share_at(plan, side / 2, side % 2, 1 + (int)(k % (plan->op.n - 1))));
    }
#pragma omp for
    for (int32_t fan = 0; fan < fans->batch_count * lanes; fan++)
      if (placement->fan_cell[fan] >= 0)
        factor_fan(rows_of(plan, fans->factors,
                           DC_FAN_FACTORS * (int64_t)fans->first_row[fan / lanes], fan),
                   placement->fan_cell[fan]);
  }
}
