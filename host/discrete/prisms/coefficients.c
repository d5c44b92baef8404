#include "coefficients.h"

#include "bloch.h"
#include "discrete/batches/fan_factors.h"
#include "planner.h"
#include "tables.h"

#include <math.h>

typedef struct {
  const dc_plan *plan;
  int32_t triangle, batch;
  lane_rows rows;                               // from the batch's first
  dc_prism_node nodes[2][3][DC_MAX_PRISM_CELL]; // [dual]
} column;

static lane_rows rows_from(lane_rows rows, int64_t row) {
  rows.first += (size_t)(row * rows.plan->op.lanes);
  return rows;
}

static void put_entries(lane_rows rows, int row, int components, dc_symmetric m, double scale) {
  put(rows, row, scale * m.xx);
  if (components == 1) return;
  put(rows, row + 1, scale * m.xy);
  put(rows, row + 2, scale * m.yy);
}

// With the component that is tangential to a line first.
static dc_symmetric along_line(dc_symmetric m, int line) {
  return line ? (dc_symmetric){m.yy, m.xy, m.xx} : m;
}

// ---- e

static dc_plane_weights weights_of_e(const dc_plan *plan, int32_t triangle, int plane) {
  return dc_weights_on(plan->domain, plan->basis, triangle, DC_VECTOR, plane, dc_lossy_step(plan));
}

static dc_symmetric inverse_mass(const dc_plane_weights *w, const dc_prism_node *node) {
  return w->blocked ? (dc_symmetric){0, 0, 0} : dc_symmetric_inverse(dc_step_mass(w, node));
}

static double tangential_inverse(const dc_plane_weights *w, int32_t cell, int half_edge,
                                 int along) {
  dc_prism_node node =
      dc_node_at(w->domain, w->basis, true, cell, half_edge ? 0 : along, half_edge ? along : 0);
  return along_line(inverse_mass(w, &node), half_edge).xx;
}

// How far a side moves towards the other's trace, at the nodes after the vertex. Beyond a wall the
// trace is zero.
static void find_shares(const dc_plan *plan, const dc_plane_weights *w, int plane, int32_t cell,
                        int half_edge, double *shares) {
  int32_t other = dc_cell_across(plan->domain, cell, half_edge);
  dc_plane_weights beyond = other < 0 ? *w : weights_of_e(plan, other / 3, plane);
  for (int along = 1; along < plan->op.n; along++) {
    double own = tangential_inverse(w, cell, half_edge, along);
    shares[along] = other < 0 ? other == DC_PINNED_WALL
                    : own == 0
                        ? 0
                        : own / (own + tangential_inverse(&beyond, other, 1 - half_edge, along));
  }
}

// On the rim a side takes over the result whole.
static void set_half_edge(const column *c, const dc_plane_weights *w, int plane, int cell,
                          int half_edge, lane_rows metric) {
  const dc_domain *domain = c->plan->domain;
  int n = c->plan->op.n;
  int32_t other = dc_cell_across(domain, 3 * c->triangle + cell, half_edge);
  bool rim = other >= 0 && dc_level_of(domain, other / 3) != dc_level_of(domain, c->triangle);
  double shares[DC_MAX_PRISM_LINE];
  find_shares(c->plan, w, plane, 3 * c->triangle + cell, half_edge, shares);
  for (int along = 1; along < n; along++) {
    int row = dc_line_metric(n, w->components, half_edge, along);
    dc_symmetric H =
        along_line(inverse_mass(w, &c->nodes[1][cell][half_edge ? along : along * n]), half_edge);
    put(metric, row, rim && !w->blocked ? 1 : shares[along]);
    if (w->components == 2) put(metric, row + 1, w->blocked ? 0 : H.xy / H.xx);
  }
}

static void set_metric_of_e(const column *c, const dc_plane_weights *w, int plane, lane_rows all) {
  int n = c->plan->op.n;
  double dt = c->plan->stepping.dt;
  for (int cell = 0; cell < 3; cell++) {
    lane_rows metric = rows_from(all, cell * dc_cell_metric_size(n, w->components));
    const dc_prism_node *nodes = c->nodes[w->dual][cell];
    for (int node = 0; node < n * n; node++)
      put_entries(metric, dc_mass_entries(w->components) * node, w->components,
                  inverse_mass(w, &nodes[node]), dt);
    for (int half_edge = 0; w->dual && half_edge < 2; half_edge++)
      set_half_edge(c, w, plane, cell, half_edge, metric);
    put_entries(metric, dc_corner_metric(n, w->components), w->components, dc_step_mass(w, nodes),
                1 / dt);
  }
}

