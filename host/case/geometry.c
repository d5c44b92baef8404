#include "geometry.h"

#include "heights.h"
#include "repeats.h"

#include <math.h>
#include <string.h>

static bool read_two_points(dc_reader *r, const dc_node *node, double points[2][2]) {
  if (node->type != DC_LIST || node->count != 2)
    return dc_refuse_node(node, r->error, "give two points here, as in [[0, 0], [1, 2]]");
  for (int k = 0; k < 4; k++) {
    if (k % 2 == 0 && !dc_read_point(r, &node->items[k / 2], points[k / 2])) return false;
    if (fabs(points[k / 2][k % 2]) > 1e30)
      return dc_refuse_node(node, r->error, "a coordinate is beyond 1e30: choose other units");
  }
  return true;
}

static bool read_rectangle(dc_reader *r, const dc_node *node, double corners[4][2]) {
  double p[2][2];
  if (!read_two_points(r, node, p)) return false;
  if (p[0][0] == p[1][0] || p[0][1] == p[1][1])
    return dc_refuse_node(node, r->error, "this has no area: give two opposite corners");
  for (int k = 0; k < 4; k++) {
    corners[k][0] = (k == 1 || k == 2 ? fmax : fmin)(p[0][0], p[1][0]);
    corners[k][1] = (k >= 2 ? fmax : fmin)(p[0][1], p[1][1]);
  }
  return true;
}

// The corners' heights have been read.
static bool read_box(dc_reader *r, const dc_node *node, double corners[4][2]) {
  if (!r->c->model.z.place || node->type != DC_LIST || node->count != 2)
    return read_rectangle(r, node, corners);
  dc_node flat = *node, points[2] = {node->items[0], node->items[1]};
  for (int k = 0; k < 2; k++)
    points[k].count -= points[k].count == 3;
  flat.items = points;
  return read_rectangle(r, &flat, corners);
}

static bool read_lattice(dc_reader *r, const dc_node *node, double corners[4][2]) {
  double a[2][2];
  if (!read_two_points(r, node, a)) return false;
  double area = a[0][0] * a[1][1] - a[0][1] * a[1][0];
  if (!(fabs(area) > 1e-3 * hypot(a[0][0], a[0][1]) * hypot(a[1][0], a[1][1])))
    return dc_refuse_node(
        node, r->error,
        "the two vectors are parallel, or nearly so: give those of the cell's sides");
  for (int k = 0; k < 8; k++)
    corners[k / 2][k % 2] = ((k / 2 == 1 || k / 2 == 2 ? 1 : -1) * a[0][k % 2] +
                             (k / 2 >= 2 ? 1 : -1) * copysign(1, area) * a[1][k % 2]) /
                            2;
  return true;
}

static bool take_points(dc_reader *r, const dc_node *node, int count, dc_shape *shape) {
  if ((r->c->model.geometry.vertex_count += count) > DC_MAX_VERTICES)
    return dc_refuse_node(node, r->error, "the shapes have more vertices than the limit of %d",
                          DC_MAX_VERTICES);
  shape->count = count;
  shape->points = dc_pool_alloc(r->pool, (size_t)count, sizeof *shape->points);
  return dc_pool_ok(r->pool, r->error);
}

static bool read_points(dc_reader *r, const dc_node *node, int least, dc_shape *shape) {
  int count;
  if (!dc_read_count(r, node, DC_LIST, DC_MAX_VERTICES, &count)) return false;
  if (count < least) return dc_refuse_node(node, r->error, "give at least %d points here", least);
  bool ok = take_points(r, node, count, shape);
  for (int k = 0; ok && k < count; k++)
    ok = dc_read_point(r, &node->items[k], shape->points[k]);
  return ok;
}

static bool read_round(dc_reader *r, const dc_node *node, bool ring, dc_shape *shape) {
  const dc_node *v[3] = {NULL};
  double radius = 0, width = 0;
  shape->kind = DC_RING;
  if (!dc_read_keys(r, node,
                    ring ? DC_NAMES("centre", "radius", "width") : DC_NAMES("centre", "radius"),
                    2 + ring, v) ||
      !take_points(r, node, 1, shape) || !dc_read_point(r, v[0], shape->points[0]) ||
      !dc_read_positive(r, v[1], &radius) || !dc_read_positive(r, v[2], &width))
    return false;
  shape->radii[0] = ring ? radius - width / 2 : 0;
  shape->radii[1] = radius + width / 2;
  return shape->radii[0] >= 0 || dc_refuse_node(node, r->error,
                                                "the width is over twice the radius, which is that "
                                                "of the ring's middle: lower it, or use a disk");
}

static bool read_path(dc_reader *r, const dc_node *node, dc_shape *shape) {
  const dc_node *v[3];
  shape->kind = DC_PATH;
  return dc_read_keys(r, node, DC_NAMES("points", "width", "bend"), 2, v) &&
         read_points(r, v[0], 2, shape) && dc_read_positive(r, v[1], &shape->width) &&
         dc_read_number(r, v[2], &shape->bend) &&
         (shape->bend == 0 || shape->bend >= shape->width / 2 ||
          dc_refuse_node(v[2], r->error,
                         "this is the radius of the path's middle: give at least half its width, "
                         "or 0 for sharp corners"));
}

// Its outline stays outside the box, and so do those of its images in a lattice.
static bool make_slab(dc_reader *r, const dc_node *node, dc_shape *shape) {
  double(*corners)[2] = r->c->model.geometry.corners;
  if (!take_points(r, node, 4, shape)) return false;
  for (int k = 0; k < 8; k++)
    shape->points[k / 2][k % 2] =
        2.5 * corners[k / 2][k % 2] - 1.5 * corners[(k / 2 + 2) % 4][k % 2];
  shape->is_slab = true;
  return true;
}

