#include "symmetry.h"

#include "images.h"
#include "materials.h"
#include "mesh/locate.h"
#include "mesh/segments.h"
#include "prisms/layers.h"
#include "sampler.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static dc_mirrors mirrors_within(const dc_model *model, const double low[2], const double high[2]) {
  dc_mirrors m = {.place = model->symmetry.place};
  for (int axis = 0; axis < 2; axis++) {
    m.walls[axis] = model->symmetry.walls[axis];
    m.at[axis] = (low[axis] + high[axis]) / 2;
  }
  m.walls[2] = model->symmetry.walls[2];
  m.at[2] = (model->z.range[0] + model->z.range[1]) / 2;
  return m;
}

dc_mirrors dc_mirrors_of(const dc_model *model, const dc_domain *domain) {
  dc_box box = dc_inner_box(domain);
  return mirrors_within(model, box.low, box.high);
}

static dc_mirrors mirrors_of_drawing(const dc_model *model) {
  return mirrors_within(model, model->geometry.corners[0], model->geometry.corners[2]);
}

static void reflect_point(const dc_mirrors *m, int image, double *x) {
  for (int axis = 0; axis < 2; axis++)
    if (image & dc_mirror_bit(m, axis)) x[axis] = 2 * m->at[axis] - x[axis];
}

static void draw_lines(const dc_mirrors *m, dc_geometry_case *g, dc_pool *pool) {
  const dc_geometry_case given = *g;
  g->lines = NULL;
  g->line_count = 0;
  for (int image = 0; image < dc_image_count(m); image++)
    for (int k = 0; k < given.line_count; k++) {
      dc_line line = given.lines[k];
      if (image) line.group.name = "(images)";
      reflect_point(m, image, line.ends[0]);
      reflect_point(m, image, line.ends[1]);
      DC_APPEND(pool, g->lines, g->line_count, line);
    }
  for (int axis = 0; axis < 2; axis++) {
    dc_line line = {.group = {"(mirrors)", m->place}};
    for (int end = 0; end < 2; end++) {
      line.ends[end][axis] = m->at[axis];
      line.ends[end][1 - axis] = g->corners[2 * end][1 - axis];
    }
    if (m->walls[axis]) DC_APPEND(pool, g->lines, g->line_count, line);
  }
}

static void add_sites(const dc_mirrors *m, dc_demands *d, dc_pool *pool) {
  const dc_demands given = *d;
  d->sites = NULL;
  d->site_count = 0;
  for (int image = 0; image < dc_image_count(m); image++)
    for (int k = 0; k < given.site_count; k++) {
      dc_site site = given.sites[k];
      reflect_point(m, image, site.point);
      if (!image || site.support == DC_AT_POINT) DC_APPEND(pool, d->sites, d->site_count, site);
    }
}

static void add_heights(dc_model *model, double at, dc_pool *pool) {
  dc_demands *d = &model->demands;
  const dc_demands asked = *d;
  d->sites = NULL;
  d->site_count = 0;
  for (int k = 0; k < 2 * asked.site_count; k++) {
    dc_site site = asked.sites[k / 2];
    if (k % 2) site.z = 2 * at - site.z;
    if (k % 2 == 0 || site.support == DC_AT_POINT) DC_APPEND(pool, d->sites, d->site_count, site);
  }
  dc_heights *z = &model->z;
  const dc_heights given = *z;
  z->cuts = NULL;
  z->cut_count = 0;
  DC_APPEND(pool, z->cuts, z->cut_count, at);
  for (int k = 0; k < 2 * given.cut_count; k++)
    DC_APPEND(pool, z->cuts, z->cut_count, k % 2 ? 2 * at - given.cuts[k / 2] : given.cuts[k / 2]);
}

