// The media and the PML of the reference back end on prisms.
#include "prism_patches.h"

#include <math.h>
#include <string.h>

static int nodes_of(dc_patch_place p) {
  return p.r->shape.n * p.r->shape.n;
}

// Gives what the conductivity and the poles take in a step, and moves the poles on.
static double drain_of(dc_patch_place p, const dc_plane_weights *w, int row, double y) {
  int size = p.components * nodes_of(p);
  double drain = w->direct * y;
  for (int k = 0; k < w->pole_count; k++) {
    dc_section pole = dc_plane_pole(w, k);
    double *s = block_rows_of(p, DC_RESPONSE, entry_of(p)->poles[p.field]) +
                (6 * k + p.cell % 3) * size + row,
           *Q = s + 3 * size, old = *s;
    *s += pole.input * y - pole.decay * old - pole.restoring * *Q;
    *Q += old + pole.direct * y;
    drain += old;
  }
  return drain;
}

void dc_reference_respond_h(dc_patch_place p, bool closes, double *kick) {
  dc_plane_weights w = weights_of(p);
  int size = p.components * nodes_of(p);
  for (int row = 0; w.lossy && row < size; row++) {
    double *change = block_rows_of(p, DC_RESPONSE, entry_of(p)->poles[DC_SCALAR]) +
                     (6 * w.pole_count + p.cell % 3) * size + row;
    if (closes)
      *change =
          -drain_of(p, &w, row, field_of(p.r, DC_SCALAR)[p.row + row]) / (2 * (w.base.xx + w.beta));
    kick[row] = kick[row] * w.base.xx / (w.base.xx + w.beta) + *change;
  }
}

void dc_reference_stretch_slope(dc_patch_place p, bool first, bool advances, double *slope) {
  const dc_plan *plan = plan_of(p.r);
  double sigma = dc_plane_sigma(plan->domain->layers, p.plane), a = sigma * dc_lossy_step(plan) / 2;
  double fading = dc_pml_fading(plan->domain->layers, dc_lossy_step(plan));
  int size = p.components * nodes_of(p);
  for (int row = 0; sigma > 0 && row < size; row++) {
    double *psi = block_rows_of(p, DC_LAYER, entry_of(p)->vertical_pml) + p.cell % 3 * size + row;
    slope[row] = (slope[row] - (first ? *psi : 0)) / (1 + a);
    if (advances) *psi = (first ? fading : 1) * *psi + fading * 2 * a * slope[row];
  }
}

// The side PML at one node. The stretched field is κ u + past, for each Cartesian component u.
typedef struct {
  int components;
  double a[2]; // σ dt / 2
  double fading;
  double *states[2];
  dc_prism_node node;
} side_pml;

static bool is_absorbing(dc_patch_place p) {
  return p.components && plan_of(p.r)->domain->triangles[p.cell / 3].zone == DC_ABSORBING;
}

static side_pml side_pml_at(dc_patch_place p, int node) {
  const double *sigma = plan_of(p.r)->domain->triangles[p.cell / 3].sigma,
               dt = dc_lossy_step(plan_of(p.r));
  double *first = block_rows_of(p, DC_LAYER, entry_of(p)->side_pml[p.field]) +
                  p.cell % 3 * 2 * nodes_of(p) + node;
  return (side_pml){p.components,
                    {sigma[0] * dt / 2, sigma[1] * dt / 2},
                    dc_pml_fading(plan_of(p.r)->domain->layers, dt),
                    {first, first + nodes_of(p)},
                    node_of(p, node)};
}

static double kappa_of(const side_pml *s, int d) {
  return s->components == 2 ? (1 + s->a[1 - d]) / (1 + s->a[d]) : (1 + s->a[0]) * (1 + s->a[1]);
}

static double past_of(const side_pml *s, int d) {
  return s->components == 2 ? *s->states[d] : (1 + s->a[1]) * *s->states[0] + *s->states[1];
}