// ---- h. Its masses are [cell][node].

typedef dc_symmetric triangle_masses[3][DC_MAX_PRISM_CELL];

static void set_scalar_metric(int n, triangle_masses masses, double scale, lane_rows all) {
  int last = n - 1;
  for (int cell = 0; cell < 3; cell++)
    for (int node = 0; node < n * n; node++) {
      int i = node / n, j = node % n;
      double mass = masses[cell][node].xx;
      if (i == last && j == last)
        mass = masses[0][node].xx + masses[1][node].xx + masses[2][node].xx;
      else if (i == last || j == last)
        mass += masses[i == last ? dc_next(cell) : dc_previous(cell)][j * n + i].xx;
      put(all, cell * dc_cell_metric_size(n, 1) + node, scale / mass);
    }
}

void dc_invert_centroid(const dc_symmetric masses[3], double inverse[3][3]) {
  double m[3][3] = {{0}}, determinant = 0;
  for (int k = 0; k < 3; k++) {
    m[k][k] += masses[k].xx;
    m[dc_next(k)][dc_next(k)] += masses[k].yy;
    m[k][dc_next(k)] = m[dc_next(k)][k] = masses[k].xy;
  }
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      inverse[i][j] = m[dc_next(i)][dc_next(j)] * m[dc_previous(i)][dc_previous(j)] -
                      m[dc_next(i)][dc_previous(j)] * m[dc_previous(i)][dc_next(j)];
  for (int j = 0; j < 3; j++)
    determinant += m[0][j] * inverse[0][j];
  for (int k = 0; k < 9; k++)
    inverse[k / 3][k % 3] /= determinant;
}

// Both sides of a line hold the same share, which is that of line 0.
static void set_vector_metric(int n, triangle_masses masses, double scale, lane_rows all) {
  int last = n - 1;
  double centroid[3][3];
  dc_invert_centroid(
      (dc_symmetric[]){masses[0][n * n - 1], masses[1][n * n - 1], masses[2][n * n - 1]}, centroid);
  for (int cell = 0; cell < 3; cell++) {
    lane_rows metric = rows_from(all, cell * dc_cell_metric_size(n, 2));
    for (int node = 0; node < n * n; node++)
      put_entries(metric, 3 * node, 2, dc_symmetric_inverse(masses[cell][node]), scale);
    for (int k = 0; k < 2 * last; k++) {
      int line = k / last, along = k % last, first = line ? dc_next(cell) : cell;
      const dc_symmetric sides[2] = {
          dc_symmetric_inverse(masses[first][along * n + last]),
          along_line(dc_symmetric_inverse(masses[dc_previous(first)][last * n + along]), 1)};
      put(metric, dc_line_metric(n, 2, line, along), sides[0].xx / (sides[0].xx + sides[1].xx));
      put(metric, dc_line_metric(n, 2, line, along) + 1, sides[line].xy / sides[line].xx);
    }
    for (int k = 0; k < 6; k++)
      put(metric, dc_corner_metric(n, 2) + k, scale * centroid[(cell + k / 3) % 3][k % 3]);
  }
}

static void set_metric_of_h(const column *c, const dc_plane_weights *w, lane_rows metric) {
  int n = c->plan->op.n;
  triangle_masses masses = {{{0}}};
  for (int k = 0; k < 3 * n * n; k++)
    masses[k / (n * n)][k % (n * n)] = dc_base_mass(w, &c->nodes[0][k / (n * n)][k % (n * n)]);
  (w->components == 2 ? set_vector_metric : set_scalar_metric)(n, masses, -c->plan->stepping.dt / 2,
                                                               metric);
}

// ---- Media and the side PML

static void set_medium(const column *c, const dc_plane_weights *w, lane_rows gains) {
  int n = c->plan->op.n;
  double reach = w->field == DC_VECTOR ? -1 / c->plan->stepping.dt : -0.5 / (w->base.xx + w->beta);
  put(gains, DC_DRAIN, reach * w->direct);
  put(gains, DC_REACH, reach);
  put(gains, DC_YIELD, w->base.xx / (w->base.xx + w->beta));
  for (int pole = 0; pole < w->pole_count; pole++)
    put_section(gains, dc_pole_gains(pole), dc_plane_pole(w, pole));
  for (int k = 0; w->field == DC_VECTOR && k < 6 * n; k++) {
    int half_edge = k / n % 2, along = k % n;
    put(gains, dc_pole_gains(w->pole_count) + k,
        dc_wall_drain(w, &c->nodes[1][k / (2 * n)][half_edge ? along : along * n], half_edge));
  }
}

