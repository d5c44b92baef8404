#include "materials.h"

#include "mass.h"
#include "mesh/locate.h"

#include <math.h>
#include <string.h>

// Evaluates one material. It must not move while it is open.
typedef struct {
  const dc_model *model;
  const dc_material *material;
  dc_evaluator entries[2][3];
} sampler;

typedef struct {
  double scalar;
  dc_symmetric vector; // of the method's vector
} weights;

static bool varies(const dc_material *m) {
  return dc_weight_varies(&m->weights[DC_SCALAR]) || dc_weight_varies(&m->weights[DC_VECTOR]);
}

bool dc_is_uniform(const dc_material *m) {
  return !varies(m) && !m->weights[DC_VECTOR].tensor;
}

dc_waves dc_waves_in(const dc_material *m, double frequency) {
  dc_waves w;
  for (int field = 0; field < 2; field++)
    w.weights[field] =
        m->weights[field].base[0] + dc_dispersive_part(&m->weights[field].dispersion, frequency);
  double complex scalar = csqrt(w.weights[DC_SCALAR]), vector = csqrt(w.weights[DC_VECTOR]);
  w.number = 2 * M_PI * frequency * scalar * vector;
  w.impedance = vector / scalar;
  return w;
}

// Null closes it.
static void aim_sampler(sampler *s, const dc_material *material) {
  for (int k = 0; material != s->material && k < 6; k++) {
    if (s->material) dc_evaluator_close(&s->entries[k / 3][k % 3]);
    if (material)
      dc_evaluator_open(&s->entries[k / 3][k % 3], &material->weights[k / 3].formulas[k % 3]);
  }
  s->material = material;
}

static bool entries_at(sampler *s, dc_field field, const double x[2], double w[3],
                       dc_error *error) {
  const dc_weight *weight = &s->material->weights[field];
  const char *place = NULL;
  for (int k = 0; k < 3; k++) {
    w[k] = weight->base[k];
    if (!weight->formulas[k].text) continue;
    place = weight->formulas[k].place;
    if (!dc_evaluate(&s->entries[field][k], x[0], x[1], 0, &w[k], error)) return false;
  }
  if (!weight->tensor) w[2] = w[0];
  if (!place || (w[0] > 1e-60 && w[0] < 1e60 && w[0] * w[2] > w[1] * w[1])) return true;
  if (weight->tensor)
    return dc_refuse(error,
                     "%s: the tensor is not positive definite at (%.6g, %.6g), where it has xx = "
                     "%g, xy = %g and yy = %g: change the formula",
                     place, x[0], x[1], w[0], w[1], w[2]);
  return dc_refuse(error,
                   "%s: the formula gives %g at (%.6g, %.6g), and must be positive and below 1e60 "
                   "everywhere: change it, or use a Drude pole for a metal",
                   place, w[0], x[0], x[1]);
}

static bool weights_at(sampler *s, const double x[2], weights *result, dc_error *error) {
  const dc_weight *given = s->material->weights;
  double w[2][3];
  for (int field = DC_VECTOR; field >= DC_SCALAR; field--) {
    if (!entries_at(s, (dc_field)field, x, w[field], error)) return false;
    if (given[field].form == DC_BY_INDEX) w[field][0] = w[field][2] = w[field][0] * w[field][0];
    if (given[field].form == DC_BY_SPEED)
      w[field][0] = 1 / (w[DC_VECTOR][0] * w[field][0] * w[field][0]);
  }
  const double *v = w[DC_VECTOR];
  bool turned = s->model->physics->turn[0][0] == 0; // by a quarter
  *result = (weights){w[DC_SCALAR][0], turned ? (dc_symmetric){v[2], -v[1], v[0]}
                                              : (dc_symmetric){v[0], v[1], v[2]}};
  return true;
}

static double mean_of(dc_symmetric m) {
  return m.xx == m.yy && m.xy == 0 ? m.xx : sqrt(m.xx * m.yy - m.xy * m.xy);
}

static dc_symmetric divided(dc_symmetric m, double unit) {
  return (dc_symmetric){m.xx / unit, m.xy / unit, m.yy / unit};
}

static bool needs_substance(const dc_material *m) {
  bool needs = m->cut_out || !dc_is_uniform(m);
  for (int field = 0; field < 2; field++)
    needs |=
        m->weights[field].dispersion.conductivity > 0 || m->weights[field].dispersion.pole_count;
  return needs;
}

static bool number_triangles(const dc_model *model, const dc_mesh *mesh, int32_t *given,
                             dc_error *error) {
  for (int m = 1; m <= model->material_count; m++) {
    const dc_material *material = dc_numbered_material(model, m);
    const dc_group *group = dc_mesh_group(mesh, &material->group, 2, error);
    if (!group && material->in_sheets) continue;
    if (!group) return false;
    for (int32_t k = 0; k < group->count; k++) {
      int32_t t = group->members[k];
      if (given[t] && !dc_equal_materials(dc_numbered_material(model, given[t]), material))
        return dc_refuse_overlap(mesh, &dc_numbered_material(model, given[t])->group,
                                 &material->group, t, "materials", error);
      given[t] = m;
    }
  }
  return true;
}