static void advance(const side_pml *s, int d, double u, bool first) {
  double a = s->a[d], b = s->a[1 - d], *phi = s->states[d];
  double kept = first ? s->fading : 1;
  if (s->components == 2) {
    *phi =
        kept * (first ? (1 - a) / (1 + a) : 1) * *phi + s->fading * 2 * (b - a) / pow(1 + a, 2) * u;
  } else {
    *s->states[1] = kept * *s->states[1] + s->fading * 2 * b * ((1 + a) * u + (first ? *phi : 0));
    *phi = kept * *phi + s->fading * 2 * a * u;
  }
}

static void cartesian(dc_patch_place p, const dc_prism_node *node, const double *values,
                      double u[2]) {
  const double own[2] = {values[0], values[(p.components - 1) * nodes_of(p)]};
  memcpy(u, own, sizeof own);
  if (p.components == 2) dc_frame_push(&node->frame, own, u);
}

static void covariant(dc_patch_place p, const dc_prism_node *node, const double u[2], double e[2]) {
  for (int c = 0; c < 2; c++)
    e[c] = p.components == 1 ? u[0]
                             : node->frame.tangent[c][0] * u[0] + node->frame.tangent[c][1] * u[1];
}

static void add_product(dc_patch_place p, double scale, dc_symmetric m, const double x[2],
                        double *force) {
  force[0] += scale * (m.xx * x[0] + m.xy * x[1]);
  if (p.components == 2) force[nodes_of(p)] += scale * (m.xy * x[0] + m.yy * x[1]);
}

void dc_reference_respond_e(dc_patch_place p) {
  const dc_plan *plan = plan_of(p.r);
  dc_plane_weights w = weights_of(p);
  for (int k = 0; (w.lossy || is_absorbing(p)) && k < nodes_of(p); k++) {
    dc_prism_node node = node_of(p, k);
    double *force = p.r->force[DC_VECTOR] + p.row + k, y[2], seen[2], lost[2] = {0}, change[2];
    cartesian(p, &node, field_of(p.r, DC_VECTOR) + p.row + k, y);
    for (int d = 0; w.dual && is_absorbing(p) && d < p.components; d++) {
      side_pml s = side_pml_at(p, k);
      double past = past_of(&s, d);
      advance(&s, d, y[d], true);
      y[d] = kappa_of(&s, d) * y[d] + past;
      lost[d] = (past - past_of(&s, d)) / kappa_of(&s, d);
    }
    covariant(p, &node, y, seen);
    covariant(p, &node, lost, change);
    add_product(p, 1 / plan->stepping.dt, dc_step_mass(&w, &node), change, force);
    for (int c = 0; c < 2; c++)
      change[c] = c < p.components ? drain_of(p, &w, c * nodes_of(p) + k, seen[c]) : 0;
    add_product(p, -1 / plan->stepping.dt,
                dc_mass_for(&node, p.components, (dc_symmetric){1, 0, 1}), change, force);
    for (int half_edge = 0; half_edge < 2; half_edge++)
      force[(p.components - 1) * half_edge * nodes_of(p)] -=
          dc_wall_drain(&w, &node, half_edge) * seen[half_edge];
  }
}

// Leaves the operand as it was in `second`.
void dc_reference_stretch_operand(const prism_reference *r, bool first) {
  size_t count = dc_plan_values(plan_of(r), DC_SCALAR);
  memset(r->second, 0, count * sizeof *r->second);
  for (int64_t index = 0; index < patch_count(r); index++) {
    dc_patch_place p = patch_number(r, DC_SCALAR, index);
    for (int k = 0; is_absorbing(p) && k < nodes_of(p); k++) {
      side_pml s = side_pml_at(p, k);
      double u[2], excess[2];
      cartesian(p, &s.node, r->operand + p.row + k, u);
      for (int d = 0; d < p.components; d++)
        u[d] = (1 - kappa_of(&s, d)) * u[d] - (first ? past_of(&s, d) : 0);
      covariant(p, &s.node, u, excess);
      add_product(p, 1, dc_mass_for(&s.node, p.components, (dc_symmetric){1, 0, 1}), excess,
                  r->second + p.row + k);
    }
  }
  dc_solve_prism_mass(r, STRETCHED_MASS, r->second);
  for (size_t k = 0; k < count; k++) {
    double plain = r->operand[k];
    r->operand[k] += r->second[k];
    r->second[k] = plain;
  }
  for (int64_t index = 0; index < patch_count(r); index++) {
    dc_patch_place p = patch_number(r, DC_SCALAR, index);
    for (int k = 0; is_absorbing(p) && k < nodes_of(p); k++) {
      side_pml s = side_pml_at(p, k);
      double u[2];
      cartesian(p, &s.node, r->operand + p.row + k, u);
      for (int d = 0; d < p.components; d++)
        advance(&s, d, u[d], first);
    }
  }
}

