#include "scene.h"

#include <math.h>
#include <string.h>

enum { POINTS_ON_A_SIDE = 4 };

// The backing behind the layers is left out.
static dc_box shown_box(const dc_domain *domain) {
  dc_box box = dc_inner_box(domain), layers = box;
  for (int32_t k = 3 * domain->inner_count; k < 3 * domain->count; k++)
    for (int d = 0; d < 2; d++) {
      const dc_triangle *t = &domain->triangles[k / 3];
      if (t->sigma[d] == 0) continue;
      layers.low[d] = fmin(layers.low[d], t->corner[k % 3][d]);
      layers.high[d] = fmax(layers.high[d], t->corner[k % 3][d]);
    }
  return layers;
}

static void find_materials(const dc_scene *s) {
  const dc_problem *problem = s->problem;
  const dc_domain *domain = &s->problem->mesh.domain;
  dc_error ignored;
  for (int m = 0; m < problem->material_count; m++) {
    const dc_group *group =
        dc_mesh_group(&s->problem->mesh, &problem->materials[m].group, 2, &ignored);
    for (int32_t k = 0; k < group->count; k++)
      s->material[group->members[k]] = (int16_t)(m + 1);
  }
  for (int32_t side = 3 * domain->inner_count; side < 3 * domain->count;
       side++) { // a layer continues a triangle before it
    int32_t other = domain->triangles[side / 3].across[side % 3];
    if (other >= 0 && other < side &&
        dc_same_material(&domain->triangles[side / 3], &domain->triangles[other / 3]))
      s->material[side / 3] = s->material[other / 3];
  }
}

// From above, a column shows the filling that is in the fewest stacks, and of those the highest.
static bool find_materials_from_above(const dc_scene *s, dc_error *error) {
  const dc_domain *domain = &s->problem->mesh.domain;
  const dc_layers *layers = domain->layers;
  int *counts = DC_NEW(s->pool, int, layers->filling_count),
      *last = DC_NEW(s->pool, int, layers->filling_count);
  if (!dc_pool_ok(s->pool, error)) return false;
  for (int k = 0; k < layers->stack_count * layers->count; k++) {
    counts[layers->stacks[k]] += last[layers->stacks[k]] != 1 + k / layers->count;
    last[layers->stacks[k]] = 1 + k / layers->count;
  }
  for (int32_t t = 0; t < domain->count; t++) {
    const uint16_t *stack = layers->stacks + domain->triangles[t].stack * layers->count;
    int shown = stack[0];
    for (int k = 1; k < layers->count; k++)
      if (counts[stack[k]] <= counts[shown]) shown = stack[k];
    s->material[t] =
        (int16_t)(layers->fillings[shown].is_block ? DC_BLOCK : layers->fillings[shown].material);
  }
  return true;
}

void dc_mark_stroke(dc_scene *s, const double from[2], const double to[2], dc_mark_kind kind,
                    const char *name) {
  if (DC_GROW(s->pool, s->marks, s->mark_count))
    s->marks[s->mark_count++] = (dc_stroke){{{from[0], from[1]}, {to[0], to[1]}}, kind, name};
}

void dc_mark_group(dc_scene *s, const dc_name *group_name, int dimension, dc_mark_kind kind,
                   const char *name) {
  const dc_domain *domain = &s->problem->mesh.domain;
  dc_error ignored;
  const dc_group *group = dc_mesh_group(&s->problem->mesh, group_name, dimension, &ignored);
  for (int32_t k = 0; k < group->count; k++) {
    int32_t side = dimension == 1 ? group->members[k] : 3 * group->members[k];
    const dc_triangle *t = &domain->triangles[side / 3];
    dc_frame middle = dc_cell_frame(domain, side, 1, dimension == 1 ? 0 : 1);
    dc_mark_stroke(s, dimension == 1 ? t->corner[side % 3] : middle.x, middle.x, kind,
                   k == 0 ? name : NULL);
    if (dimension == 1) dc_mark_stroke(s, middle.x, t->corner[dc_next(side % 3)], kind, NULL);
  }
}

bool dc_scene_begin(const dc_problem *problem, dc_pool *pool, dc_scene *scene, dc_error *error) {
  const dc_domain *domain = &problem->mesh.domain;
  *scene = (dc_scene){.problem = problem,
                      .pool = pool,
                      .box = shown_box(domain),
                      .material = DC_NEW(pool, int16_t, domain->count)};
  if (!dc_pool_ok(pool, error)) return false;
  if (domain->layers) return find_materials_from_above(scene, error);
  find_materials(scene);
  return true;
}

static void add_triangles(const dc_scene *s, dc_tree *t) {
  const dc_domain *domain = &s->problem->mesh.domain;
  const size_t shape[] = {(size_t)domain->count, 3 * (size_t)POINTS_ON_A_SIDE, 2};
  double *outlines = DC_NEW(&t->pool, double, shape[0] * shape[1] * shape[2]);
  double *materials = DC_NEW(&t->pool, double, domain->count);
  if (!outlines || !materials) return;
  dc_add_array(t, &t->root, "outlines", outlines, 3, shape);
  dc_add_numbers(t, &t->root, "material", materials, domain->count);
  dc_add_integer(t, &t->root, "first_in_pml", domain->inner_count);
  for (int32_t triangle = 0; triangle < domain->count; triangle++) {
    materials[triangle] = s->material[triangle];
    for (int k = 0; k < 3 * POINTS_ON_A_SIDE; k++, outlines += 2) {
      int side = k / POINTS_ON_A_SIDE;
      double lambda[3] = {0};
      lambda[dc_next(side)] = (double)(k % POINTS_ON_A_SIDE) / POINTS_ON_A_SIDE;
      lambda[side] = 1 - lambda[dc_next(side)];
      dc_frame frame = dc_triangle_frame(domain, triangle, lambda[1], lambda[2]);
      memcpy(outlines, frame.x, sizeof frame.x);
    }
  }
}

void dc_report_scene(const dc_scene *s, dc_tree *t) {
  const dc_problem *problem = s->problem;
  dc_add_two_points(t, &t->root, "box", s->box.low, s->box.high);
  add_triangles(s, t);
  dc_value *names = dc_add_list(t, &t->root, "materials");
  dc_add_text(t, names, NULL, "default");
  for (int k = 0; k < problem->material_count; k++)
    dc_add_text(t, names, NULL, problem->materials[k].group.name);
  dc_value *marks = dc_add_list(t, &t->root, "marks");
  for (size_t k = 0; k < s->mark_count; k++) {
    const dc_stroke *mark = &s->marks[k];
    dc_value *row = dc_add_map(t, marks, NULL);
    dc_add_two_points(t, row, "ends", mark->ends[0], mark->ends[1]);
    dc_add_text(t, row, "kind", mark->kind == DC_SOURCE_MARK ? "source" : "monitor");
    if (mark->name) dc_add_text(t, row, "name", mark->name);
  }
}
