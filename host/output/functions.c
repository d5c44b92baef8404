#include "functions.h"

#include <math.h>

enum { MOST_SAMPLES = 30000 }; // of one function, since a call into Python takes a microsecond

typedef struct {
  const dc_mesh *mesh;
  dc_pool *pool;
  dc_function_values values;
  const dc_formula *formula; // that is being sampled
  int64_t samples;
} sampler;

// False unless the formula is a program's function.
static bool begin(sampler *s, const dc_formula *formula) {
  dc_function_values *v = &s->values;
  if (!dc_is_function(formula->function) || s->pool->refused > 0) return false;
  if (!DC_GROW(s->pool, v->sums, v->count) || !DC_GROW(s->pool, v->places, v->count)) return false;
  v->sums[v->count] = (dc_function_sums){0};
  v->places[v->count++] = formula->place;
  s->formula = formula;
  s->samples = 0;
  return true;
}

static void add(sampler *s, const double x[2], double time) {
  dc_function_sums *sums = &s->values.sums[s->values.count - 1];
  const dc_layers *layers = s->mesh->domain.layers;
  double rise = (double)(s->samples * 613 % 997) / 997,
         z = layers ? (1 - rise) * dc_inner_height(layers, 0) + rise * dc_inner_height(layers, 1)
                    : 0,
         value = dc_call(s->formula->function, (double[]){x[0], x[1], z}, time),
         weight = (double)(++s->samples * 7919 % 1009) / 1009 - 0.3;
  if (!isfinite(value)) return;
  sums->weighted += weight * value;
  sums->absolute += fabs(value);
}

static void add_triangle(sampler *s, int32_t triangle) {
  for (int k = 0; k < 3; k++)
    add(s, dc_cell_frame(&s->mesh->domain, 3 * triangle + k, 0.5, 0.5).x, 0);
}

static int32_t stride_for(int32_t count) {
  return 1 + count / (MOST_SAMPLES / 3);
}

static void sample_materials(sampler *s, const dc_problem *problem) {
  const dc_domain *domain = &s->mesh->domain;
  for (int m = -1; m < problem->material_count; m++) {
    const dc_material *material = m < 0 ? &problem->default_material : &problem->materials[m];
    for (int entry = 0; entry < 6; entry++) {
      if (!begin(s, &material->weights[entry / 3].formulas[entry % 3])) continue;
      for (int32_t t = 0; t < domain->inner_count; t += stride_for(domain->inner_count))
        if (domain->layers || (domain->triangles[t].medium &&
                               dc_material_in(problem, &domain->triangles[t]) == material))
          add_triangle(s, t);
    }
  }
}

static void sample_profile(sampler *s, const dc_source *source) {
  if (source->support == DC_AT_POINT) {
    add(s, source->point, 0);
    return;
  }
  for (int32_t t = 0; source->support == DC_ON_PLANE && t < s->mesh->domain.inner_count;
       t += stride_for(s->mesh->domain.inner_count))
    add_triangle(s, t);
  if (source->support == DC_ON_PLANE) return;
  dc_error ignored;
  const dc_group *group = dc_mesh_group(s->mesh, &source->group, (int)source->support, &ignored);
  for (int32_t k = 0; group && k < group->count; k += stride_for(group->count)) {
    if (source->support == DC_IN_REGION) add_triangle(s, group->members[k]);
    for (int along = 1; source->support == DC_ON_CURVE && along <= 3; along++)
      add(s, dc_cell_frame(&s->mesh->domain, group->members[k], along / 3.0, 0).x, 0);
  }
}

// The samples lie closer at first, where the pulse of a long run is.
static void sample_signal(sampler *s, double time, int count) {
  for (int k = 0; k <= count; k++)
    add(s, (double[]){0, 0}, time * pow((double)k / count, 2));
}

dc_function_values dc_sample_functions(const dc_problem *problem, double time, dc_pool *pool) {
  enum { FEWEST_TIMES = 300 };
  int32_t count = problem->mesh.domain.inner_count;
  sampler s = {.mesh = &problem->mesh, .pool = pool};
  sample_materials(&s, problem);
  for (int k = 0; k < DC_MAX_COMPONENTS; k++) {
    if (!begin(&s, &problem->experiment.initial[k])) continue;
    for (int32_t t = 0; t < count; t += stride_for(count))
      add_triangle(&s, t);
  }
  for (const dc_source *source = problem->experiment.sources;
       source < problem->experiment.sources + problem->experiment.source_count; source++) {
    if (begin(&s, &source->profile)) sample_profile(&s, source);
    if (begin(&s, &source->signal))
      sample_signal(&s, time, FEWEST_TIMES + MOST_SAMPLES / problem->experiment.source_count);
  }
  return s.values;
}

const char *dc_changed_function(const dc_function_values *values, const dc_function_sums *stored) {
  for (int64_t k = 0; k < values->count; k++) {
    dc_function_sums now = values->sums[k];
    double gap = fabs(now.weighted - stored[k].weighted) + fabs(now.absolute - stored[k].absolute);
    if (gap > 1e-12 * stored[k].absolute) return values->places[k];
  }
  return NULL;
}
