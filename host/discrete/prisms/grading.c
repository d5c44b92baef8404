#include "grading.h"

#include "plan/materials.h"
#include "plan/sampler.h"
#include "prisms/masses.h"

static bool stack_varies(const dc_layers *layers, int stack) {
  for (int layer = 0; layer < layers->count; layer++)
    if (dc_filling_of(layers, stack, layer)->varies) return true;
  return false;
}

// A layer is sampled just within itself, so that a formula may jump between two. The normal h takes
// the mean of the inverses.
static bool add_layer(dc_sampler *s, const dc_plane_weights *w, int32_t triangle, int plane,
                      int layer, double *sums, dc_error *error) {
  const dc_layers *layers = w->domain->layers;
  const dc_filling *f = dc_filling_of(layers, w->triangle->stack, layer);
  const double *z = layers->heights + layer, own = dc_plane_height(layers, plane);
  double share = dc_weight_in_layer(layers, plane, layer) / dc_plane_weight(layers, plane),
         typical = f->weights[w->field];
  int n = w->basis->n;
  if (!f->varies) return true;
  dc_aim_sampler(s, dc_numbered_material(s->model, f->material));
  s->z = own + 1e-9 * (z[0] + z[1] - 2 * own);
  for (int k = 0; k < 3 * n * n; k++) {
    dc_weights at;
    dc_prism_node node =
        dc_node_at(w->domain, w->basis, w->dual, 3 * triangle + k / (n * n), k / n % n, k % n);
    if (!dc_weights_at(s, node.frame.x, &at, error)) return false;
    sums[k] +=
        share * (w->field == DC_VECTOR ? at.vector.xx - typical : 1 / at.scalar - 1 / typical);
  }
  return true;
}

static bool grade_plane(dc_sampler *s, const dc_plane_weights *w, int32_t triangle, int plane,
                        double *grades, dc_error *error) {
  int beside[2];
  dc_layers_at(w->domain->layers, plane, beside);
  for (int layer = beside[0]; layer <= beside[1]; layer++)
    if (!add_layer(s, w, triangle, plane, layer, grades, error)) return false;
  for (int k = 0; k < 3 * w->basis->n * w->basis->n; k++)
    grades[k] =
        w->field == DC_VECTOR ? 1 + grades[k] / w->base.xx : 1 / (1 + grades[k] * w->base.xx);
  return true;
}

bool dc_grade_columns(const dc_model *model, const dc_basis *basis, dc_pool *pool,
                      dc_domain *domain, dc_error *error) {
  int planes = dc_plane_count(dc_shape_of(domain->layers, basis->n));
  int32_t count = 0;
  for (dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++)
    t->grading = stack_varies(domain->layers, t->stack) ? ++count : 0;
  domain->gradings =
      count ? DC_NEW(pool, double, (size_t)count *dc_grade_place(basis->n, planes, DC_SCALAR))
            : NULL;
  dc_sampler sampler = {.model = model};
  bool ok = dc_pool_ok(pool, error);
  for (int32_t triangle = 0; ok && triangle < domain->count; triangle++) {
    double *grades = dc_column_grades(domain, basis->n, &domain->triangles[triangle]);
    for (int k = 0; ok && grades && k < 2 * planes; k++) {
      dc_plane_weights w = dc_weights_on(domain, basis, triangle, (dc_field)(k % 2), k / 2, 0);
      ok = !w.components || grade_plane(&sampler, &w, triangle, k / 2,
                                        grades + dc_grade_place(basis->n, k / 2, w.field), error);
    }
  }
  dc_aim_sampler(&sampler, NULL);
  return ok;
}
