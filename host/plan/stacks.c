#include "stacks.h"

#include "materials.h"
#include "mesh/locate.h"
#include "sampler.h"
#include "trim.h"

#include "case/resolve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STACKS = UINT16_MAX / 2 }; // since the PML may double them

typedef struct {
  const dc_model *model;
  const dc_layering *layering;
  dc_mesh *mesh;
  dc_layers *layers;
  int group_count; // the curves, and then the user's regions
  dc_group *groups;
  dc_pool *pool;
  dc_error *error;
} stacker;

// The stable step can spare a hundredth of a base that is the same everywhere.
static bool trim_filling(const stacker *s, const dc_material *material, dc_filling *f) {
  for (dc_field field = DC_SCALAR; s->model->band.place && field <= DC_VECTOR; field++) {
    dc_stepped_weight w = {f->weights[field], &f->dispersion[field], field == DC_SCALAR, false};
    if (dc_filling_is_lossy(f, field) &&
        !dc_find_trim(w, dc_asked_range(s->model), dc_is_uniform(material) ? 0.01 * w.base : 0,
                      &f->dispersion[field].trim, s->error))
      return false;
  }
  return true;
}

static bool check_material(const dc_material *m, dc_error *error) {
  const dc_weight *h = &m->weights[DC_SCALAR], *e = &m->weights[DC_VECTOR];
  if (e->tensor && e->axial == 0)
    return dc_refuse(error, "%s: in 3D a tensor needs its 'zz' too: add it", m->group.place);
  if (e->tensor && dc_weight_varies(e))
    return dc_refuse(error,
                     "%s: in 3D a tensor's entries cannot be formulas of the place: give numbers",
                     m->group.place);
  bool h_varies = dc_weight_varies(h) || (h->form == DC_BY_SPEED && dc_weight_varies(e));
  return !h_varies || (h->dispersion.conductivity == 0 && h->dispersion.pole_count == 0) ||
         dc_refuse(
             error,
             "%s: in 3D, a mu or a compressibility that has losses cannot be a formula of the "
             "place: give a number",
             m->group.place);
}

// Where the weights vary, the typical ones are those at `x`.
static bool weigh_filling(const stacker *s, const double x[3], dc_filling *f) {
  const dc_material *material = dc_numbered_material(s->model, f->material);
  dc_sampler sampler = {.model = s->model, .z = x[2]};
  dc_weights w;
  if (!check_material(material, s->error)) return false;
  dc_aim_sampler(&sampler, material);
  bool ok = dc_weights_at(&sampler, x, &w, s->error);
  dc_aim_sampler(&sampler, NULL);
  if (!ok) return false;
  bool tensor = material->weights[DC_VECTOR].tensor;
  f->weights[DC_SCALAR] = w.scalar;
  f->weights[DC_VECTOR] =
      tensor ? fmax(fmax(w.vector.xx, w.vector.yy), material->weights[DC_VECTOR].axial)
             : w.vector.xx;
  f->shape = dc_divided(w.vector, f->weights[DC_VECTOR]);
  f->axial = tensor ? material->weights[DC_VECTOR].axial / f->weights[DC_VECTOR] : 1;
  f->varies = dc_varies(material);
  for (int field = 0; field < 2; field++)
    f->dispersion[field] = material->weights[field].dispersion;
  return trim_filling(s, material, f);
}

// Gives its index, or -1 on failure. Its weights come later.
static int find_filling(const stacker *s, dc_filling wanted) {
  dc_layers *layers = s->layers;
  for (int k = 0; k < layers->filling_count; k++) {
    const dc_filling *f = &layers->fillings[k];
    if (f->group == wanted.group && f->material == wanted.material &&
        f->is_block == wanted.is_block && f->thickness == wanted.thickness)
      return k;
  }
  if (!DC_GROW(s->pool, layers->fillings, layers->filling_count)) return -1;
  layers->fillings[layers->filling_count] = wanted;
  return layers->filling_count++;
}

static int group_number(stacker *s, const char *name) {
  int number = 0;
  for (int k = 0; k < s->group_count; k++) {
    if (s->groups[k].dimension == 2 && dc_same_name(s->groups[k].name, name))
      return s->groups[k].number;
    if (s->groups[k].number > number) number = s->groups[k].number;
  }
  s->groups[s->group_count++] = (dc_group){.name = name, .dimension = 2, .number = number + 1};
  return number + 1;
}

