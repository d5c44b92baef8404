#include "grading.h"

#include "mesh/locate.h"
#include "plan/sampler.h"

#include <math.h>
#include <string.h>

typedef struct {
  dc_sampler sampler;
  const dc_basis *basis;
  dc_domain *domain;
  dc_box box;
  dc_error *error;
} grader;

// A layer has the weights of the nearest point of the mesh's box.
static bool sample_point(grader *g, int32_t cell, double xi, double eta, dc_weights *w) {
  dc_frame f = dc_cell_frame(g->domain, cell, xi, eta);
  for (int d = 0; cell / 3 >= g->domain->inner_count && d < 2; d++)
    f.x[d] = fmax(g->box.low[d], fmin(f.x[d], g->box.high[d]));
  return dc_weights_at(&g->sampler, f.x, w, g->error);
}

// Of four evenly spaced values, whether the first is out of line.
static bool jumps(double a, double b, double c, double d) {
  return fabs(a - b) > 4 * fmax(fabs(b - c), fabs(c - d)) + 1e-9 * fabs(b);
}

// Where a formula jumps along a side, a node on that side takes its own triangle's value.
static bool sample_node(grader *g, int32_t cell, double xi, double eta, dc_weights *result) {
  const double inset = 4e-3;
  dc_weights w[4];
  if (xi > 0 && eta > 0) return sample_point(g, cell, xi, eta, result);
  for (int k = 0; k < 4; k++)
    if (!sample_point(g, cell, xi > 0 ? xi : k * inset, eta > 0 ? eta : k * inset, &w[k]))
      return false;
  bool jump = jumps(w[0].scalar, w[1].scalar, w[2].scalar, w[3].scalar) ||
              jumps(w[0].vector.xx, w[1].vector.xx, w[2].vector.xx, w[3].vector.xx) ||
              jumps(w[0].vector.xy, w[1].vector.xy, w[2].vector.xy, w[3].vector.xy) ||
              jumps(w[0].vector.yy, w[1].vector.yy, w[2].vector.yy, w[3].vector.yy);
  *result = w[jump];
  return true;
}

static bool grade_triangle(grader *g, int32_t triangle) {
  const dc_triangle *t = &g->domain->triangles[triangle];
  const double *x = g->basis->primal.x, *y = g->basis->dual.x;
  int n = g->basis->n;
  double *grading = dc_grading_of(g->domain, n, t);
  for (int node = 0; node < 3 * n * n; node++) {
    int k = node / (n * n), i = node / n % n, j = node % n;
    dc_weights w;
    if (!sample_node(g, 3 * triangle + k, x[i], x[j], &w)) return false;
    grading[dc_scalar_node(n, k, i, j)] = w.scalar / t->scalar_weight;
    if (!sample_node(g, 3 * triangle + k, y[i], y[j], &w)) return false;
    dc_symmetric m = dc_divided(w.vector, t->vector_weight);
    memcpy(grading + dc_scalar_size(n) + 4 * node,
           (double[]){w.scalar / t->scalar_weight, m.xx, m.xy, m.yy}, 4 * sizeof(double));
  }
  return true;
}

// Layers make waves grow whose energy runs against their phase, as some do in such a medium.
static bool check_tilt(const grader *g, int32_t triangle) {
  int n = g->basis->n;
  for (int node = 0; node < 3 * n * n; node++) {
    dc_symmetric m =
        dc_vector_grade(g->domain, n, 3 * triangle + node / (n * n), node / n % n, node % n);
    if (fabs(m.xy) > 1e-12 * (m.xx + m.yy))
      return dc_refuse(
          g->error,
          "%s: this tensor is tilted (its xy is not 0) and reaches the absorbing layers, which it "
          "would make unstable: keep it away from the pml sides, or make those 'matched'",
          dc_material_of(g->sampler.model, &g->domain->triangles[triangle])->group.place);
  }
  return true;
}

bool dc_grade_materials(const dc_model *model, const dc_basis *basis, dc_pool *pool,
                        dc_domain *domain, dc_error *error) {
  if (!domain->media) return true;
  int32_t count = 0;
  for (dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++)
    if (t->medium && dc_varies(dc_material_of(model, t))) t->grading = ++count;
  domain->gradings = DC_NEW(pool, double, (size_t)count *dc_grading_size(basis->n));
  grader g = {{.model = model}, basis, domain, dc_inner_box(domain), error};
  bool ok = dc_pool_ok(pool, error);
  for (int32_t k = 0; ok && k < domain->count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (t->grading) dc_aim_sampler(&g.sampler, dc_material_of(model, t));
    ok = (!t->grading || grade_triangle(&g, k)) &&
         (t->zone != DC_ABSORBING || !t->medium || check_tilt(&g, k));
  }
  dc_aim_sampler(&g.sampler, NULL);
  return ok;
}