// Takes each monomial, made orthogonal to those before it, out of the Cartesian components.
static void keep_rough_part(int degree, int count, const dc_prism_node *nodes, double (*u)[2]) {
  enum { MOST = DC_MAX_PRISM_LINE * (DC_MAX_PRISM_LINE + 1) / 2 };
  double basis[MOST][3 * DC_MAX_PRISM_CELL], size = sqrt(nodes[0].frame.jacobian);
  const double *centre = nodes[count - 1].frame.x;
  for (int total = 0, done = 0; total <= degree; total++)
    for (int power = 0; power <= total; power++, done++) {
      double *own = basis[done], square = 0, moments[2] = {0};
      for (int k = 0; k < count; k++)
        own[k] = pow((nodes[k].frame.x[0] - centre[0]) / size, power) *
                 pow((nodes[k].frame.x[1] - centre[1]) / size, total - power);
      for (int other = 0; other < 2 * done; other++) {
        double dot = 0;
        for (int k = 0; k < count; k++)
          dot += nodes[k].weight * nodes[k].frame.jacobian * own[k] * basis[other % done][k];
        for (int k = 0; k < count; k++)
          own[k] -= dot * basis[other % done][k];
      }
      for (int k = 0; k < count; k++)
        square += nodes[k].weight * nodes[k].frame.jacobian * own[k] * own[k];
      for (int k = 0; k < count; k++) {
        own[k] /= sqrt(square);
        for (int d = 0; d < 2; d++)
          moments[d] += nodes[k].weight * nodes[k].frame.jacobian * own[k] * u[k][d];
      }
      for (int k = 0; k < count; k++)
        for (int d = 0; d < 2; d++)
          u[k][d] -= moments[d] * own[k];
    }
}

static void damp_triangle(dc_patch_place p) {
  const dc_plan *plan = plan_of(p.r);
  const double *sigma = plan->domain->triangles[p.cell / 3].sigma;
  double share = 1 - 1 / (1 + fmax(sigma[0], sigma[1]) * dc_lossy_step(plan)),
         *h = field_of(p.r, DC_SCALAR) + p.row, u[3 * DC_MAX_PRISM_CELL][2];
  dc_prism_node nodes[3 * DC_MAX_PRISM_CELL];
  int size = nodes_of(p), k = 0;
  do {
    nodes[k] = node_of(patch_on(p.r, DC_SCALAR, p.plane, p.cell + k / size), k % size);
    cartesian(p, &nodes[k], h + k / size * 2 * size + k % size, u[k]);
  } while (++k < 3 * size);
  keep_rough_part(plan->basis->degree, 3 * size, nodes, u);
  for (k = 0; k < 3 * size; k++) {
    double rough[2];
    covariant(p, &nodes[k], u[k], rough);
    for (int c = 0; c < 2; c++)
      h[(k / size * 2 + c) * size + k % size] -= share * rough[c];
  }
}

void dc_reference_damp_rough(const prism_reference *r) {
  for (int64_t index = 0; index < patch_count(r); index++) {
    dc_patch_place p = patch_number(r, DC_SCALAR, index);
    if (p.cell % 3 == 0 && p.components == 2 && is_absorbing(p)) damp_triangle(p);
  }
}