// Gives its `repeat`, or null.
static bool read_shape(dc_reader *r, const dc_node *node, dc_shape *shape, const dc_node **repeat) {
  enum { GROUP, HOLE, DISK, RING, RECTANGLE, POLYGON, PATH, REPEAT, Z, KEYS, LONGEST_NAME = 200 };
  const dc_node *v[KEYS];
  if (!dc_read_keys(
          r, node,
          DC_NAMES("group", "hole", "disk", "ring", "rectangle", "polygon", "path", "repeat", "z"),
          0, v))
    return false;
  *repeat = v[REPEAT];
  if (!v[GROUP] == !v[HOLE])
    return dc_refuse_node(
        node, r->error,
        "give a shape exactly one of 'group', which names its material, and 'hole'");
  if (!dc_read_z_range(r, v[Z], shape->z)) return false;
  if (shape->z[0] == shape->z[1] && !v[HOLE])
    return dc_refuse_node(v[Z], r->error, "the shape has no thickness: give two different heights");
  int forms = !!v[DISK] + !!v[RING] + !!v[RECTANGLE] + !!v[POLYGON] + !!v[PATH];
  if (forms > 1 || (forms == 0 && (!v[Z] || v[REPEAT])))
    return dc_refuse_node(
        node, r->error,
        "give a shape exactly one of 'disk', 'ring', 'rectangle', 'polygon' and 'path'");
  shape->is_hole = v[HOLE] != NULL;
  shape->kind = DC_POLYGON;
  if (!dc_read_name(r, v[HOLE] ? v[HOLE] : v[GROUP], &shape->group)) return false;
  if (strlen(shape->group.name) > LONGEST_NAME)
    return dc_refuse_node(node, r->error, "the name is longer than the limit of %d bytes",
                          LONGEST_NAME);
  if (forms == 0) return make_slab(r, node, shape);
  if (v[RECTANGLE])
    return take_points(r, node, 4, shape) && read_rectangle(r, v[RECTANGLE], shape->points);
  if (v[POLYGON]) return read_points(r, v[POLYGON], 3, shape);
  return v[PATH] ? read_path(r, v[PATH], shape)
                 : read_round(r, v[RING] ? v[RING] : v[DISK], v[RING] != NULL, shape);
}

static bool read_shapes(dc_reader *r, const dc_node *list) {
  dc_geometry_case *g = &r->c->model.geometry;
  int count;
  if (!dc_read_count(r, list, DC_LIST, DC_MAX_SHAPES, &count)) return false;
  for (int k = 0; k < count; k++) {
    dc_shape shape = {0};
    const dc_node *repeat;
    if (!read_shape(r, &list->items[k], &shape, &repeat)) return false;
    if (!DC_GROW(r->pool, g->shapes, g->shape_count)) return dc_pool_ok(r->pool, r->error);
    g->shapes[g->shape_count++] = shape;
    if (repeat && !dc_repeat_last_shape(r, repeat)) return false;
  }
  return true;
}

bool dc_read_geometry(dc_reader *r, const dc_node *node) {
  enum { BOX, LATTICE, SHAPES, TOLERANCE, Z, KEYS };
  dc_geometry_case *g = &r->c->model.geometry;
  const dc_node *v[KEYS];
  if (!node) return true;
  g->place = dc_node_place(node, r->pool);
  if (!dc_read_keys(r, node, DC_NAMES("box", "lattice", "shapes", "tolerance", "z"), 0, v))
    return false;
  if (!v[BOX] == !v[LATTICE])
    return dc_refuse_node(node, r->error, "give exactly one of 'box' and 'lattice'");
  g->is_lattice = v[LATTICE] != NULL;
  if (!(v[BOX] ? read_box(r, v[BOX], g->corners) : read_lattice(r, v[LATTICE], g->corners)) ||
      !dc_read_positive(r, v[TOLERANCE], &g->tolerance))
    return false;
  return read_shapes(r, v[SHAPES]);
}

bool dc_embed_line(dc_reader *r, double ends[2][2], const char *place, dc_name *group) {
  dc_geometry_case *g = &r->c->model.geometry;
  *group = (dc_name){dc_pool_print(r->pool, "line %d", g->line_count + 1), place};
  if (!DC_GROW(r->pool, g->lines, g->line_count)) return dc_pool_ok(r->pool, r->error);
  g->lines[g->line_count++] =
      (dc_line){*group, .ends = {{ends[0][0], ends[0][1]}, {ends[1][0], ends[1][1]}}};
  return dc_pool_ok(r->pool, r->error);
}

bool dc_read_line(dc_reader *r, const dc_node *line, double ends[2][2]) {
  if (!r->c->model.geometry.place)
    return dc_refuse_node(line, r->error,
                          "a line can be embedded only in a 'geometry' of shapes: in a mesh of "
                          "your own, draw it there and name its group with 'curve'");
  if (!read_two_points(r, line, ends)) return false;
  return ends[0][0] != ends[1][0] || ends[0][1] != ends[1][1] ||
         dc_refuse_node(line, r->error, "the line has no length: give two different points");
}

bool dc_read_curve(dc_reader *r, const dc_node *owner, const dc_node *curve, const dc_node *line,
                   dc_name *group) {
  if (!curve == !line)
    return dc_refuse_node(owner, r->error,
                          curve ? "give 'curve' or 'line', and not both"
                                : "the key 'curve' is missing: add it, or 'line'");
  if (curve) return dc_read_name(r, curve, group);
  double ends[2][2];
  return dc_read_line(r, line, ends) && dc_embed_line(r, ends, dc_node_place(line, r->pool), group);
}