static void set_frames(const column *c, lane_rows frames) {
  int n = c->plan->op.n;
  for (int k = 0; k < 6 * n * n; k++) {
    const dc_prism_node *node = &c->nodes[k / (3 * n * n)][k / (n * n) % 3][k % (n * n)];
    for (int entry = 0; entry < 4; entry++)
      put(frames, k * DC_FRAME_SIZE + DC_TANGENTS + entry,
          node->frame.tangent[entry / 2][entry % 2]);
    put(frames, k * DC_FRAME_SIZE + DC_OVER_JACOBIAN, 1 / node->frame.jacobian);
    put(frames, k * DC_FRAME_SIZE + DC_NODE_WEIGHT, node->weight * node->frame.jacobian);
  }
}

static void set_absorber(const column *c, lane_rows frames) {
  const dc_triangle *t = &c->plan->domain->triangles[c->triangle];
  double dt = dc_lossy_step(c->plan), fading = dc_pml_fading(c->plan->domain->layers, dt);
  for (int d = 0; d < 2; d++) {
    double a = t->sigma[d] * dt / 2, b = t->sigma[1 - d] * dt / 2;
    put(c->rows, DC_KAPPA + d, (1 + b) / (1 + a));
    put(c->rows, DC_KEPT + d, fading * (1 - a) / (1 + a));
    put(c->rows, DC_FED + d, fading * 2 * (b - a) / ((1 + a) * (1 + a)));
    put(c->rows, DC_DAMPING + d, a);
  }
  put(c->rows, DC_OVER_KAPPA_Z, 1 / dc_side_stretch(t, 1, dt).xx);
  put(c->rows, DC_FADING, fading);
  put(c->rows, DC_ROUGH_SHARE, 1 - 1 / (1 + fmax(t->sigma[0], t->sigma[1]) * dt));
  if (c->plan->op.columns.shape.acoustic) return;
  int n = c->plan->op.n;
  triangle_masses masses = {{{0}}};
  for (int k = 0; k < 3 * n * n; k++)
    masses[k / (n * n)][k % (n * n)] =
        dc_mass_for(&c->nodes[0][k / (n * n)][k % (n * n)], 2, dc_side_stretch(t, 2, dt));
  set_vector_metric(n, masses, 1, rows_from(frames, dc_frames_size(n)));
}

// The metrics are placed in the order of their first planes.
static void set_planes(const column *c) {
  const dc_plan *plan = c->plan;
  int planes = dc_plane_count(plan->op.columns.shape);
  int32_t newest = -1;
  for (int k = 0; k < 2 * planes; k++) {
    const dc_plane_entry *entry = &plan->op.columns.planes[(int64_t)c->batch * planes + k / 2];
    dc_field field = (dc_field)(k % 2);
    if (entry->metric[field] <= newest && entry->medium[field] < 0) continue;
    dc_plane_weights w =
        dc_weights_on(plan->domain, plan->basis, c->triangle, field, k / 2, dc_lossy_step(plan));
    if (entry->medium[field] >= 0) set_medium(c, &w, rows_from(c->rows, entry->medium[field]));
    if (entry->metric[field] <= newest) continue;
    newest = entry->metric[field];
    if (field == DC_VECTOR)
      set_metric_of_e(c, &w, k / 2, rows_from(c->rows, newest));
    else
      set_metric_of_h(c, &w, rows_from(c->rows, newest));
  }
}

static void set_column(const dc_plan *plan, int32_t slot) {
  column c = {.plan = plan, .triangle = plan->triangle[slot], .batch = slot / plan->op.lanes};
  const dc_batch *batch = &plan->op.batches[c.batch];
  int n = plan->op.n;
  c.rows = rows_of(plan, plan->op.coefficients, batch->metric, slot);
  for (int k = 0; k < 6 * n * n; k++)
    c.nodes[k / (3 * n * n)][k / (n * n) % 3][k % (n * n)] =
        dc_node_at(plan->domain, plan->basis, k >= 3 * n * n, 3 * c.triangle + k / (n * n) % 3,
                   k / n % n, k % n);
  for (int cell = 0; cell < 3; cell++) {
    double phase = dc_cell_phase(plan->domain, 3 * c.triangle + cell);
    put(c.rows, DC_PHASES_OF_CELLS + 2 * cell, cos(phase));
    put(c.rows, DC_PHASES_OF_CELLS + 2 * cell + 1, c.triangle % 2 ? sin(phase) : -sin(phase));
  }
  for (int s = 0; s < batch->level; s++)
    put(c.rows, DC_PACE_WEIGHTS + s, 2 * dc_pace_weight(plan->domain->paces[c.triangle], s));
  lane_rows frames = rows_from(c.rows, batch->shares - batch->metric);
  if (dc_has_frames(&plan->op, c.batch)) set_frames(&c, frames);
  if (batch->zone == DC_ABSORBING) set_absorber(&c, frames);
  set_planes(&c);
}

