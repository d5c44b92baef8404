#include "line.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  const dc_coupler *b;
  const dc_port *port;
  dc_port_line *line;
  dc_pool *pool;
  dc_error *error;
} cutter;

// 0 gives its start, and 1 its end.
static const double *end_of(const dc_domain *domain, int32_t side, int end) {
  return dc_vertex_of(domain, dc_cell_of_side(side, end));
}

bool dc_refuse_port_at(const dc_port *port, const double x[2], const char *fault, dc_error *error) {
  return dc_refuse(error, "%s: at (%.6g, %.6g), %s", port->name.place, x[0], x[1], fault);
}

static bool refuse_at(const cutter *c, const double x[2], const char *fault) {
  return dc_refuse_port_at(c->port, x, fault, c->error);
}

bool dc_check_tilt(const dc_port *port, const dc_port_line *line, dc_symmetric weight,
                   const double x[2], dc_error *error) {
  return fabs(dc_between(weight, line->along, line->normal)) <= 1e-9 * (weight.xx + weight.yy) ||
         dc_refuse_port_at(
             port, x,
             "the material is a tensor that is tilted against the guide, whose modes a "
             "port cannot find: use a source and fluxes",
             error);
}

typedef struct {
  double place;
  int32_t side;
} placed_side;

static int compare_places(const void *a, const void *b) {
  return (((const placed_side *)a)->place > ((const placed_side *)b)->place) -
         (((const placed_side *)a)->place < ((const placed_side *)b)->place);
}

// Whatever way a port faces, its line runs up, or else to the right.
static bool find_axes(const cutter *c, int32_t side) {
  dc_port_line *s = c->line;
  const double *from = end_of(c->b->domain, side, 0), *to = end_of(c->b->domain, side, 1);
  double dx = to[0] - from[0], dy = to[1] - from[1],
         length = copysign(hypot(dx, dy), fabs(dy) > 1e-6 * fabs(dx) ? dy : dx);
  s->along[0] = dx / length;
  s->along[1] = dy / length;
  if (c->b->domain->axis.exists && fabs(s->along[0]) > 1e-6)
    return refuse_at(c, from,
                     "the port's line does not run along the radius. About an axis a guide must be "
                     "parallel to it: draw the line at one x, or use a source and fluxes");
  double facing = s->along[1] * c->port->into[0] - s->along[0] * c->port->into[1];
  s->normal[0] = copysign(1, facing) * s->along[1];
  s->normal[1] = -copysign(1, facing) * s->along[0];
  return fabs(facing) > 0.1 || refuse_at(c, from,
                                         "'into' runs along the port's line: give the direction of "
                                         "the guide, towards the device");
}

static bool order_sides(const cutter *c, const dc_group *curve) {
  const dc_domain *domain = c->b->domain;
  dc_port_line *s = c->line;
  placed_side *placed = DC_NEW(c->pool, placed_side, s->count = curve->count);
  s->sides = DC_NEW(c->pool, int32_t, s->count);
  if (!dc_pool_ok(c->pool, c->error) || !find_axes(c, curve->members[0])) return false;
  for (int32_t k = 0; k < s->count; k++) {
    int32_t side = curve->members[k];
    dc_frame f = dc_cell_frame(domain, side, 0, 0);
    const double *t = f.tangent[0], *x = end_of(domain, side, 0);
    if (fabs(dc_dot(t, s->normal)) > 1e-6 * hypot(t[0], t[1]))
      return refuse_at(c, x, "the port's curve is not one straight line: draw it so");
    if (t[0] * s->normal[1] - t[1] * s->normal[0] < 0)
      side = domain->triangles[side / 3].across[side % 3];
    if (side < 0 || side / 3 >= domain->inner_count)
      return refuse_at(c, x, "'into' points out of the mesh: reverse it");
    int32_t behind = domain->triangles[side / 3].across[side % 3];
    if (behind < 0 && behind > DC_FIRST_IMPEDANCE && behind != DC_OPEN_BOUNDARY)
      return refuse_at(
          c, x, "the port lies on a wall, through which nothing can enter: make that side 'pml'");
    placed[k] = (placed_side){dc_dot(x, s->along) + dc_dot(t, s->along), side};
  }
  qsort(placed, (size_t)s->count, sizeof *placed, compare_places);
  for (int32_t k = 0; k < s->count; k++)
    s->sides[k] = placed[k].side;
  return true;
}

