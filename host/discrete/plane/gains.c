#include "gains.h"

#include "axis_gains.h"
#include "bloch.h"
#include "mass.h"
#include "rows.h"
#include "surface_gains.h"

#include <float.h>
#include <math.h>

typedef struct {
  const dc_plan *plan;
  int32_t triangle;
  const dc_response *kind;
  double dt;
} site;

static site site_of(const dc_plan *plan, int32_t slot) {
  return (site){plan, plan->triangle[slot], dc_batch_kind(&plan->op, slot / plan->op.lanes),
                dc_lossy_step(plan)};
}

// In a good conductor, what the drain leaves of the field is the base weight's share of the mass.
// Rounding must not lessen that, or the step would be too long.
static double whole_drain(site s, dc_field field) {
  return dc_triangle_sections(s.plan->domain, s.triangle, field, s.dt).direct *
         (1 - (s.plan->precision == DC_SINGLE ? (double)FLT_EPSILON : DBL_EPSILON));
}

static double beta_of(site s, dc_field field) {
  return dc_triangle_sections(s.plan->domain, s.triangle, field, s.dt).beta;
}

static void set_phases(site s, lane_rows rows) {
  for (int k = 0; k < 3; k++) {
    double phase = dc_cell_phase(s.plan->domain, 3 * s.triangle + k);
    put(rows, 2 * k, cos(phase));
    put(rows, 2 * k + 1, s.triangle % 2 ? sin(phase) : -sin(phase));
  }
}

static void set_sections(site s, dc_field field, lane_rows rows) {
  for (int k = 0; k < s.kind->poles[field]; k++)
    put_section(rows, dc_section_row(s.kind, field, k),
                dc_triangle_section(s.plan->domain, s.triangle, field, k, s.dt));
}

static void set_scalar_gains(site s, lane_rows rows) {
  int n = s.plan->op.n;
  double beta = beta_of(s, DC_SCALAR), drain = whole_drain(s, DC_SCALAR);
  for (int node = 0; node < (s.kind->nodal[DC_SCALAR] ? dc_scalar_size(n) : 1); node++) {
    double base = dc_scalar_grade(s.plan->domain, n, s.triangle, node),
           reach = -1 / (2 * (base + beta));
    int row = dc_scalar_gains(s.kind, node);
    put(rows, row + DC_DRAIN, reach * drain);
    put(rows, row + DC_REACH, reach);
    put(rows, row + DC_YIELD, base / (base + beta));
  }
}

// The currents, and the walls' losses, are forces; the inverse mass H turns them into changes.
static void set_matrix_gains(site s, int node, lane_rows rows) {
  const dc_plan *plan = s.plan;
  int n = plan->op.n, a = node / n % n, b = node % n, row = dc_vector_gains(s.kind, n, node);
  int32_t cell = 3 * s.triangle + node / (n * n);
  dc_symmetric inverse = dc_vector_inverse_mass(plan->domain, plan->basis, cell, a, b, s.dt),
               mass = dc_typical_mass(plan->domain, plan->basis, cell, a, b, s.dt);
  const double H[2][2] = {{inverse.xx, inverse.xy}, {inverse.xy, inverse.yy}},
               M[2][2] = {{mass.xx, mass.xy}, {mass.xy, mass.yy}};
  double walls[2], drain = whole_drain(s, DC_VECTOR);
  dc_wall_masses(plan->domain, plan->basis, cell, a, b, s.dt, walls);
  for (int k = 0; k < 4; k++) {
    int i = k / 2, j = k % 2;
    double reach = -(H[i][0] * M[0][j] + H[i][1] * M[1][j]);
    put(rows, row + 4 * DC_REACH + k, reach);
    put(rows, row + 4 * DC_DRAIN + k, reach * drain - 2 * H[i][j] * walls[j]);
  }
}

void dc_set_gains(const dc_plan *plan, int32_t slot) {
  site s = site_of(plan, slot);
  int n = plan->op.n;
  lane_rows rows = rows_of(
      plan, plan->op.coefficients,
      plan->op.responses[plan->op.batches[slot / plan->op.lanes].response].coefficients, slot);
  if (s.kind->has_phases) set_phases(s, rows);
  set_sections(s, DC_SCALAR, rows);
  set_sections(s, DC_VECTOR, rows);
  set_scalar_gains(s, rows);
  dc_set_surface_gains(s.kind, s.triangle, rows);
  dc_set_axis_gains(s.kind, s.triangle, whole_drain(s, DC_VECTOR), rows);
  for (int node = 0; s.kind->nodal[DC_VECTOR] && node < 3 * n * n; node++)
    set_matrix_gains(s, node, rows);
  if (s.kind->nodal[DC_VECTOR]) return;
  double reach = -1 / (1 + beta_of(s, DC_VECTOR));
  put(rows, dc_vector_gains(s.kind, n, 0) + DC_DRAIN, reach * whole_drain(s, DC_VECTOR));
  put(rows, dc_vector_gains(s.kind, n, 0) + DC_REACH, reach);
}

static lane_rows block_of(site s, const dc_state *state, int block, int32_t slot) {
  return rows_of(s.plan, state->block[block],
                 dc_batch_rows(&s.plan->op, slot / s.plan->op.lanes, block).first, slot);
}

// What the medium sees of one component at one node; see step/respond.h.
static double vector_seen(site s, const dc_state *state, int32_t slot, int component, int node) {
  int n = s.plan->op.n, k = node / (n * n), a = node / n % n, b = node % n;
  double y = get(block_of(s, state, DC_VECTOR, slot), dc_vector_node(n, component, k, a, b));
  if (!s.kind->in_layer) return y;
  dc_frame f = dc_cell_frame(s.plan->domain, 3 * s.triangle + k, s.plan->basis->dual.x[a],
                             s.plan->basis->dual.x[b]);
  for (int d = 0; d < 2; d++)
    y += f.tangent[component][d] *
         get(block_of(s, state, DC_LAYER, slot), dc_vector_node(n, d, k, a, b));
  return y;
}

// The scalar's first half step is backward Euler's, after which its states are zero. Forward
// Euler's would multiply the data in a good conductor.
void dc_start_response(const dc_plan *plan, const dc_state *state, int32_t slot) {
  site s = site_of(plan, slot);
  int n = plan->op.n, poles = s.kind->poles[DC_VECTOR];
  lane_rows rows = block_of(s, state, DC_RESPONSE, slot), h = block_of(s, state, DC_SCALAR, slot);
  double beta = beta_of(s, DC_SCALAR);
  for (int node = 0; s.kind->lossy[DC_SCALAR] && node < dc_scalar_size(n); node++)
    put(rows, dc_scalar_state(s.kind, n, DC_PAUSED) + node,
        -beta / (beta + dc_scalar_grade(plan->domain, n, s.triangle, node)) * get(h, node));
  for (int k = 0; k < poles; k++) {
    dc_section pole = dc_triangle_section(plan->domain, s.triangle, DC_VECTOR, k, s.dt);
    for (int number = 0; number < dc_vector_size(n); number++) {
      int c = number / (3 * n * n), node = number % (3 * n * n),
          row = dc_vector_node(n, c, node / (n * n), node / n % n, node % n);
      double y = vector_seen(s, state, slot, c, node);
      put(rows, dc_pole_state(s.kind, n, DC_VECTOR, k) + row, pole.start[0] * y);
      if (k < s.kind->resonant[DC_VECTOR])
        put(rows, dc_pole_state(s.kind, n, DC_VECTOR, poles + k) + row, pole.start[1] * y);
    }
  }
}
