#include "draw.h"

#include "case/boundaries.h"
#include "case/materials.h"
#include "polygon.h"
#include "sizes.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  const dc_model *model;
  const dc_log *log;
  dc_pool pool;
  dc_drawing header;
  dc_outlines outlines;
  dc_region *regions;
  double low[2], high[2]; // about the box
  dc_error *error;
} draughtsman;

static bool is_periodic(const dc_model *model, const char *side) {
  int named =
      dc_find_name(side, model->boundaries, model->boundary_count, sizeof *model->boundaries);
  return (named < 0 ? model->default_boundary : model->boundaries[named]).kind ==
         DC_PERIODIC_BOUNDARY;
}

static const dc_material *material_for(const draughtsman *d, const dc_name *group) {
  const dc_model *model = d->model;
  int named =
      dc_find_name(group->name, model->materials, model->material_count, sizeof *model->materials);
  bool meant = named >= 0 || dc_same_name(group->name, "default");
  meant |= dc_drives_region(model, group->name);
  if (!meant)
    dc_warn(d->log,
            "%s: the group '%s' has no entry under 'materials', so it is of the default material: "
            "add one",
            group->place, group->name);
  return named < 0 ? &model->default_material : &model->materials[named];
}

static void size_region(const draughtsman *d, const dc_material *material, dc_region *region) {
  const dc_model *model = d->model;
  const dc_weight *vector = &material->weights[DC_VECTOR];
  dc_released_sizes sizes = model->mesh.size > 0
                                ? (dc_released_sizes){model->mesh.size, model->mesh.size, false}
                                : dc_sizes_as_released(model, material, d->low, d->high);
  region->size = sizes.inside;
  region->surface_size = sizes.surface;
  region->per_turn = (sizes.is_metal ? 16 : 12) * pow(1e-3 / model->accuracy, 1.0 / 8);
  region->contrast = vector->base[0] + vector->base[1] + vector->base[2] +
                     vector->dispersion.conductivity +
                     M_PI * (vector->dispersion.pole_count + dc_weight_varies(vector));
}

static bool find_region(draughtsman *d, const dc_name *group, bool is_hole, int32_t *index) {
  for (*index = 0; *index < d->header.region_count; ++*index)
    if (d->regions[*index].is_hole == is_hole && dc_same_name(d->regions[*index].name, group->name))
      return true;
  if (!DC_GROW(&d->pool, d->regions, d->header.region_count)) return dc_pool_ok(&d->pool, d->error);
  dc_region *region = &d->regions[d->header.region_count++];
  *region = (dc_region){.is_hole = is_hole, .contrast = -1};
  snprintf(region->name, sizeof region->name, "%s", group->name);
  if (!is_hole) size_region(d, material_for(d, group), region);
  return true;
}

static bool add_shape(draughtsman *d, const dc_shape *shape, double tolerance) {
  dc_outlines *o = &d->outlines;
  double extent = fmax(d->high[0] - d->low[0], d->high[1] - d->low[1]),
         reach = shape->radii[1] + shape->width + shape->bend;
  for (int k = 0; k < 2 * shape->count; k++)
    if (!(fabs(shape->points[k / 2][k % 2] - d->low[k % 2]) + reach < 1e5 * extent))
      return dc_refuse(
          d->error, "%s: this shape reaches over 1e5 times the box's size from it: check its units",
          shape->group.place);
  if (shape->kind == DC_PATH) return dc_add_path(o, shape, d->error);
  if (shape->kind == DC_POLYGON) return dc_add_polygon(o, shape, tolerance, d->error);
  for (int k = 0; k < 2; k++)
    if (shape->radii[k] > 0) dc_add_circle(o, shape->points[0], shape->radii[k]);
  return true;
}

// Whether these loops, moved by `shift`, may reach into the cell. An arc stays within its turn over
// six times its chord.
static bool may_reach(const draughtsman *d, int32_t first, int32_t end, const double shift[2]) {
  const dc_outlines *o = &d->outlines;
  for (int side = 0; side < 4; side++) {
    const double *a = d->header.corners[side], *b = d->header.corners[(side + 1) % 4];
    double length = hypot(b[0] - a[0], b[1] - a[1]), deepest = -INFINITY;
    for (const dc_loop *loop = o->loops + first; loop < o->loops + end; loop++)
      for (int32_t k = 0; k < loop->count; k++) {
        const dc_vertex *v = &o->vertices[loop->first + k],
                        *next = &o->vertices[loop->first + (k + 1) % loop->count];
        double depth = ((b[0] - a[0]) * (v->x[1] + shift[1] - a[1]) -
                        (b[1] - a[1]) * (v->x[0] + shift[0] - a[0])) /
                       length;
        deepest = fmax(deepest, depth + fabs(v->turn) / 6 *
                                            hypot(next->x[0] - v->x[0], next->x[1] - v->x[1]));
      }
    if (deepest <= 1e-9 * length) return false;
  }
  return true;
}

