#include "materials.h"

#include "mass.h"
#include "mesh/locate.h"
#include "sampler.h"

#include <math.h>
#include <string.h>

bool dc_is_uniform(const dc_material *m) {
  return !dc_varies(m) && !m->weights[DC_VECTOR].tensor;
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
static double mean_of(dc_symmetric m) {
  return m.xx == m.yy && m.xy == 0 ? m.xx : sqrt(m.xx * m.yy - m.xy * m.xy);
}

static bool needs_medium(const dc_material *m) {
  bool needs = m->cut_out || !dc_is_uniform(m);
  for (int field = 0; field < 2; field++)
    needs |=
        m->weights[field].dispersion.conductivity > 0 || m->weights[field].dispersion.pole_count;
  return needs;
}

bool dc_number_triangles(const dc_model *model, const dc_mesh *mesh, int32_t *given,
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
static bool fill_triangles(const dc_model *model, const int32_t *given, const uint16_t *medium,
                           dc_medium *media, dc_domain *domain, dc_error *error) {
  dc_sampler s = {.model = model};
  dc_weights w = {0};
  bool ok = true;
  for (int32_t k = 0; ok && k < domain->count; k++) {
    dc_triangle *t = &domain->triangles[k];
    const dc_material *material = dc_numbered_material(model, given[k]);
    if (k == 0 || given[k] != given[k - 1] || dc_varies(material)) {
      dc_aim_sampler(&s, material);
      ok = dc_weights_at(&s, dc_triangle_frame(domain, k, 1.0 / 3, 1.0 / 3).x, &w, error);
    }
    t->scalar_weight = w.scalar;
    t->vector_weight = mean_of(w.vector);
    t->medium = medium[given[k]];
    if (!t->medium) continue;
    domain->media = media;
    media[t->medium - 1] =
        (dc_medium){.dispersion = {material->weights[DC_SCALAR].dispersion,
                                   material->weights[DC_VECTOR].dispersion},
                    .shape = dc_varies(material) ? (dc_symmetric){1, 0, 1}
                                                 : dc_divided(w.vector, t->vector_weight)};
  }
  dc_aim_sampler(&s, NULL);
  return ok;
}

bool dc_assign_materials(const dc_model *model, dc_pool *pool, dc_mesh *mesh, dc_error *error) {
  dc_pool scratch = {0};
  int32_t *given = DC_NEW(&scratch, int32_t, mesh->domain.count);
  uint16_t *medium = DC_NEW(&scratch, uint16_t, model->material_count + 1);
  dc_medium *media = DC_NEW(pool, dc_medium, model->material_count + 1);
  bool ok = dc_pool_ok(&scratch, error) && dc_pool_ok(pool, error) &&
            dc_number_triangles(model, mesh, given, error);
  for (int m = 0; ok && m <= model->material_count; m++)
    for (int first = 0; !medium[m] && needs_medium(dc_numbered_material(model, m)); first++)
      if (dc_equal_materials(dc_numbered_material(model, first), dc_numbered_material(model, m)))
        medium[m] = (uint16_t)(first + 1);
  ok = ok && fill_triangles(model, given, medium, media, &mesh->domain, error);
  dc_pool_free(&scratch);
  return ok;
}

int dc_material_number(const dc_model *model, const dc_name *group) {
  return 1 + dc_find_name(group->name, model->materials, model->material_count,
                          sizeof *model->materials);
}