static bool is_pinned(const dc_model *model, const dc_name *hole) {
  int named =
      dc_find_name(hole->name, model->boundaries, model->boundary_count, sizeof *model->boundaries);
  return named < 0 || model->boundaries[named].kind == DC_PINNED_WALL;
}

static bool paint(stacker *s, int index, uint16_t *stack, uint16_t *sheets) {
  const dc_shape *shape = &s->model->geometry.shapes[index];
  const int *span = s->layering->spans[index];
  if (shape->is_hole && !is_pinned(s->model, &shape->group))
    return dc_refuse(
        s->error,
        "%s: a hole that does not take the whole height is a block, whose wall is '%s': "
        "write that under 'boundaries', or let the hole take the whole height",
        shape->group.place, s->model->physics->boundaries[1]);
  int filling = find_filling(
      s, shape->is_hole
             ? (dc_filling){.is_block = true}
             : (dc_filling){.group = group_number(s, shape->group.name),
                            .material = dc_material_number(s->model, &shape->group),
                            .thickness = span[0] == span[1] ? shape->z[1] - shape->z[0] : 0});
  if (filling < 0) return dc_pool_ok(s->pool, s->error);
  if (span[0] == span[1]) sheets[span[0]] = (uint16_t)(filling + 1);
  for (int layer = span[0]; layer < span[1]; layer++) {
    stack[layer] = (uint16_t)filling;
    if (layer > span[0]) sheets[layer] = 0;
  }
  return true;
}

// A region's name lists the shapes that show in it, from the first to the last.
static bool stack_region(stacker *s, const dc_group *region) {
  dc_layers *layers = s->layers;
  int index = layers->stack_count++;
  const char *next = region->name;
  for (char *end; *next; next = end) {
    long shape = strtol(next, &end, 10);
    if (end == next) break;
    if (!paint(s, (int)shape, layers->stacks + index * layers->count,
               layers->sheets + index * (layers->count + 1)))
      return false;
  }
  for (int32_t k = 0; k < region->count; k++)
    s->mesh->domain.triangles[region->members[k]].stack = (uint16_t)index;
  return true;
}

static bool stack_has(const dc_layers *layers, int stack, int group) {
  for (int k = 0; k <= layers->count; k++) {
    int sheet = layers->sheets[stack * (layers->count + 1) + k];
    if (sheet && layers->fillings[sheet - 1].group == group) return true;
    if (k < layers->count && dc_filling_of(layers, stack, k)->group == group) return true;
  }
  return false;
}

static bool gather_members(const stacker *s, dc_group *group) {
  const dc_domain *domain = &s->mesh->domain;
  bool has = false;
  for (int32_t t = 0; t < domain->count; t++) {
    if (t == 0 || domain->triangles[t].stack != domain->triangles[t - 1].stack)
      has = stack_has(s->layers, domain->triangles[t].stack, group->number);
    if (!has) continue;
    if (!DC_GROW(s->pool, group->members, group->count)) return dc_pool_ok(s->pool, s->error);
    group->members[group->count++] = t;
  }
  return true;
}

static bool stack_shapes(stacker *s) {
  dc_mesh *mesh = s->mesh;
  s->groups = DC_NEW(s->pool, dc_group, mesh->group_count + s->model->geometry.shape_count + 1);
  if (!dc_pool_ok(s->pool, s->error)) return false;
  for (int k = 0; k < mesh->group_count; k++)
    if (mesh->groups[k].dimension == 1) s->groups[s->group_count++] = mesh->groups[k];
  int curves = s->group_count;
  if (find_filling(s, (dc_filling){.group = group_number(s, "default")}) < 0)
    return dc_pool_ok(s->pool, s->error);
  for (int k = 0; k < mesh->group_count; k++)
    if (mesh->groups[k].dimension == 2 && !stack_region(s, &mesh->groups[k])) return false;
  mesh->groups = s->groups;
  mesh->group_count = curves;
  for (int k = curves; k < s->group_count; k++) {
    if (!gather_members(s, &s->groups[k])) return false;
    if (s->groups[k].count) mesh->groups[mesh->group_count++] = s->groups[k];
  }
  for (int k = 0; k < s->model->material_count; k++)
    if (!dc_mesh_group(mesh, &s->model->materials[k].group, 2, s->error)) return false;
  return true;
}