// ---- Fans and the rim

typedef struct {
  const dc_plan *plan;
  int plane;
} fan_plane;

static bool vertex_mass(const void *context, int32_t cell, dc_symmetric *mass) {
  const fan_plane *p = context;
  dc_plane_weights w = weights_of_e(p->plan, cell / 3, p->plane);
  dc_prism_node node = dc_node_at(w.domain, w.basis, true, cell, 0, 0);
  *mass = dc_step_mass(&w, &node);
  return !w.blocked;
}

// A scalar has one unknown at a vertex. These factors sum all rows into the first, and hand the
// solution back to each.
static void factor_scalar_fan(const fan_plane *p, lane_rows factors, int32_t first) {
  const dc_domain *domain = p->plan->domain;
  bool pinned = dc_cell_across(domain, first, 0) == DC_PINNED_WALL;
  double sum = 0;
  int row = 0;
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell)) {
    dc_symmetric mass;
    int32_t next = dc_cell_across(domain, cell, 1);
    pinned |= !vertex_mass(p, cell, &mass) || next == DC_PINNED_WALL;
    sum += mass.xx;
    if (next != first) put(factors, DC_FAN_FACTORS * ++row + DC_FAN_BORDER, -1);
  }
  put(factors, DC_FAN_PIVOT, pinned ? 0 : p->plan->stepping.dt / sum);
}

static void set_fans(const dc_placement *placement, int plane, int64_t set) {
  const dc_plan *plan = &placement->plan;
  const dc_fans *fans = &plan->op.fans;
  fan_plane p = {plan, plane};
  int lanes = plan->op.lanes, nodes = plan->op.n - 1;
#pragma omp for nowait
  for (int32_t fan = 0; fan < fans->batch_count * lanes; fan++) {
    int32_t first = placement->fan_cell[fan];
    lane_rows factors =
        rows_of(plan, fans->factors,
                DC_FAN_FACTORS * (set * fans->row_count + fans->first_row[fan / lanes]), fan);
    if (first >= 0 && dc_components_on(plan->op.columns.shape, DC_VECTOR, plane) == 2)
      dc_factor_fan((dc_vertex_masses){vertex_mass, &p, plan->stepping.dt}, factors, first);
    else if (first >= 0)
      factor_scalar_fan(&p, factors, first);
  }
#pragma omp for nowait
  for (int32_t rim = 0; rim < fans->rim_count; rim++) {
    int32_t side = placement->rim_side[rim];
    dc_plane_weights w = weights_of_e(plan, side / 6, plane);
    double shares[DC_MAX_PRISM_LINE];
    find_shares(plan, &w, plane, side / 2, side % 2, shares);
    for (int k = 0; k < nodes; k++)
      dc_real_set(fans->rim_shares, plan->precision,
                  (size_t)((set * fans->rim_count + rim) * nodes + k), shares[k + 1]);
  }
}

void dc_set_column_step(dc_placement *placement, dc_stepping stepping, int threads) {
  placement->plan.stepping = stepping;
  const dc_plan *plan = &placement->plan;
  dc_column_shape shape = plan->op.columns.shape;
  dc_set_prism_tables(plan);
#pragma omp parallel num_threads(threads)
  {
#pragma omp for nowait
    for (int32_t slot = 0; slot < (int32_t)dc_plan_slots(plan); slot++)
      if (plan->triangle[slot] >= 0) set_column(plan, slot);
    for (int plane = 0, set = 0; plane < dc_plane_count(shape); plane++)
      if (dc_is_dual(shape, DC_VECTOR, plane) &&
          plan->op.columns.fan_set[dc_trace_plane(shape, plane)] == set)
        set_fans(placement, plane, set++);
  }
}
