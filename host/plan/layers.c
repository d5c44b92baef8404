// Each open side, from A to B, grows a column of rectangles outwards, one a layer, each of two
// triangles. A corner is more such columns, which continue the row of the side that ends there.
#include "layers.h"

#include "materials.h"
#include "mesh/locate.h"
#include "pml.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
  const dc_model *model;
  dc_domain *domain;
  dc_open_sides open;
  int32_t *opening_of; // [side]
  dc_pml_profile profiles[DC_FACES];
} extrusion;

// The sides of one layer of a column.
typedef enum { INNER = 0, AT_A = 1, DIAGONAL = 2, OUTER = 3, AT_B = 4 } column_side;

static int32_t side_of(int32_t column, int layer, column_side side) {
  return 3 * (column + 2 * layer) + (int32_t)side;
}

static int32_t *across(const dc_domain *domain, int32_t side) {
  return &domain->triangles[side / 3].across[side % 3];
}

// `other` is a side or a wall.
static void join(const dc_domain *domain, int32_t side, int32_t other) {
  *across(domain, side) = other;
  if (other >= 0) *across(domain, other) = side;
}

// Turns about the start (A) or end (B) of a side, through the mesh, to the next side without a
// neighbour.
static int32_t next_wall(const dc_domain *domain, int32_t side, column_side end) {
  int component = end == AT_A;
  int32_t cell = end == AT_A ? side : side - side % 3 + dc_next(side % 3);
  while (dc_cell_across(domain, cell, component) >= 0)
    cell = dc_cell_across(domain, cell, component);
  return end == AT_A ? cell - cell % 3 + dc_previous(cell % 3) : cell;
}

static bool find_normal(const dc_domain *domain, dc_box box, dc_opening *o) {
  const dc_triangle *t = &domain->triangles[o->side / 3];
  const double *points[] = {t->corner[o->side % 3], t->corner[dc_next(o->side % 3)], NULL};
  dc_frame middle = dc_cell_frame(domain, o->side, 1, 0);
  points[2] = middle.x;
  for (int face = 0; face < 4; face++) {
    int axis = face / 2, on = 0;
    double line = face % 2 ? box.high[axis] : box.low[axis];
    for (int k = 0; k < 3; k++)
      on += fabs(points[k][axis] - line) <=
            1e-6 * dc_side_length(t, o->side % 3) + 8 * DBL_EPSILON * fabs(line);
    if (on < 3) continue;
    o->normal[axis] = face % 2 ? 1 : -1;
    return true;
  }
  return false;
}

static bool find_openings(extrusion *x, const dc_mesh *mesh, dc_pool *scratch, dc_error *error) {
  dc_domain whole = *x->domain;
  whole.inner_count = whole.count; // a collar may stand around the user's mesh
  dc_box box = dc_inner_box(&whole);
  for (int32_t side = 0; side < 3 * x->domain->count; side++) {
    if (*across(x->domain, side) != DC_OPEN_BOUNDARY) continue;
    if (!x->opening_of) x->opening_of = DC_NEW(scratch, int32_t, 3 * x->domain->count);
    if (!x->opening_of || !DC_GROW(scratch, x->open.items, x->open.count))
      return dc_pool_ok(scratch, error);
    x->opening_of[side] = x->open.count;
    x->open.items[x->open.count] =
        (dc_opening){.side = side,
                     .beside = {*across(x->domain, next_wall(x->domain, side, AT_A)),
                                *across(x->domain, next_wall(x->domain, side, AT_B))}};
    if (!find_normal(x->domain, box, &x->open.items[x->open.count++]))
      return dc_refuse(
          error,
          "%s: a pml edge must lie on a side of the mesh's bounding box, and that of %s does not. "
          "Put its curve in a group, and give that a wall under 'boundaries'",
          x->model->pml.place, dc_mesh_element_name(mesh, side / 3).text);
  }
  return true;
}

static bool oscillates(const dc_medium *medium, dc_field field) {
  return medium && dc_oscillates(&medium->dispersion[field]);
}

// Layers make a wave grow whose energy runs against its phase. There are such waves along the
// surface of a metal, and inside a medium with poles on both weights.
static void damp_poles(extrusion *x) {
  const dc_triangle *first[4] = {NULL}, *metal[4] = {NULL};
  bool backward[4] = {false};
  for (const dc_opening *o = x->open.items; x->domain->media && o < x->open.items + x->open.count;
       o++) {
    const dc_triangle *t = &x->domain->triangles[o->side / 3];
    const dc_medium *medium = dc_medium_of(x->domain, t);
    int face = dc_face_of(o);
    if (!first[face]) first[face] = t;
    if (oscillates(medium, DC_VECTOR)) metal[face] = t;
    backward[face] |=
        !dc_same_material(t, first[face]) || t->scalar_weight != first[face]->scalar_weight ||
        t->vector_weight != first[face]->vector_weight || oscillates(medium, DC_SCALAR);
    backward[face] |= o->beside[0] <= DC_FIRST_IMPEDANCE || o->beside[1] <= DC_FIRST_IMPEDANCE;
  }
  for (int face = 0; face < DC_FACES; face++)
    x->open.damped[face] = metal[face] && backward[face];
}

