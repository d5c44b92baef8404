#include "variation.h"

#include "axis.h"
#include "plan/added_weight.h"
#include "plan/materials.h"
#include "ports/end_modes.h"
#include "ports/ends.h"

#include <string.h>

static const char *obstacle(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  if (dc_has_impedance(t) || dc_has_sheet(t))
    return "an impedance, a good conductor or a thin film";
  return t->grading || dc_is_anisotropic(domain, t) ? "a tensor or a formula" : NULL;
}

// Each micro-cell has all its nodes, so those that two share are tapped twice.
static void tap(dc_coupler *b, int32_t triangle) {
  int n = b->basis->n, nodes = 3 * n * n;
  for (int k = 0; k < 3 * nodes; k++) {
    int cell = k % nodes / (n * n), i = k / n % n, j = k % n,
        position =
            k < nodes ? dc_scalar_tap(n, cell, i, j) : dc_vector_node(n, k / nodes - 1, cell, i, j);
    dc_couple(b, false, k < nodes ? DC_SCALAR : DC_VECTOR,
              (dc_coupling){0, position, b->wiring->tap_count++, 1}, 3 * triangle + cell, 0);
  }
}

static int tap_count(const dc_problem *problem, dc_field field) {
  return (field == DC_SCALAR ? 3 : 6) * problem->basis.n * problem->basis.n;
}

// For a weight of 1. The scalar's is xx.
static dc_symmetric mass_at(const dc_domain *domain, int32_t triangle, dc_field field, dc_frame f) {
  const double *p = f.tangent[0], *q = f.tangent[1];
  double jacobian = p[0] * q[1] - p[1] * q[0],
         factor = dc_axis_factor(domain, triangle, field, f.x[1], 0);
  if (field == DC_SCALAR) return (dc_symmetric){factor * jacobian, 0, 0};
  factor /= jacobian;
  return (dc_symmetric){factor * (q[0] * q[0] + q[1] * q[1]), -factor * (p[0] * q[0] + p[1] * q[1]),
                        factor * (p[0] * p[0] + p[1] * p[1])};
}

// The displacement is linear in its numbers, as a map is.
static dc_frame displaced(dc_frame f, const dc_displacement *d, int cell, double xi, double eta) {
  if (!d) return f;
  dc_triangle t = {0};
  dc_bend bend = d->bend;
  memcpy(t.corner, d->corner, sizeof t.corner);
  dc_frame w = dc_cell_frame(&(dc_domain){.triangles = &t, .bends = &bend}, cell, xi, eta);
  for (int k = 0; k < 2; k++) {
    f.x[k] += w.x[k];
    f.tangent[0][k] += w.tangent[0][k];
    f.tangent[1][k] += w.tangent[1][k];
  }
  return f;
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
                           displaced(f, v->displacement, cell, x[i], x[j]));
  return (node_mass){{z * a.xx, z * a.xy, z * a.yy},
                     {z * (b.xx - a.xx), z * (b.xy - a.xy), z * (b.yy - a.yy)}};
}

static void add_field(const dc_problem *problem, const dc_variation *v, dc_field field,
                      dc_field_pair fields, double complex *sums) {
  const dc_domain *domain = &problem->mesh.domain;
  int nodes = tap_count(problem, DC_SCALAR);
  int64_t count = problem->band.count, second = field == DC_VECTOR ? nodes * count : 0;
  node_mass masses[3 * DC_MAX_CELL];
  for (int node = 0; node < nodes; node++)
    masses[node] = weigh_node(problem, v, field, node);
  for (int64_t f = 0; f < count; f++) {
    double frequency = problem->band.ascending[f];
    double complex whole = 0, change = 0, weight_change = 0;
    for (int node = 0; node < nodes; node++) {
      const node_mass *m = &masses[node];
      const double complex *a = fields.taps[0] + second + node * count + f,
                           *b = fields.taps[1] + second + node * count + f;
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

static void add_overlap(const dc_problem *problem, const dc_variation *v, dc_field_pair fields,
                        double complex *sums) {
  add_field(problem, v, DC_SCALAR, fields, sums);
  add_field(problem, v, DC_VECTOR, fields, sums);
}

const dc_variation_methods dc_plane_variations = {.obstacle = obstacle,
                                                  .tap = tap,
                                                  .tap_count = tap_count,
                                                  .add_overlap = add_overlap,
                                                  .find_ends = dc_find_ends,
                                                  .add_end_terms = dc_add_end_terms,
                                                  .change_of_number = dc_change_of_number};