// Each triangle has its material over the whole height.
static bool extrude(const stacker *s) {
  dc_domain *domain = &s->mesh->domain;
  dc_layers *layers = s->layers;
  int32_t *numbers = DC_NEW(s->pool, int32_t, domain->count);
  if (!dc_pool_ok(s->pool, s->error) || !dc_number_triangles(s->model, s->mesh, numbers, s->error))
    return false;
  for (int32_t t = 0; t < domain->count; t++) {
    int filling = find_filling(s, (dc_filling){.material = numbers[t]});
    if (filling < 0) return dc_pool_ok(s->pool, s->error);
    domain->triangles[t].stack = (uint16_t)filling;
  }
  layers->stack_count = layers->filling_count;
  for (int k = 0; k < layers->stack_count * layers->count; k++)
    layers->stacks[k] = (uint16_t)(k / layers->count);
  return true;
}

// A triangle's own weights are those of its slowest prism, which is what sizes go by.
static bool weigh_column(const stacker *s, int32_t triangle) {
  dc_layers *layers = s->layers;
  dc_triangle *t = &s->mesh->domain.triangles[triangle];
  dc_frame centre = dc_triangle_frame(&s->mesh->domain, triangle, 1.0 / 3, 1.0 / 3);
  const dc_filling *slowest = NULL;
  for (int k = 0; k <= 2 * layers->count; k++) {
    int index = k % 2 ? layers->stacks[t->stack * layers->count + k / 2]
                      : layers->sheets[t->stack * (layers->count + 1) + k / 2] - 1;
    if (index < 0) continue;
    dc_filling *f = &layers->fillings[index];
    const double x[3] = {centre.x[0], centre.x[1],
                         (layers->heights[k / 2] + layers->heights[(k + 1) / 2]) / 2};
    if (f->is_block) *f = (dc_filling){{1, 1}, {1, 0, 1}, 1, .is_block = true};
    if (f->weights[0] == 0 && !weigh_filling(s, x, f)) return false;
    if (k % 2 && !f->is_block &&
        (!slowest || f->weights[0] * f->weights[1] > slowest->weights[0] * slowest->weights[1]))
      slowest = f;
  }
  t->scalar_weight = slowest ? slowest->weights[DC_SCALAR] : 1e-30;
  t->vector_weight = slowest ? slowest->weights[DC_VECTOR] : 1;
  return true;
}

// The normal h would need the mean of the inverses, which is no sum of poles.
static bool check_magnetic_losses(const stacker *s) {
  const dc_layers *layers = s->layers;
  for (int k = 0; !layers->acoustic && k < layers->stack_count * layers->count; k++) {
    if (k % layers->count == 0) continue;
    const dc_filling *sides[2] = {&layers->fillings[layers->stacks[k - 1]],
                                  &layers->fillings[layers->stacks[k]]};
    for (int side = 0; side < 2; side++)
      if (dc_filling_is_lossy(sides[side], DC_SCALAR) && !sides[1 - side]->is_block &&
          sides[1 - side]->material != sides[side]->material)
        return dc_refuse(
            s->error,
            "%s: in 3D a mu with losses or poles cannot end at a height inside the box: "
            "let this material take the whole height, or give it a constant mu",
            dc_numbered_material(s->model, sides[side]->material)->group.place);
  }
  return true;
}

bool dc_stack_triangles(const dc_model *model, const dc_layering *layering, dc_pool *pool,
                        dc_mesh *mesh, dc_layers **result, dc_error *error) {
  dc_layers *layers = *result = DC_NEW(pool, dc_layers, 1);
  int most = mesh->group_count + model->material_count + 1;
  if (!dc_pool_ok(pool, error)) return false;
  if (most > MOST_STACKS)
    return dc_refuse(error, "%s: the shapes make more than %d different columns: use fewer heights",
                     model->z.place, MOST_STACKS);
  *layers = (dc_layers){.acoustic = model->physics->kind == DC_ACOUSTIC,
                        .count = layering->count,
                        .degree = model->z.degree,
                        .inner = {0, layering->count},
                        .heights = layering->heights,
                        .ends = {model->z.ends[0], model->z.ends[1]},
                        .stacks = DC_NEW(pool, uint16_t, most * layering->count),
                        .sheets = DC_NEW(pool, uint16_t, most * (layering->count + 1))};
  stacker s = {model, layering, mesh, layers, .pool = pool, .error = error};
  mesh->domain.layers = layers;
  if (!dc_pool_ok(pool, error) || !(model->geometry.place ? stack_shapes(&s) : extrude(&s)))
    return false;
  for (int32_t t = 0; t < mesh->domain.count; t++)
    if (!weigh_column(&s, t)) return false;
  return check_magnetic_losses(&s);
}
