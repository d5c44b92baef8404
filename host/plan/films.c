#include "films.h"

#include <math.h>
#include <string.h>

// Places that differ by less than this share of a film's thickness are the same.
#define SAME 1e-3

// A range of (s, u).
typedef struct {
  double low[2], high[2];
} extent;

void dc_film_place(const dc_film *film, const double x[2], double place[2]) {
  double dx = x[0] - film->origin[0], dy = x[1] - film->origin[1];
  place[0] = film->is_round ? 0 : dx * film->normal[1] - dy * film->normal[0];
  place[1] =
      film->is_round ? hypot(dx, dy) - film->radius : dx * film->normal[0] + dy * film->normal[1];
}

// Of the points, widened by `reach`. For a round film, that of the box around them.
static extent extent_of(const dc_film *film, const double *points, int count, double reach) {
  dc_film frame = *film;
  if (film->is_round)
    frame = (dc_film){.origin = {film->origin[0], film->origin[1]}, .normal = {0, 1}};
  extent e = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
  for (int k = 0; k < count; k++) {
    double place[2];
    dc_film_place(&frame, points + 2 * k, place);
    for (int d = 0; d < 2; d++) {
      e.low[d] = fmin(e.low[d], place[d] - reach);
      e.high[d] = fmax(e.high[d], place[d] + reach);
    }
  }
  if (!film->is_round) return e;
  double near = hypot(fmax(0, fmax(e.low[0], -e.high[0])), fmax(0, fmax(e.low[1], -e.high[1]))),
         far = hypot(fmax(-e.low[0], e.high[0]), fmax(-e.low[1], e.high[1]));
  return (extent){{0, near - film->radius}, {0, far - film->radius}};
}

static bool is_concentric(const dc_film *film, const dc_shape *shape) {
  return film->is_round && shape->kind == DC_RING &&
         hypot(shape->points[0][0] - film->origin[0], shape->points[0][1] - film->origin[1]) <=
             SAME * film->thickness;
}

static extent extent_of_shape(const dc_film *film, const dc_shape *shape) {
  if (is_concentric(film, shape))
    return (extent){{0, shape->radii[0] - film->radius}, {0, shape->radii[1] - film->radius}};
  if (!film->is_round || shape->kind != DC_RING)
    return extent_of(film, shape->points[0], shape->count, shape->radii[1] + shape->width / 2);
  double centre[2];
  dc_film_place(film, shape->points[0], centre);
  return (extent){{0, centre[1] - shape->radii[1]}, {0, centre[1] + shape->radii[1]}};
}

static double distance_to(const dc_film *film, extent e) {
  return hypot(fmax(0, fmax(e.low[0] - film->ends[1], film->ends[0] - e.high[0])),
               fmax(0, fmax(e.low[1] - film->thickness, -e.high[1])));
}

// Whether it has four corners, which are those of its extent.
static bool is_rectangle_along(const dc_film *film, const dc_shape *shape) {
  if (film->is_round || shape->kind != DC_POLYGON || shape->count != 4) return false;
  extent e = extent_of_shape(film, shape);
  for (int k = 0; k < 8; k++) {
    double place[2];
    dc_film_place(film, shape->points[k / 2], place);
    if (fmin(place[k % 2] - e.low[k % 2], e.high[k % 2] - place[k % 2]) > SAME * film->thickness)
      return false;
  }
  return true;
}

static double side_of(const dc_shape *shape, int k) {
  const double *a = shape->points[k], *b = shape->points[(k + 1) % shape->count];
  return hypot(b[0] - a[0], b[1] - a[1]);
}

// A later shape about the same centre may leave only a thin rim of this one.
static void frame_round(const dc_geometry_case *g, const dc_shape *shape, dc_film *film) {
  film->is_round = true;
  memcpy(film->origin, shape->points[0], sizeof film->origin);
  film->radius = shape->radii[0];
  for (const dc_shape *later = shape + 1; later < g->shapes + g->shape_count; later++)
    if (is_concentric(film, later) && later->radii[1] < shape->radii[1])
      film->radius = fmax(film->radius, later->radii[1]);
  film->thickness = shape->radii[1] - film->radius;
}

static bool frame_straight(const dc_shape *shape, dc_film *film) {
  if (shape->count != (shape->kind == DC_PATH ? 2 : 4)) return false;
  int first = shape->kind == DC_POLYGON && side_of(shape, 1) > side_of(shape, 0);
  const double *a = shape->points[first], *b = shape->points[first + 1];
  film->normal[0] = (a[1] - b[1]) / side_of(shape, first);
  film->normal[1] = (b[0] - a[0]) / side_of(shape, first);
  extent e = extent_of(film, shape->points[0], shape->count, 0);
  film->thickness = e.high[1] - e.low[1] + shape->width;
  for (int d = 0; d < 2; d++)
    film->origin[d] = (e.low[1] - shape->width / 2) * film->normal[d];
  film->ends[0] = e.low[0];
  film->ends[1] = e.high[0];
  return shape->kind == DC_PATH || is_rectangle_along(film, shape);
}