static const dc_pml_profile *profile_of(const extrusion *x, const dc_opening *o) {
  return &x->profiles[dc_face_of(o)];
}

static void add_column(const extrusion *x, const dc_opening *o, int32_t column, const double a[2],
                       const double b[2], double sideways_sigma, bool damped) {
  const dc_pml_profile *p = profile_of(x, o);
  int axis = o->normal[1] != 0;
  for (int layer = 0; layer < p->count; layer++) {
    dc_triangle *pair = &x->domain->triangles[column + 2 * layer];
    pair[0] = x->domain->triangles[o->side / 3];
    pair[0].bend = -1;
    pair[0].zone = p->sigmas[layer] > 0 || sideways_sigma > 0 ? DC_ABSORBING : DC_UNSTRETCHED;
    pair[0].sigma[axis] = p->sigmas[layer];
    pair[0].sigma[1 - axis] = sideways_sigma;
    pair[0].damped = damped;
    pair[0].across[0] = pair[0].across[1] = x->model->physics->default_wall;
    pair[1] = pair[0];
    for (int d = 0; d < 2; d++) {
      double near = p->starts[layer] * o->normal[d], far = p->starts[layer + 1] * o->normal[d];
      pair[0].corner[0][d] = pair[1].corner[2][d] = b[d] + near;
      pair[0].corner[1][d] = a[d] + near;
      pair[0].corner[2][d] = pair[1].corner[0][d] = a[d] + far;
      pair[1].corner[1][d] = b[d] + far;
    }
    join(x->domain, side_of(column, layer, DIAGONAL), side_of(column, layer, DIAGONAL) + 3);
    if (layer) join(x->domain, side_of(column, layer, INNER), side_of(column, layer - 1, OUTER));
  }
}

static const dc_opening *next_opening(const extrusion *x, const dc_opening *o) {
  int32_t next = next_wall(x->domain, o->side, AT_B);
  return *across(x->domain, next) == DC_OPEN_BOUNDARY ? &x->open.items[x->opening_of[next]] : NULL;
}

static bool ends_in_corner(const extrusion *x, const dc_opening *o) {
  const dc_opening *next = next_opening(x, o);
  return next && next->normal[0] != o->normal[0];
}

static void add_corner(const extrusion *x, const dc_opening *o) {
  const dc_opening *next = next_opening(x, o);
  const double *b = x->domain->triangles[o->side / 3].corner[dc_next(o->side % 3)];
  const dc_pml_profile *sideways = profile_of(x, next);
  int layers = profile_of(x, o)->count;
  for (int k = 0; k < sideways->count; k++) {
    int32_t column = o->first + 2 * layers * (k + 1);
    double ends[2][2];
    for (int e = 0; e < 4; e++)
      ends[e / 2][e % 2] = b[e % 2] + sideways->starts[k + (e > 1)] * next->normal[e % 2];
    add_column(x, o, column, ends[0], ends[1], sideways->sigmas[k],
               x->open.damped[dc_face_of(o)] || x->open.damped[dc_face_of(next)]);
    join(x->domain, side_of(column, 0, INNER), side_of(next->first, k, AT_A));
    for (int layer = 0; layer < layers; layer++)
      join(x->domain, side_of(column, layer, AT_A), side_of(column - 2 * layers, layer, AT_B));
  }
}

// Beside a column is the next column, a corner, or the wall that meets the open side there.
static void join_column(const extrusion *x, const dc_opening *o) {
  const dc_opening *next = next_opening(x, o);
  int32_t at_a = o->beside[0], at_b = o->beside[1];
  for (int layer = 0; layer < profile_of(x, o)->count; layer++) {
    if (at_a != DC_OPEN_BOUNDARY) join(x->domain, side_of(o->first, layer, AT_A), at_a);
    if (!ends_in_corner(x, o))
      join(x->domain, side_of(o->first, layer, AT_B),
           next ? side_of(next->first, layer, AT_A) : at_b);
  }
  if (ends_in_corner(x, o)) add_corner(x, o);
}

static bool check_proportion(const extrusion *x, const dc_opening *o, dc_error *error) {
  const dc_triangle *t = &x->domain->triangles[o->side / 3];
  double length = dc_side_length(t, o->side % 3), depth = profile_of(x, o)->starts[1],
         magnitude = fabs(t->corner[0][0]) + fabs(t->corner[0][1]);
  if (depth > 1e-6 * length + 1e-12 * magnitude && depth < 1e6 * length) return true;
  return dc_refuse(error,
                   "%s: layers of depth %g are out of all proportion to edges of length %g: a "
                   "thickness of about half a wavelength is usual",
                   x->model->pml.place, depth, length);
}