bool dc_draw_mirrors(dc_model *model, dc_pool *pool, dc_error *error) {
  dc_geometry_case *g = &model->geometry;
  dc_mirrors m = mirrors_of_drawing(model);
  if (m.walls[2]) add_heights(model, m.at[2], pool);
  if (dc_image_count(&m) == 1 || !g->place) return dc_pool_ok(pool, error);
  if (g->corners[0][1] != g->corners[1][1] || g->corners[0][0] != g->corners[3][0])
    return dc_refuse(error, "%s: a mirror needs a rectangular cell: draw one, or remove the mirror",
                     model->symmetry.place);
  draw_lines(&m, g, pool);
  add_sites(&m, &model->demands, pool);
  return dc_pool_ok(pool, error);
}

// A round film has its centre.
static void find_middle(const dc_film *film, double x[2]) {
  double s = (film->ends[0] + film->ends[1]) / 2, u = film->thickness / 2;
  x[0] = film->origin[0] + s * film->normal[1] + u * film->normal[0];
  x[1] = film->origin[1] - s * film->normal[0] + u * film->normal[1];
}

bool dc_is_split_by_mirror(const dc_model *model, const dc_film *film) {
  dc_mirrors m = mirrors_of_drawing(model);
  double middle[2];
  find_middle(film, middle);
  for (int axis = 0; axis < 2; axis++)
    if (m.walls[axis] && fabs(film->normal[axis]) > 0.5 &&
        fabs(middle[axis] - m.at[axis]) < film->thickness)
      return true;
  return false;
}

static bool is_image(const dc_model *model, const dc_film *a, const dc_film *b, int axis,
                     double at) {
  double x[2], y[2], length = a->ends[1] - a->ends[0];
  find_middle(a, x);
  find_middle(b, y);
  x[axis] = 2 * at - x[axis];
  double slant = a->normal[0] * b->normal[1] + a->normal[1] * b->normal[0],
         gap = dc_distance(x, y) + fabs(a->radius - b->radius) + fabs(a->thickness - b->thickness) +
               fabs(length - (b->ends[1] - b->ends[0])) + length * fabs(slant);
  return gap < 1e-4 * a->thickness && dc_equal_materials(dc_numbered_material(model, a->material),
                                                         dc_numbered_material(model, b->material));
}

static bool check_films(const dc_model *model, dc_films films, const dc_mirrors *m, int axis,
                        dc_error *error) {
  for (const dc_film *a = films.items; a < films.items + films.count; a++) {
    const dc_film *b = films.items;
    while (b < films.items + films.count && !is_image(model, a, b, axis, m->at[axis]))
      b++;
    double middle[2];
    find_middle(a, middle);
    if (b == films.items + films.count)
      return dc_refuse_asymmetry(m, axis, middle, "a thin film differs", error);
  }
  return true;
}

// A formula, and where it holds.
typedef struct {
  const dc_model *model;
  const dc_domain *domain;
  const dc_material *material; // null for everywhere
  const dc_formula *formula;
  double sign; // of its image
} symmetric_formula;

// Gives the point of a micro-cell and a layer, unless the formula does not hold there.
static bool find_sample(symmetric_formula f, int32_t cell, int layer, double x[3]) {
  const dc_layers *layers = f.domain->layers;
  const dc_triangle *t = &f.domain->triangles[cell / 3];
  const dc_material *material =
      layers      ? dc_numbered_material(f.model, dc_filling_of(layers, t->stack, layer)->material)
      : t->medium ? dc_material_of(f.model, t)
                  : NULL;
  if (f.material && material != f.material) return false;
  memcpy(x, dc_cell_frame(f.domain, cell, 0.5, 0.5).x, 2 * sizeof *x);
  x[2] = layers ? 0.6 * layers->heights[layer] + 0.4 * layers->heights[layer + 1] : 0;
  return true;
}