// A lattice repeats the loops from `first` on in the cells around its own.
static void add_images(draughtsman *d, int32_t first) {
  dc_outlines *o = &d->outlines;
  double(*corner)[2] = d->header.corners;
  int32_t end = o->loop_count, shapes = o->next.shape + 1 - o->loops[first].shape;
  o->next.number = 0;
  for (int cell = 0, copies = 0; cell < 9 && d->pool.refused == 0; cell++) {
    int i = cell % 3 - 1, j = cell / 3 - 1;
    const double shift[2] = {i * (corner[1][0] - corner[0][0]) + j * (corner[3][0] - corner[0][0]),
                             i * (corner[1][1] - corner[0][1]) + j * (corner[3][1] - corner[0][1])};
    if ((!i && !j) || (i && !d->header.periodic[0]) || (j && !d->header.periodic[1]) ||
        !may_reach(d, first, end, shift))
      continue;
    copies++;
    for (int32_t index = first; index < end && d->pool.refused == 0; index++) {
      dc_loop loop = o->loops[index];
      o->next.shape = loop.shape + copies * shapes;
      for (int32_t k = loop.first; k < loop.first + loop.count && d->pool.refused == 0; k++)
        dc_add_vertex(o, (double[]){o->vertices[k].x[0] + shift[0], o->vertices[k].x[1] + shift[1]},
                      o->vertices[k].turn);
      dc_close_loop(o);
    }
  }
}

static bool add_shapes(draughtsman *d) {
  const dc_model *model = d->model;
  const dc_geometry_case *g = &model->geometry;
  dc_outlines *o = &d->outlines;
  double tolerance = g->tolerance > 0    ? g->tolerance
                     : model->band.place ? dc_wavelength_as_released(model, model->band.high) / 700
                                         : model->mesh.size / 200;
  for (int k = 0; k < g->shape_count; k++, o->next.shape++) {
    int32_t first = o->loop_count;
    o->next.number = k + 1;
    if (!find_region(d, &g->shapes[k].group, g->shapes[k].is_hole, &o->next.region) ||
        !add_shape(d, &g->shapes[k], tolerance) || !dc_pool_ok(&d->pool, d->error))
      return false;
    if (!may_reach(d, first, o->loop_count, (double[]){0, 0}))
      return dc_refuse(d->error,
                       "%s: shape %d lies outside the box: move it inside, or enlarge the box",
                       g->shapes[k].group.place, k + 1);
    if (g->is_lattice) add_images(d, first);
    if (o->vertex_count > DC_MAX_CURVES)
      return dc_refuse(d->error,
                       "%s: after smoothing, the shapes have more sides than the limit of %d: use "
                       "fewer, or raise 'tolerance'",
                       g->place, DC_MAX_CURVES);
  }
  return dc_pool_ok(&d->pool, d->error);
}

static char *append(char *to, const void *from, size_t size) {
  return size ? (char *)memcpy(to, from, size) + size : to;
}

static bool pack(draughtsman *d, dc_pool *pool, dc_bytes *bytes) {
  const dc_geometry_case *g = &d->model->geometry;
  dc_drawing *h = &d->header;
  h->vertex_count = d->outlines.vertex_count;
  h->loop_count = d->outlines.loop_count;
  const size_t sizes[] = {(size_t)h->vertex_count * sizeof(dc_vertex),
                          (size_t)h->loop_count * sizeof(dc_loop),
                          (size_t)h->region_count * sizeof(dc_region)};
  bytes->size =
      sizeof *h + sizes[0] + sizes[1] + sizes[2] + (size_t)g->line_count * sizeof(dc_drawn_line);
  bytes->data = DC_NEW(pool, char, bytes->size);
  if (!dc_pool_ok(pool, d->error)) return false;
  char *at = append(bytes->data, h, sizeof *h);
  at = append(at, d->outlines.vertices, sizes[0]);
  at = append(at, d->outlines.loops, sizes[1]);
  at = append(at, d->regions, sizes[2]);
  for (int k = 0; k < g->line_count; k++) {
    dc_drawn_line line = {0};
    snprintf(line.name, sizeof line.name, "%s", g->lines[k].group.name);
    memcpy(line.ends, g->lines[k].ends, sizeof line.ends);
    at = append(at, &line, sizeof line);
  }
  return true;
}

// At a corner the error falls as about the size to the power 4/3.
bool dc_draw_as_released(const dc_model *model, const dc_log *log, dc_pool *pool, dc_bytes *drawing,
                         dc_error *error) {
  draughtsman d = {
      .model = model,
      .log = log,
      .low = {INFINITY, INFINITY},
      .high = {-INFINITY, -INFINITY},
      .error = error,
      .header = {.line_count = model->geometry.line_count,
                 .periodic = {is_periodic(model, "left") && is_periodic(model, "right"),
                              is_periodic(model, "bottom") && is_periodic(model, "top")},
                 .corner_share =
                     model->mesh.size > 0 ? 1 : fmin(1, pow(model->accuracy / 1e-3, 0.75) / 16)}};
  d.outlines.pool = &d.pool;
  memcpy(d.header.corners, model->geometry.corners, sizeof d.header.corners);
  for (int k = 0; k < 8; k++) {
    d.low[k % 2] = fmin(d.low[k % 2], model->geometry.corners[k / 2][k % 2]);
    d.high[k % 2] = fmax(d.high[k % 2], model->geometry.corners[k / 2][k % 2]);
  }
  int32_t rest;
  bool ok = find_region(&d, &(dc_name){"default", model->geometry.place}, false, &rest) &&
            add_shapes(&d) && pack(&d, pool, drawing);
  dc_pool_free(&d.pool);
  return ok;
}