static bool is_periodic(const dc_model *model, const char *side) {
  int named =
      dc_find_name(side, model->boundaries, model->boundary_count, sizeof *model->boundaries);
  return (named < 0 ? model->default_boundary : model->boundaries[named]).kind ==
         DC_PERIODIC_BOUNDARY;
}

static bool is_inside_box(const dc_geometry_case *g, const dc_shape *shape, const dc_film *film,
                          double margin) {
  const dc_film upright = {.normal = {0, 1}};
  extent box = extent_of(&upright, g->corners[0], 4, 0), own = extent_of_shape(&upright, shape);
  if (film->is_shell) own.low[1] = own.high[1];
  for (int d = 0; d < 2; d++)
    if (own.low[d] < box.low[d] + margin || own.high[d] > box.high[d] - margin) return false;
  return true;
}

// A film may leave the box at a right angle. Through a periodic wall, it has to come back in.
static bool fit_into_box(const dc_model *model, const dc_shape *shape, dc_film *film) {
  const dc_geometry_case *g = &model->geometry;
  double margin = 20 * film->thickness;
  bool along_x = film->normal[0] == 0, periodic = is_periodic(model, along_x ? "left" : "top");
  extent box = extent_of(film, g->corners[0], 4, 0);
  if (g->corners[0][1] != g->corners[1][1] || g->corners[0][0] != g->corners[3][0]) return false;
  if (is_periodic(model, "left") && is_periodic(model, "top")) return false;
  if (periodic && !film->is_round)
    film->nearest = fmax(0, box.high[0] - box.low[0] - film->ends[1] + film->ends[0]);
  film->is_shell =
      film->is_round && model->revolve.place && film->origin[1] == 0 && g->corners[0][1] == 0;
  if (is_inside_box(g, shape, film, margin)) {
    film->is_tip[0] = film->is_tip[1] = !film->is_round;
    return true;
  }
  if (film->is_round || (!along_x && film->normal[1] != 0)) return false;
  if (box.low[1] > -margin || box.high[1] < margin || is_periodic(model, along_x ? "top" : "left"))
    return false;
  film->nearest = INFINITY;
  film->is_tip[0] = film->ends[0] > box.low[0] + SAME * film->thickness;
  film->is_tip[1] = film->ends[1] < box.high[0] - SAME * film->thickness;
  film->ends[0] = film->is_tip[0] ? film->ends[0] : box.low[0];
  film->ends[1] = film->is_tip[1] ? film->ends[1] : box.high[0];
  return film->ends[1] > film->ends[0] + margin &&
         !(periodic && (film->is_tip[0] || film->is_tip[1]));
}

static bool has_tip(const dc_film *film) {
  return film->is_tip[0] || film->is_tip[1];
}

// Beyond a tip the interfaces stay where they are, so a strip can lie on only one of them.
static bool meet_levels(dc_film *film, extent e, bool *has_level) {
  double slack = SAME * film->thickness;
  for (int k = 0; has_tip(film) && k < 2; k++) {
    double level = k ? e.high[1] : e.low[1];
    if (level < -slack || level > film->thickness + slack) continue;
    if (*has_level && fabs(level - film->level) > slack) return false;
    *has_level = true;
    film->level = level;
  }
  return true;
}

static bool meet_shape(const dc_geometry_case *g, int index, dc_film *film, bool *has_level) {
  const dc_shape *shape = &g->shapes[index];
  extent e = extent_of_shape(film, shape), box = extent_of(film, g->corners[0], 4, 0);
  double slack = SAME * film->thickness, distance = distance_to(film, e);
  bool is_layer = is_concentric(film, shape) ||
                  (is_rectangle_along(film, shape) && e.low[0] <= box.low[0] + slack &&
                   e.high[0] >= box.high[0] - slack);
  if (distance > slack) {
    if (!is_layer) film->nearest = fmin(film->nearest, distance);
    return true;
  }
  if (index > film->shape && e.low[1] < film->thickness - slack && e.high[1] > slack) return false;
  if (!is_layer && (shape->kind != DC_POLYGON || film->is_round)) return false;
  for (int k = 0; !is_layer && k < shape->count; k++)
    film->corner = fmin(film->corner, side_of(shape, k));
  return meet_levels(film, e, has_level);
}