// The typical weights are those at the centroid.
static bool fill_triangles(const dc_model *model, const int32_t *given, const uint16_t *substance,
                           dc_substance *substances, dc_domain *domain, dc_error *error) {
  sampler s = {.model = model};
  weights w = {0};
  bool ok = true;
  for (int32_t k = 0; ok && k < domain->count; k++) {
    dc_triangle *t = &domain->triangles[k];
    const dc_material *material = dc_numbered_material(model, given[k]);
    if (k == 0 || given[k] != given[k - 1] || varies(material)) {
      aim_sampler(&s, material);
      ok = weights_at(&s, dc_triangle_frame(domain, k, 1.0 / 3, 1.0 / 3).x, &w, error);
    }
    t->scalar_weight = w.scalar;
    t->vector_weight = mean_of(w.vector);
    t->substance = substance[given[k]];
    if (!t->substance) continue;
    domain->substances = substances;
    substances[t->substance - 1] = (dc_substance){
        .dispersion = {material->weights[DC_SCALAR].dispersion,
                       material->weights[DC_VECTOR].dispersion},
        .shape = varies(material) ? (dc_symmetric){1, 0, 1} : divided(w.vector, t->vector_weight)};
  }
  aim_sampler(&s, NULL);
  return ok;
}

bool dc_assign_materials(const dc_model *model, dc_pool *pool, dc_mesh *mesh, dc_error *error) {
  dc_pool scratch = {0};
  int32_t *given = DC_NEW(&scratch, int32_t, mesh->domain.count);
  uint16_t *substance = DC_NEW(&scratch, uint16_t, model->material_count + 1);
  dc_substance *substances = DC_NEW(pool, dc_substance, model->material_count + 1);
  bool ok = dc_pool_ok(&scratch, error) && dc_pool_ok(pool, error) &&
            number_triangles(model, mesh, given, error);
  for (int m = 0; ok && m <= model->material_count; m++)
    for (int first = 0; !substance[m] && needs_substance(dc_numbered_material(model, m)); first++)
      if (dc_equal_materials(dc_numbered_material(model, first), dc_numbered_material(model, m)))
        substance[m] = (uint16_t)(first + 1);
  ok = ok && fill_triangles(model, given, substance, substances, &mesh->domain, error);
  dc_pool_free(&scratch);
  return ok;
}

typedef struct {
  sampler sampler;
  const dc_basis *basis;
  dc_domain *domain;
  dc_box box;
  dc_error *error;
} grader;

// A layer has the weights of the nearest point of the mesh's box.
static bool sample_point(grader *g, int32_t cell, double xi, double eta, weights *w) {
  dc_frame f = dc_cell_frame(g->domain, cell, xi, eta);
  for (int d = 0; cell / 3 >= g->domain->inner_count && d < 2; d++)
    f.x[d] = fmax(g->box.low[d], fmin(f.x[d], g->box.high[d]));
  return weights_at(&g->sampler, f.x, w, g->error);
}

// Of four evenly spaced values, whether the first is out of line.
static bool jumps(double a, double b, double c, double d) {
  return fabs(a - b) > 4 * fmax(fabs(b - c), fabs(c - d)) + 1e-9 * fabs(b);
}

// Where a formula jumps along a side, a node on that side takes its own triangle's value.
static bool sample_node(grader *g, int32_t cell, double xi, double eta, weights *result) {
  const double inset = 4e-3;
  weights w[4];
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
    weights w;
    if (!sample_node(g, 3 * triangle + k, x[i], x[j], &w)) return false;
    grading[dc_scalar_node(n, k, i, j)] = w.scalar / t->scalar_weight;
    if (!sample_node(g, 3 * triangle + k, y[i], y[j], &w)) return false;
    dc_symmetric m = divided(w.vector, t->vector_weight);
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
  if (!domain->substances) return true;
  int32_t count = 0;
  for (dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++)
    if (t->substance && varies(dc_material_of(model, t))) t->grading = ++count;
  domain->gradings = DC_NEW(pool, double, (size_t)count *dc_grading_size(basis->n));
  grader g = {{.model = model}, basis, domain, dc_inner_box(domain), error};
  bool ok = dc_pool_ok(pool, error);
  for (int32_t k = 0; ok && k < domain->count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (t->grading) aim_sampler(&g.sampler, dc_material_of(model, t));
    ok = (!t->grading || grade_triangle(&g, k)) &&
         (t->medium != DC_ABSORBING || !t->substance || check_tilt(&g, k));
  }
  aim_sampler(&g.sampler, NULL);
  return ok;
}
