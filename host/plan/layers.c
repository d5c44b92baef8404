// Each open side, from A to B, grows a column of rectangles outwards, one a layer, each of two
// triangles. A corner is more such columns, which continue the row of the side that ends there.
//
// Layers turn an evanescent field's phase but do not damp it, so a trapped mode that reached their
// back wall could gain energy. Distance cures that cheaply: behind the absorbing layers stands a
// backing of two wide ones without loss.
#include "layers.h"

#include "materials.h"
#include "mesh/locate.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
  int32_t side;
  double normal[2];
  int32_t first; // of its triangles, which those of its corner follow
} opening;

typedef struct {
  const dc_case *c;
  dc_domain *domain;
  int32_t count;
  opening *openings;
  int32_t *opening_of;   // [side]
  int layers, absorbing; // all of them, and those before the backing
  double depth;          // of an absorbing layer
  double sigma, power;   // the mean absorption, whose integral rises with this power of the depth
  bool damped[4];        // by the face of the box: its poles take the layers' σ as damping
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

static bool find_normal(const dc_domain *domain, dc_box box, opening *o) {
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
  dc_domain all = *x->domain;
  all.inner_count = all.count; // with a collar
  dc_box box = dc_inner_box(&all);
  for (int32_t side = 0; side < 3 * x->domain->count; side++) {
    if (*across(x->domain, side) != DC_OPEN_BOUNDARY) continue;
    if (!x->opening_of) x->opening_of = DC_NEW(scratch, int32_t, 3 * x->domain->count);
    if (!x->opening_of || !DC_GROW(scratch, x->openings, x->count))
      return dc_pool_ok(scratch, error);
    x->opening_of[side] = x->count;
    x->openings[x->count].side = side;
    if (!find_normal(x->domain, box, &x->openings[x->count++]))
      return dc_refuse(
          error,
          "%s: a pml edge must lie on a side of the mesh's bounding box, and that of %s does not. "
          "Put its curve in a group, and give that a wall under 'boundaries'",
          x->c->pml.place, dc_mesh_element_name(mesh, side / 3).text);
  }
  return true;
}

// A wavelength at the band's centre, unless the sides are far shorter for other reasons.
static double default_thickness(const dc_case *c, double speed, double length) {
  return fmin(speed / dc_band_centre(c), 4 * length);
}

// Layers are about as deep as the open sides are long, but enough to resolve the decay, which is
// steepest in the slowest material. That adds layers only up to a contrast of 4, and makes them no
// thinner than the sides. Beyond it, σ starts more gently and rises more steeply.
static void choose_layers(extrusion *x) {
  enum { BACKING = 2 };
  const dc_case *c = x->c;
  double length = 0, fastest = 0, slowest = INFINITY;
  for (int32_t k = 0; k < x->count; k++) {
    const dc_triangle *t = &x->domain->triangles[x->openings[k].side / 3];
    length += dc_side_length(t, x->openings[k].side % 3) / x->count;
    fastest = fmax(fastest, dc_wave_speed(t));
    slowest = fmin(slowest, dc_wave_speed(t));
  }
  bool first_rules = c->rules == DC_RULES_1_0;
  double contrast = first_rules ? fastest / slowest : fmin(fastest / slowest, 4),
         thickness =
             c->pml.thickness > 0 ? c->pml.thickness : default_thickness(c, fastest, length);
  bool backed = !first_rules && c->pml.backing;
  // Layers that are up to a tenth deeper than the sides are long pay for some of the backing.
  double square = backed ? 0.9 * thickness / length : thickness / length - 0.05,
         light = ceil(fmax(2, fmax(12.0 / (c->degree + 1), square)));
  x->absorbing = c->pml.layers ? c->pml.layers
                               : (int)fmin(fmax(light, ceil(12 * sqrt(contrast) / (c->degree + 1))),
                                           DC_MAX_LAYERS);
  if (!first_rules && !c->pml.layers)
    thickness = fmax(thickness, x->absorbing * fmin(thickness / light, length));
  x->layers = x->absorbing + (backed ? BACKING : 0);
  x->depth = thickness / x->absorbing;
  x->sigma = -log(c->pml.reflection) * fastest / (2 * thickness);
  x->power = 2;
  double shortfall =
      fastest / slowest / pow(x->absorbing * (c->degree + 1) / 12.0, 2); // in the first layer
  if (fastest / slowest > contrast && shortfall > 1 && x->absorbing > 1)
    x->power = fmin(5, 2 + log(fmin(shortfall, fastest / slowest / contrast)) / log(x->absorbing));
}

static int face_of(const opening *o) {
  int axis = o->normal[1] != 0;
  return 2 * axis + (o->normal[axis] > 0);
}

static bool has_poles(const dc_substance *substance, dc_field field, bool oscillating) {
  const dc_dispersion *d = substance ? &substance->dispersion[field] : NULL;
  return d && d->pole_count && (!oscillating || d->poles[0].kind != DC_DEBYE);
}

// Layers make a wave grow whose energy runs against its phase. There are such waves along the
// surface of a metal, and inside a medium with poles on both weights.
static void damp_poles(extrusion *x, const dc_log *log) {
  const dc_triangle *first[4] = {NULL}, *metal[4] = {NULL};
  bool backward[4] = {false};
  for (const opening *o = x->openings; x->domain->substances && o < x->openings + x->count; o++) {
    const dc_triangle *t = &x->domain->triangles[o->side / 3];
    const dc_substance *substance = dc_substance_of(x->domain, t);
    int face = face_of(o);
    if (!first[face]) first[face] = t;
    if (has_poles(substance, DC_VECTOR, true)) metal[face] = t;
    backward[face] |=
        !dc_same_material(t, first[face]) || t->scalar_weight != first[face]->scalar_weight ||
        t->vector_weight != first[face]->vector_weight || has_poles(substance, DC_SCALAR, true);
    for (column_side end = AT_A; end <= AT_B; end += AT_B - AT_A)
      backward[face] |=
          *across(x->domain, next_wall(x->domain, o->side, end)) <= DC_FIRST_IMPEDANCE;
  }
  for (int face = 0; face < 4; face++) {
    x->damped[face] = metal[face] && backward[face];
    if (x->damped[face])
      dc_warn(
          log,
          "%s: a surface of this material, or its poles on both weights, would make the absorbing "
          "layers unstable. So its damping is raised in them, and they send back a few percent of "
          "a wave in or along it: where that matters, end the material before the pml sides",
          dc_material_of(x->c, metal[face])->group.place);
  }
}

// σ is constant on each triangle, or long runs blow up.
static double layer_sigma(const extrusion *x, int layer) {
  if (layer >= x->absorbing) return 0;
  if (x->power == 2) return x->sigma * (2 * layer + 1) / x->absorbing;
  return x->sigma * (pow(layer + 1, x->power) - pow(layer, x->power)) /
         pow(x->absorbing, x->power - 1);
}

// From the mesh to where a layer begins. Those of the backing are 5 and 25 times as wide.
static double layer_start(const extrusion *x, int layer) {
  return (layer <= x->absorbing ? layer : x->absorbing + (layer == x->absorbing + 1 ? 5 : 30)) *
         x->depth;
}

static void add_column(const extrusion *x, const opening *o, int32_t column, const double a[2],
                       const double b[2], double sideways_sigma, bool damped) {
  int axis = o->normal[1] != 0;
  for (int layer = 0; layer < x->layers; layer++) {
    dc_triangle *pair = &x->domain->triangles[column + 2 * layer];
    pair[0] = x->domain->triangles[o->side / 3];
    pair[0].bend = -1;
    pair[0].medium = layer < x->absorbing || sideways_sigma > 0 ? DC_ABSORBING : DC_UNSTRETCHED;
    pair[0].sigma[axis] = layer_sigma(x, layer);
    pair[0].sigma[1 - axis] = sideways_sigma;
    pair[0].damped = damped;
    pair[0].across[0] = pair[0].across[1] = x->c->physics->default_wall;
    pair[1] = pair[0];
    for (int d = 0; d < 2; d++) {
      double near = layer_start(x, layer) * o->normal[d],
             far = layer_start(x, layer + 1) * o->normal[d];
      pair[0].corner[0][d] = pair[1].corner[2][d] = b[d] + near;
      pair[0].corner[1][d] = a[d] + near;
      pair[0].corner[2][d] = pair[1].corner[0][d] = a[d] + far;
      pair[1].corner[1][d] = b[d] + far;
    }
    join(x->domain, side_of(column, layer, DIAGONAL), side_of(column, layer, DIAGONAL) + 3);
    if (layer) join(x->domain, side_of(column, layer, INNER), side_of(column, layer - 1, OUTER));
  }
}

static const opening *next_opening(const extrusion *x, const opening *o) {
  int32_t next = next_wall(x->domain, o->side, AT_B);
  return *across(x->domain, next) == DC_OPEN_BOUNDARY ? &x->openings[x->opening_of[next]] : NULL;
}

static bool ends_in_corner(const extrusion *x, const opening *o) {
  const opening *next = next_opening(x, o);
  return next && next->normal[0] != o->normal[0];
}

static void add_corner(const extrusion *x, const opening *o) {
  const opening *next = next_opening(x, o);
  const double *b = x->domain->triangles[o->side / 3].corner[dc_next(o->side % 3)];
  for (int k = 0; k < x->layers; k++) {
    int32_t column = o->first + 2 * x->layers * (k + 1);
    double ends[2][2];
    for (int e = 0; e < 4; e++)
      ends[e / 2][e % 2] = b[e % 2] + layer_start(x, k + (e > 1)) * next->normal[e % 2];
    add_column(x, o, column, ends[0], ends[1], layer_sigma(x, k),
               x->damped[face_of(o)] || x->damped[face_of(next)]);
    join(x->domain, side_of(column, 0, INNER), side_of(next->first, k, AT_A));
    for (int layer = 0; layer < x->layers; layer++)
      join(x->domain, side_of(column, layer, AT_A), side_of(column - 2 * x->layers, layer, AT_B));
  }
}

// Beside a column is the next column, a corner, or the wall that meets the open side there.
static void join_column(const extrusion *x, const opening *o) {
  const opening *next = next_opening(x, o);
  int32_t at_a = *across(x->domain, next_wall(x->domain, o->side, AT_A)),
          at_b = *across(x->domain, next_wall(x->domain, o->side, AT_B));
  for (int layer = 0; layer < x->layers; layer++) {
    if (at_a != DC_OPEN_BOUNDARY) join(x->domain, side_of(o->first, layer, AT_A), at_a);
    if (!ends_in_corner(x, o))
      join(x->domain, side_of(o->first, layer, AT_B),
           next ? side_of(next->first, layer, AT_A) : at_b);
  }
  if (ends_in_corner(x, o)) add_corner(x, o);
}

static bool extrude(extrusion *x, double most, dc_pool *pool, dc_error *error) {
  choose_layers(x);
  double count = x->domain->count;
  for (opening *o = x->openings; o < x->openings + x->count; o++) {
    o->first = (int32_t)fmin(count, DC_MAX_TRIANGLES);
    count += 2.0 * x->layers * (ends_in_corner(x, o) ? 1 + x->layers : 1);
  }
  if (count > fmin(most, DC_MAX_TRIANGLES))
    return dc_refuse(error,
                     "%s: %d layers bring the mesh to %.3g triangles, and the memory holds %.3g: "
                     "lower the thickness or 'layers'",
                     x->c->pml.place, x->absorbing, count, most);
  dc_triangle *triangles = DC_NEW(pool, dc_triangle, count);
  if (!dc_pool_ok(pool, error)) return false;
  x->domain->triangles =
      memcpy(triangles, x->domain->triangles, (size_t)x->domain->count * sizeof *triangles);
  x->domain->count = (int32_t)count;
  for (const opening *o = x->openings; o < x->openings + x->count; o++) {
    const dc_triangle *t = &triangles[o->side / 3];
    double length = dc_side_length(t, o->side % 3),
           magnitude = fabs(t->corner[0][0]) + fabs(t->corner[0][1]);
    if (!(x->depth > 1e-6 * length + 1e-12 * magnitude && x->depth < 1e6 * length))
      return dc_refuse(error,
                       "%s: the thickness %g is out of all proportion to edges of length %g: about "
                       "half a wavelength is usual",
                       x->c->pml.place, x->depth * x->absorbing, length);
    add_column(x, o, o->first, t->corner[o->side % 3], t->corner[dc_next(o->side % 3)], 0,
               x->damped[face_of(o)]);
  }
  for (const opening *o = x->openings; o < x->openings + x->count; o++)
    join_column(x, o);
  for (const opening *o = x->openings; o < x->openings + x->count; o++)
    join(x->domain, o->side, side_of(o->first, 0, INNER));
  return true;
}

bool dc_add_layers(const dc_case *c, double most, const dc_log *log, dc_pool *pool, dc_mesh *mesh,
                   dc_error *error) {
  dc_pool scratch = {0};
  extrusion x = {.c = c, .domain = &mesh->domain};
  bool ok = find_openings(&x, mesh, &scratch, error);
  if (ok) damp_poles(&x, log);
  ok = ok && (x.count == 0 || extrude(&x, most, pool, error));
  dc_pool_free(&scratch);
  return ok;
}