// Each is 1 + a filling, or 0 for none.
static bool same_filling(const dc_layers *layers, int first, int second) {
  if (!first || !second) return first == second;
  const dc_filling *a = &layers->fillings[first - 1], *b = &layers->fillings[second - 1];
  return a->is_block == b->is_block && a->material == b->material && a->thickness == b->thickness;
}

// Columns are compared over the port's heights.
static bool same_matter(const cutter *c, const dc_triangle *a, const dc_triangle *b) {
  const dc_layers *layers = c->b->domain->layers;
  if (!layers) return dc_same_material(a, b);
  for (int layer = 0, n = layers->count; layer < n; layer++) {
    if (!dc_layer_is_within(layers, layer, c->port->z)) continue;
    if (!same_filling(layers, layers->stacks[a->stack * n + layer] + 1,
                      layers->stacks[b->stack * n + layer] + 1))
      return false;
    for (int height = layer; height <= layer + 1; height++)
      if (!same_filling(layers, layers->sheets[a->stack * (n + 1) + height],
                        layers->sheets[b->stack * (n + 1) + height]))
        return false;
  }
  return true;
}

// Every wall and interface that meets the line at the vertex of `start` must run along the guide.
// Gives the wall, or 0 for none.
static bool check_vertex(const cutter *c, int32_t start, int32_t *wall) {
  const dc_domain *domain = c->b->domain;
  int32_t first = dc_first_of_fan(domain, start);
  *wall = 0;
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
    for (int half = 0; half < 2; half++) {
      int32_t other = dc_cell_across(domain, cell, half);
      if (other == DC_OPEN_BOUNDARY) continue;
      if (other >= 0 && same_matter(c, &domain->triangles[cell / 3], &domain->triangles[other / 3]))
        continue;
      dc_frame near = dc_cell_frame(domain, cell, 0, 0),
               far = dc_cell_frame(domain, cell, 1 - half, half);
      double length = hypot(near.tangent[half][0], near.tangent[half][1]);
      if (other <= DC_FIRST_IMPEDANCE &&
          fabs(dc_dot(near.tangent[half], c->line->normal)) < DC_SLANT * length)
        continue; // it ends the guide
      if (fmax(fabs(dc_dot(near.tangent[half], c->line->along)),
               fabs(dc_dot(far.tangent[half], c->line->along))) > DC_SLANT * length)
        return refuse_at(c, near.x,
                         "the guide is not straight, or the port does not cross it at a right "
                         "angle: move the port to a straight stretch");
      if (other < 0) *wall = other;
    }
  return true;
}

// Whether periodic walls have made one vertex of the line's two ends.
static bool closes_on_itself(const dc_domain *domain, const dc_port_line *s) {
  return !s->walls[0] && dc_first_of_fan(domain, dc_end_of_line(s, 0)) ==
                             dc_first_of_fan(domain, dc_end_of_line(s, 1));
}

bool dc_cut_line(const dc_coupler *b, const dc_port *port, dc_port_line *s, dc_pool *pool,
                 dc_error *error) {
  cutter c = {b, port, s, pool, error};
  *s = (dc_port_line){0};
  const dc_group *curve = dc_mesh_group(b->mesh, &port->curve, 1, error);
  if (!curve || !order_sides(&c, curve)) return false;
  s->level = dc_dot(end_of(b->domain, s->sides[0], 0), s->normal);
  for (int32_t k = 0, last = 2 * s->count - 1; k <= last; k++) {
    int half = dc_half_at_end(s, k % 2);
    int32_t side = s->sides[k / 2], wall;
    const double *x = end_of(b->domain, side, half),
                 *before = k && k % 2 == 0 ? end_of(b->domain, s->sides[k / 2 - 1], 1 - half) : x;
    if (!check_vertex(&c, dc_cell_of_side(side, half), &wall)) return false;
    if (before[0] != x[0] || before[1] != x[1] || (wall && k > 0 && k < last))
      return refuse_at(
          &c, x, "a wall or a gap divides the port's line: give each guide a port of its own");
    if (k == 0 || k == last) s->walls[k == last] = wall;
  }
  if (closes_on_itself(b->domain, s)) s->walls[0] = s->walls[1] = DC_PERIODIC_BOUNDARY;
  return true;
}