static bool avoids_instruments(const dc_model *model, dc_film *film) {
  const dc_geometry_case *g = &model->geometry;
  const dc_demands *d = &model->demands;
  for (const dc_site *site = d->sites; site < d->sites + d->site_count; site++) {
    if (site->support != DC_AT_POINT) continue;
    double distance = distance_to(film, extent_of(film, site->point, 1, 0));
    if (site->role == DC_DRIVEN) film->nearest = fmin(film->nearest, distance);
    if (site->role == DC_READ && distance <= film->thickness) return false;
  }
  for (const dc_line *line = g->lines; line < g->lines + g->line_count; line++) {
    if (model->revolve.place && line->ends[0][1] == 0 && line->ends[1][1] == 0) continue;
    if (distance_to(film, extent_of(film, line->ends[0], 2, 0)) <= film->thickness) return false;
  }
  return true;
}

bool dc_find_film(const dc_model *model, int shape, double thickest, dc_film *film) {
  const dc_geometry_case *g = &model->geometry;
  const dc_shape *own = &g->shapes[shape];
  int named = dc_find_name(own->group.name, model->materials, model->material_count,
                           sizeof *model->materials);
  *film = (dc_film){.nearest = INFINITY, .corner = INFINITY, .shape = shape, .material = named + 1};
  if (own->is_hole) return false;
  if (own->kind == DC_RING)
    frame_round(g, own, film);
  else if (!frame_straight(own, film))
    return false;
  if (!(film->thickness > 0 && film->thickness <= thickest)) return false;
  if (!fit_into_box(model, own, film)) return false;
  bool has_level = false;
  for (int k = 0; k < g->shape_count; k++)
    if (k != shape && !meet_shape(g, k, film, &has_level)) return false;
  return avoids_instruments(model, film);
}

bool dc_films_touch(const dc_model *model, const dc_film *a, const dc_film *b) {
  double margin = 10 * (a->thickness + b->thickness);
  const dc_shape *shape = &model->geometry.shapes[b->shape];
  if (is_concentric(a, shape)) return fabs(a->radius - b->radius) < margin;
  return distance_to(a, extent_of_shape(a, shape)) < margin;
}

static bool is_within(const dc_film *film, double u) {
  return u > 0 && u <= (1 + SAME) * film->thickness;
}

static void squeeze(const dc_film *film, dc_pool *pool, dc_shape *shape) {
  for (int k = 0; k < 2 && is_concentric(film, shape); k++)
    if (is_within(film, shape->radii[k] - film->radius)) shape->radii[k] = film->radius;
  if (film->is_round || has_tip(film) || shape->kind != DC_POLYGON) return;
  double(*points)[2] = dc_pool_alloc(pool, (size_t)shape->count, sizeof *points);
  for (int k = 0; points && k < shape->count; k++) {
    double place[2];
    dc_film_place(film, shape->points[k], place);
    for (int d = 0; d < 2; d++)
      points[k][d] =
          is_within(film, place[1]) && film->normal[d] != 0 ? film->origin[d] : shape->points[k][d];
  }
  if (points) shape->points = points;
}

static int add_lines(const dc_film *film, dc_name group, dc_line *lines) {
  static const double compass[5][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 0}};
  const double along[2] = {film->normal[1], -film->normal[0]};
  int count = film->is_shell ? 2 : film->is_round ? 4 : 1;
  for (int k = 0; k < count; k++) {
    lines[k] = (dc_line){.group = group, .turn = film->is_round ? M_PI / 2 : 0, .size = film->size};
    for (int end = 0; end < 2; end++) {
      lines[k].tip_size[end] = film->is_tip[end] ? film->tip_size : 0;
      for (int d = 0; d < 2; d++)
        lines[k].ends[end][d] = film->origin[d] + film->radius * compass[k + end][d] +
                                film->ends[end] * along[d] + film->level * film->normal[d];
    }
  }
  return count;
}

bool dc_flatten_films(dc_films films, dc_pool *pool, dc_geometry_case *g, dc_error *error) {
  if (films.count == 0) return true;
  dc_shape *shapes = DC_NEW(pool, dc_shape, g->shape_count);
  dc_line *lines = DC_NEW(pool, dc_line, g->line_count + 4 * films.count);
  if (!dc_pool_ok(pool, error)) return false;
  memcpy(shapes, g->shapes, (size_t)g->shape_count * sizeof *shapes);
  for (int k = 0; k < g->line_count; k++)
    lines[k] = g->lines[k];
  for (const dc_film *film = films.items; film < films.items + films.count; film++) {
    dc_name group = {"(sheets)", shapes[film->shape].group.place};
    g->line_count += add_lines(film, group, lines + g->line_count);
    if (!film->is_round) shapes[film->shape].count = 0;
    for (int k = 0; k < g->shape_count; k++)
      squeeze(film, pool, &shapes[k]);
  }
  int kept = 0;
  for (int k = 0; k < g->shape_count; k++)
    if (shapes[k].kind == DC_RING ? shapes[k].radii[1] > shapes[k].radii[0] : shapes[k].count > 0)
      shapes[kept++] = shapes[k];
  g->shape_count = kept;
  g->shapes = shapes;
  g->lines = lines;
  return dc_pool_ok(pool, error);
}