// The greatest difference from the image is compared with the greatest value.
static bool check_formula(symmetric_formula f, const dc_mirrors *m, int axis, dc_error *error) {
  const int *layers = f.domain->layers ? f.domain->layers->inner : (const int[]){0, 1};
  typedef struct {
    double x[3], values[2], gap;
  } sample;
  sample worst = {0};
  double greatest = 0;
  dc_evaluator evaluator;
  dc_evaluator_open(&evaluator, f.formula);
  bool ok = true;
  for (int32_t cell = 0; cell < 3 * f.domain->inner_count; cell++)
    for (int layer = layers[0]; ok && layer < layers[1]; layer++) {
      sample s = {0};
      if (!find_sample(f, cell, layer, s.x)) continue;
      double image[3] = {s.x[0], s.x[1], s.x[2]};
      image[axis] = 2 * m->at[axis] - s.x[axis];
      ok = dc_evaluate_at(&evaluator, s.x, 0, &s.values[0], error) &&
           dc_evaluate_at(&evaluator, image, 0, &s.values[1], error);
      greatest = fmax(greatest, fabs(s.values[0]));
      s.gap = fabs(s.values[0] - f.sign * s.values[1]);
      if (s.gap > worst.gap) worst = s;
    }
  dc_evaluator_close(&evaluator);
  if (!ok || worst.gap <= 1e-9 * greatest) return ok;
  char what[320];
  snprintf(what, sizeof what, "%.160s must be %s, and its formula gives %.6g and %.6g",
           f.formula->place, f.sign > 0 ? "even" : "odd", worst.values[0], worst.values[1]);
  return dc_refuse_asymmetry(m, axis, worst.x, what, error);
}

// A tensor's xy changes its sign in a mirror across x or y.
static bool check_materials(const dc_model *model, const dc_domain *domain, const dc_mirrors *m,
                            int axis, dc_error *error) {
  for (int number = 0; number <= model->material_count; number++) {
    const dc_material *material = dc_numbered_material(model, number);
    for (int k = 0; k < 6; k++) {
      symmetric_formula f = {model, domain, material, &material->weights[k / 3].formulas[k % 3],
                             k % 3 == 1 && axis < 2 ? -1 : 1};
      if (f.formula->text && dc_varies(material) && !check_formula(f, m, axis, error)) return false;
    }
  }
  return true;
}

// In a pec or hard mirror, tangential E and normal H or v are odd, and all else is even.
static double parity_of(const dc_physics *physics, int component, int axis, int wall) {
  const char *name = physics->components[component];
  bool is_normal = name[1] == dc_axis_name(axis), is_odd = is_normal != (name[0] == 'E');
  return is_odd == ((wall == DC_PINNED_WALL) != (physics->kind == DC_MAXWELL_EZ)) ? -1 : 1;
}

// A component's imaginary part has its parity.
static bool check_initial(const dc_model *model, const dc_domain *domain, const dc_formula *initial,
                          const dc_mirrors *m, int axis, dc_error *error) {
  int count = model->physics->component_count;
  for (int k = 0; initial && k < count * dc_part_count(model); k++) {
    symmetric_formula f = {model, domain, NULL, &initial[k],
                           parity_of(model->physics, k % count, axis, m->walls[axis])};
    if (f.formula->text && !check_formula(f, m, axis, error)) return false;
  }
  return true;
}

bool dc_check_symmetry(const dc_model *model, const dc_mesh *mesh, dc_films films,
                       const dc_formula *initial, dc_error *error) {
  dc_mirrors m = dc_mirrors_of(model, &mesh->domain);
  if (!m.place) return true;
  double thickest = 0;
  for (int k = 0; k < films.count; k++)
    thickest = fmax(thickest, films.items[k].thickness);
  if (!dc_check_mirrors(mesh, &m, thickest, error)) return false;
  for (int axis = 0; axis < 3; axis++) {
    if (!m.walls[axis]) continue;
    if (axis < 2 && !check_films(model, films, &m, axis, error)) return false;
    if (!check_materials(model, &mesh->domain, &m, axis, error)) return false;
    if (!check_initial(model, &mesh->domain, initial, &m, axis, error)) return false;
    if (axis < 2 && model->bloch.vector[axis] != 0)
      return dc_refuse(error,
                       "%s: this wave vector has a part along %c, and so has no mirror across it: "
                       "remove that mirror",
                       model->bloch.place, dc_axis_name(axis));
  }
  return true;
}