static bool extrude(extrusion *x, double most, dc_pool *pool, dc_error *error) {
  dc_opening *first = x->open.items, *end = first + x->open.count;
  double count = x->domain->count;
  for (dc_opening *o = first; o < end; o++) {
    int columns = 1 + (ends_in_corner(x, o) ? profile_of(x, next_opening(x, o))->count : 0);
    o->first = (int32_t)fmin(count, DC_MAX_TRIANGLES);
    count += 2.0 * profile_of(x, o)->count * columns;
  }
  if (count > fmin(most, DC_MAX_TRIANGLES))
    return dc_refuse(error,
                     "%s: %d layers bring the mesh to %.3g triangles, and the memory holds %.3g: "
                     "lower the thickness or 'layers'",
                     x->model->pml.place, profile_of(x, first)->count, count, most);
  dc_triangle *triangles = DC_NEW(pool, dc_triangle, count);
  if (!dc_pool_ok(pool, error)) return false;
  x->domain->triangles =
      memcpy(triangles, x->domain->triangles, (size_t)x->domain->count * sizeof *triangles);
  x->domain->count = (int32_t)count;
  for (const dc_opening *o = first; o < end; o++) {
    const dc_triangle *t = &triangles[o->side / 3];
    if (!check_proportion(x, o, error)) return false;
    add_column(x, o, o->first, t->corner[o->side % 3], t->corner[dc_next(o->side % 3)], 0,
               x->open.damped[dc_face_of(o)]);
  }
  for (const dc_opening *o = first; o < end; o++)
    join_column(x, o);
  for (const dc_opening *o = first; o < end; o++)
    join(x->domain, o->side, side_of(o->first, 0, INNER));
  return true;
}

// About an axis, the σ of all the layers before one stretches its radius. Where its own is less
// than their mean from the axis, as in a backing, the waves that it does not resolve would grow.
static void outweigh_radial_stretch(extrusion *x, dc_pool *pool) {
  enum { TOP = 3 };
  dc_pml_profile *p = &x->profiles[TOP];
  double *sigmas = DC_NEW(pool, double, p->count), radius = 0, integral = 0;
  for (const dc_opening *o = x->open.items; o < x->open.items + x->open.count; o++)
    if (dc_face_of(o) == TOP) radius = x->domain->triangles[o->side / 3].corner[o->side % 3][1];
  for (int k = 0; sigmas && radius > 0 && k < p->count; k++) {
    sigmas[k] = fmax(p->sigmas[k], integral / (radius + p->starts[k]));
    integral += sigmas[k] * (p->starts[k + 1] - p->starts[k]);
  }
  p->sigmas = sigmas;
}

bool dc_extrude_layers(const dc_model *model, dc_pml_chooser *choose, double most, dc_pool *pool,
                       dc_mesh *mesh, dc_error *error) {
  dc_pool scratch = {0};
  extrusion x = {.model = model, .domain = &mesh->domain, .open = {.domain = &mesh->domain}};
  bool ok = find_openings(&x, mesh, &scratch, error);
  if (ok && x.open.count) {
    damp_poles(&x);
    choose(model, &x.open, &scratch, x.profiles);
    if (x.domain->axis.exists && scratch.refused == 0) outweigh_radial_stretch(&x, &scratch);
    ok = dc_pool_ok(&scratch, error) && extrude(&x, most, pool, error);
  }
  for (const dc_pml_profile *p = x.profiles; p < x.profiles + DC_FACES; p++)
    mesh->grazing = fmax(mesh->grazing, p->grazing);
  dc_pool_free(&scratch);
  return ok;
}

bool dc_add_layers(const dc_model *model, double most, dc_pool *pool, dc_mesh *mesh,
                   dc_error *error) {
  return dc_extrude_layers(model, dc_choose_pml, most, pool, mesh, error);
}

// The first column holds the first absorbing triangle, and any layers that come before it.
int32_t dc_first_of_pml(const dc_domain *domain) {
  int32_t first = domain->inner_count;
  while (first < domain->count && domain->triangles[first].zone != DC_ABSORBING)
    first++;
  if (first == domain->count) return first;
  int32_t gap = *across(domain, side_of(first, 0, DIAGONAL)) / 3 - first; // Images lie in between.
  while (first - 2 * gap >= domain->inner_count &&
         *across(domain, side_of(first, 0, INNER)) == 3 * (first - gap))
    first -= 2 * gap;
  return first;
}

// A column is crossed by the sides 0 and 2 of its triangles, whichever way a mirror has turned it.
static int32_t way_through(const dc_domain *domain, int32_t side) {
  int32_t entry = *across(domain, side);
  return entry / 3 * 3 + 2 - entry % 3;
}

int32_t dc_side_before_absorption(const dc_domain *domain, int32_t side) {
  while (domain->triangles[*across(domain, side) / 3].zone != DC_ABSORBING)
    side = way_through(domain, way_through(domain, side));
  return side;
}

static bool opens_on_absorption(const dc_domain *domain, int32_t triangle, int side) {
  int32_t other = domain->triangles[triangle].across[side];
  return other >= 0 && domain->triangles[other / 3].zone == DC_ABSORBING;
}

bool dc_is_behind_launch(const dc_domain *domain, int32_t triangle) {
  return triangle >= domain->inner_count || opens_on_absorption(domain, triangle, 0) ||
         opens_on_absorption(domain, triangle, 1) || opens_on_absorption(domain, triangle, 2);
}
