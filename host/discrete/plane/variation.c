#include "variation.h"

#include "axis.h"
#include "plan/added_weight.h"
#include "plan/materials.h"
#include "ports/ends.h"

static const char *obstacle(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  if (dc_has_impedance(t) || dc_has_sheet(t))
    return "an impedance, a good conductor or a thin film";
  return t->grading || dc_is_anisotropic(domain, t) ? "a tensor or a formula" : NULL;
}

static bool make_study(dc_coupler *b, const dc_ports *ports, const dc_port_modes *modes,
                       dc_changes *changes, dc_study *study) {
  dc_tapped_triangles *tapped = DC_NEW(b->kept, dc_tapped_triangles, 1);
  int32_t *slots = DC_NEW(b->kept, int32_t, b->domain->inner_count);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  *tapped = (dc_tapped_triangles){b->problem, changes, .slots = slots};
  if (!dc_find_ends(b, ports, modes, changes, tapped, study)) return false;
  for (int32_t k = 0; k < changes->starts[changes->nudges->count]; k++)
    slots[changes->variations[k].triangle] = 1;
  for (int32_t t = 0; t < b->domain->inner_count; t++)
    if (slots[t]) slots[t] = ++tapped->count;
  study->tap_counts[DC_SCALAR] = (int64_t)tapped->count * dc_tapped_nodes(b->problem);
  study->tap_counts[DC_VECTOR] = 2 * study->tap_counts[DC_SCALAR];
  study->own = tapped;
  return true;
}

static void tap_triangle(dc_coupler *b, int32_t triangle, dc_field field) {
  int n = b->basis->n, nodes = 3 * n * n;
  for (int k = 0; k < (field == DC_SCALAR ? nodes : 2 * nodes); k++) {
    int cell = k % nodes / (n * n), i = k / n % n, j = k % n,
        position = field == DC_SCALAR ? dc_scalar_tap(n, cell, i, j)
                                      : dc_vector_node(n, k / nodes, cell, i, j);
    dc_couple(b, false, field, (dc_coupling){0, position, b->wiring->tap_count++, 1},
              3 * triangle + cell, 0);
  }
}

static void tap(dc_coupler *b, const dc_study *study) {
  const dc_tapped_triangles *tapped = study->own;
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
    for (int32_t t = 0; t < b->domain->inner_count; t++)
      if (tapped->slots[t]) tap_triangle(b, t, field);
}

// For a weight of 1. The scalar's is xx.
static dc_symmetric mass_at(const dc_domain *domain, int32_t triangle, dc_field field, dc_frame f) {
  const double *p = f.tangent[0], *q = f.tangent[1];
  double factor = dc_axis_factor(domain, triangle, field, f.x[1], 0);
  if (field == DC_SCALAR) return (dc_symmetric){factor * f.jacobian, 0, 0};
  factor /= f.jacobian;
  return (dc_symmetric){factor * (q[0] * q[0] + q[1] * q[1]), -factor * (p[0] * q[0] + p[1] * q[1]),
                        factor * (p[0] * p[0] + p[1] * p[1])};
}

// A node's mass for a weight of 1, and its change. Both are 0 on the axis.
typedef struct {
  dc_symmetric mass, change;
} node_mass;

static node_mass weigh_node(const dc_problem *problem, const dc_variation *v, dc_field field,
                            int node) {
  const dc_domain *domain = &problem->mesh.domain;
  const dc_basis *basis = &problem->basis;
  int n = basis->n, cell = node / (n * n), i = node / n % n, j = node % n;
  const double *x = field == DC_SCALAR ? basis->primal.x : basis->dual.x;
  double z = (field == DC_SCALAR ? basis->primal_weight : basis->dual_weight)[i][j];
  dc_frame f = dc_cell_frame(domain, 3 * v->triangle + cell, x[i], x[j]);
  if (dc_is_on_axis(domain, v->triangle, f.x[1])) return (node_mass){0};
  dc_symmetric a = mass_at(domain, v->triangle, field, f),
               b = mass_at(domain, v->triangle, field,
                           dc_displaced(f, v->displacement, cell, x[i], x[j]));
  return (node_mass){{z * a.xx, z * a.xy, z * a.yy},
                     {z * (b.xx - a.xx), z * (b.xy - a.xy), z * (b.yy - a.yy)}};
}

static void add_field(const dc_tapped_triangles *tapped, const dc_variation *v, dc_field field,
                      dc_field_pair fields, double complex *sums) {
  const dc_problem *problem = tapped->problem;
  const dc_domain *domain = &problem->mesh.domain;
  int nodes = dc_tapped_nodes(problem);
  int64_t count = problem->band.count, first = dc_first_tap_of(tapped, v->triangle, field),
          second = field == DC_VECTOR ? nodes * count : 0;
  node_mass masses[3 * DC_MAX_CELL];
  for (int node = 0; node < nodes; node++)
    masses[node] = weigh_node(problem, v, field, node);
  for (int64_t f = 0; f < count; f++) {
    double frequency = problem->band.ascending[f];
    double complex whole = 0, change = 0, weight_change = 0;
    for (int node = 0; node < nodes; node++) {
      const node_mass *m = &masses[node];
      const double complex *a = fields.taps[0] + first + node * count + f,
                           *b = fields.taps[1] + first + node * count + f;
      double complex xx = a[0] * b[0], xy = a[0] * b[second] + a[second] * b[0],
                     yy = a[second] * b[second];
      whole += m->mass.xx * xx + m->mass.xy * xy + m->mass.yy * yy;
      change += m->change.xx * xx + m->change.xy * xy + m->change.yy * yy;
    }
    if (v->materials[0])
      weight_change = dc_waves_in(v->materials[1], frequency).weights[field] -
                      dc_waves_in(v->materials[0], frequency).weights[field];
    double complex weight = dc_weight_of(domain, &domain->triangles[v->triangle], field, frequency);
    sums[f] += (field == DC_SCALAR ? 1 : -1) * (weight * change + weight_change * whole);
  }
}

static void add_overlap(const dc_study *study, int constant, dc_field_pair fields,
                        double complex *sums) {
  const dc_tapped_triangles *tapped = study->own;
  const dc_changes *changes = tapped->changes;
  for (int32_t k = changes->starts[constant]; k < changes->starts[constant + 1]; k++)
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      add_field(tapped, &changes->variations[k], field, fields, sums);
}

const dc_variation_methods dc_plane_variations = {
    .obstacle = obstacle, .study = make_study, .tap = tap, .add_overlap = add_overlap};
