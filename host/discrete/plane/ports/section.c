#include "section.h"

#include "mass.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { OUTSIDE = 10 }; // elements beyond an open end, each twice as long as the one before

typedef struct {
  const dc_coupler *b;
  const dc_port *port;
  dc_section_of_guide *section;
  dc_pool *pool;
  dc_error *error;
} cutter;

// 0 gives its start, and 1 its end.
static const double *end_of(const dc_domain *domain, int32_t side, int end) {
  return domain->triangles[side / 3].corner[end ? dc_next(side % 3) : side % 3];
}

static bool refuse_at(const cutter *c, const double x[2], const char *fault) {
  return dc_refuse(c->error, "%s: at (%.6g, %.6g), %s", c->port->name.place, x[0], x[1], fault);
}

typedef struct {
  double place;
  int32_t side;
} placed_side;

static int compare_places(const void *a, const void *b) {
  return (((const placed_side *)a)->place > ((const placed_side *)b)->place) -
         (((const placed_side *)a)->place < ((const placed_side *)b)->place);
}

// Whatever way a port faces, its section runs up, or else to the right.
static bool find_axes(const cutter *c, int32_t side) {
  dc_section_of_guide *s = c->section;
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
  dc_section_of_guide *s = c->section;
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
      if (other >= 0 &&
          dc_same_material(&domain->triangles[cell / 3], &domain->triangles[other / 3]))
        continue;
      dc_frame near = dc_cell_frame(domain, cell, 0, 0),
               far = dc_cell_frame(domain, cell, 1 - half, half);
      double length = hypot(near.tangent[half][0], near.tangent[half][1]);
      if (other <= DC_FIRST_IMPEDANCE &&
          fabs(dc_dot(near.tangent[half], c->section->normal)) < DC_SLANT * length)
        continue; // it ends the guide
      if (fmax(fabs(dc_dot(near.tangent[half], c->section->along)),
               fabs(dc_dot(far.tangent[half], c->section->along))) > DC_SLANT * length)
        return refuse_at(c, near.x,
                         "the guide is not straight, or the port does not cross it at a right "
                         "angle: move the port to a straight stretch");
      if (other < 0) *wall = other;
    }
  return true;
}

static bool fill_element(const cutter *c, int32_t side, int half, dc_guide_element *e) {
  const dc_domain *domain = c->b->domain;
  const dc_section_of_guide *s = c->section;
  const dc_triangle *t = &domain->triangles[side / 3];
  int n = c->b->basis->n;
  int32_t cell = dc_cell_of_side(side, half);
  double vertex = dc_dot(end_of(domain, side, half), s->along),
         middle = dc_dot(dc_cell_frame(domain, side, 1, 0).x, s->along);
  dc_rule rule = dc_gauss_rule(DC_GUIDE_POINTS);
  *e = (dc_guide_element){fmin(vertex, middle), fmax(vertex, middle),
                          .medium = dc_medium_of(domain, t)};
  for (int p = 0; p < rule.n; p++) {
    double weights[DC_MAX_LINE];
    dc_lagrange(&c->b->basis->dual, vertex < middle ? rule.x[p] : 1 - rule.x[p], weights);
    for (int k = 0; k < n; k++) {
      dc_symmetric grade = dc_vector_grade(domain, n, cell, half ? 0 : k, half ? k : 0);
      if (fabs(dc_between(grade, s->along, s->normal)) > 1e-9 * (grade.xx + grade.yy))
        return refuse_at(c, end_of(domain, side, half),
                         "the material is a tensor that is tilted against the guide, whose modes a "
                         "port cannot find: use a source and fluxes");
      e->scalar[p] += weights[k] * t->scalar_weight *
                      dc_scalar_grade_beside(domain, n, cell, half ? 0 : k, half ? k : 0);
      e->along[p] += weights[k] * t->vector_weight * dc_between(grade, s->along, s->along);
      e->across[p] += weights[k] * t->vector_weight * dc_between(grade, s->normal, s->normal);
    }
  }
  return true;
}

// `e` is the last element inside, and the end's own lie beyond it. They stop at an axis, where
// light's scalar vanishes and sound's is free.
static void end_section(const dc_domain *domain, dc_section_of_guide *s, int end) {
  dc_guide_element *e = end ? s->inside + 2 * s->count - 1 : s->inside;
  int32_t wall = s->walls[end];
  int last = end ? DC_GUIDE_POINTS - 1 : 0, step = end ? 1 : -1;
  s->guide.matched[end] = sqrt(e->across[last] / e->scalar[last]);
  if (wall <= DC_FIRST_IMPEDANCE) s->guide.walls[end] = domain->walls[DC_FIRST_IMPEDANCE - wall];
  if (wall == DC_PINNED_WALL) s->guide.walls[end].impedance = INFINITY;
  double length = 2 * (e->to - e->from), reach = wall ? 0 : length * ((1 << OUTSIDE) - 1);
  if (end == 0 && domain->axis.exists && e->from <= reach) {
    s->guide.walls[0] = (dc_wall){.impedance = domain->axis.scaled == DC_SCALAR ? 0 : INFINITY};
    length = e->from / ((1 << OUTSIDE) - 1);
  }
  for (int k = 0; !wall && k < OUTSIDE; k++, e += step, length = 2 * (e->to - e->from)) {
    e[step] = (dc_guide_element){end ? e->to : e->from - length, end ? e->to + length : e->from,
                                 .medium = e->medium};
    for (int p = 0; p < DC_GUIDE_POINTS; p++) {
      e[step].scalar[p] = e->scalar[last];
      e[step].along[p] = e->along[last];
      e[step].across[p] = e->across[last];
    }
  }
}

static void make_guide(const dc_domain *domain, dc_section_of_guide *s) {
  int first = s->walls[0] ? 0 : OUTSIDE;
  s->guide = (dc_guide){.element_count = first + 2 * s->count + (s->walls[1] ? 0 : OUTSIDE),
                        .first_inside = first,
                        .end_inside = first + 2 * s->count,
                        .elements = s->inside - first,
                        .periodic = s->walls[0] == DC_PERIODIC_BOUNDARY,
                        .axis = domain->axis};
  end_section(domain, s, 0);
  end_section(domain, s, 1);
}

// Whether periodic walls have made one vertex of the line's two ends.
static bool closes_on_itself(const dc_domain *domain, const dc_section_of_guide *s) {
  return !s->walls[0] && dc_first_of_fan(domain, dc_end_of_section(s, 0)) ==
                             dc_first_of_fan(domain, dc_end_of_section(s, 1));
}

bool dc_cut_section(const dc_coupler *b, const dc_port *port, dc_section_of_guide *s, dc_pool *pool,
                    dc_error *error) {
  cutter c = {b, port, s, pool, error};
  *s = (dc_section_of_guide){.dense_end = {.triangle = -1}};
  const dc_group *curve = dc_mesh_group(b->mesh, &port->curve, 1, error);
  if (!curve || !order_sides(&c, curve)) return false;
  dc_guide_element *room = DC_NEW(pool, dc_guide_element, 2 * (s->count + OUTSIDE));
  if (!dc_pool_ok(pool, error)) return false;
  s->inside = room + OUTSIDE;
  s->level = dc_dot(end_of(b->domain, s->sides[0], 0), s->normal);
  for (int32_t k = 0, last = 2 * s->count - 1; k <= last; k++) {
    int half = dc_half_at_end(s, k % 2);
    int32_t side = s->sides[k / 2], wall;
    const double *x = end_of(b->domain, side, half),
                 *before = k && k % 2 == 0 ? end_of(b->domain, s->sides[k / 2 - 1], 1 - half) : x;
    if (!check_vertex(&c, dc_cell_of_side(side, half), &wall)) return false;
    if (!fill_element(&c, side, half, &s->inside[k])) return false;
    if (before[0] != x[0] || before[1] != x[1] || (wall && k > 0 && k < last))
      return refuse_at(
          &c, x, "a wall or a gap divides the port's line: give each guide a port of its own");
    if (k == 0 || k == last) s->walls[k == last] = wall;
  }
  if (closes_on_itself(b->domain, s)) s->walls[0] = s->walls[1] = DC_PERIODIC_BOUNDARY;
  make_guide(b->domain, s);
  return true;
}

// The β² of a plane wave on the side that is so many from an end.
static double density_of(const dc_coupler *b, const dc_section_of_guide *s, int end, int32_t k) {
  return dc_plane_square(&s->inside[2 * (end ? s->count - 1 - k : k)], 0, b->problem->band.high);
}

// The sides of one material at an open end, if a lighter one follows them; or else 0.
static int32_t dense_run(const dc_coupler *b, const dc_section_of_guide *s, int end) {
  const dc_triangle *outer = &b->domain->triangles[dc_end_of_section(s, end) / 3];
  for (int32_t k = 1; !s->walls[end] && k < s->count; k++)
    if (!dc_same_material(outer, &b->domain->triangles[s->sides[end ? s->count - 1 - k : k] / 3]))
      return density_of(b, s, end, k) < density_of(b, s, end, 0) ? k : 0;
  return 0;
}

bool dc_trim_section(const dc_coupler *b, dc_section_of_guide *s) {
  int32_t runs[2] = {dense_run(b, s, 0), dense_run(b, s, 1)};
  int end = runs[1] && (!runs[0] || density_of(b, s, 1, 0) > density_of(b, s, 0, 0));
  if (runs[end] == 0) return false;
  if (s->dense_end.triangle < 0) {
    int32_t cell = dc_end_of_section(s, end);
    s->dense_end.triangle = cell / 3;
    memcpy(s->dense_end.x, end_of(b->domain, cell, 0), sizeof s->dense_end.x);
  }
  s->trimmed[end] = true;
  s->count -= runs[end];
  if (end == 0) {
    s->sides += runs[end];
    s->inside += 2 * runs[end];
  }
  make_guide(b->domain, s);
  return true;
}

static int compare_members(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

static const char *material_name(const dc_coupler *b, int32_t triangle) {
  for (int k = 0; k < b->problem->material_count; k++) {
    const dc_name *name = &b->problem->materials[k].group;
    const dc_group *group = dc_mesh_group(b->mesh, name, 2, &(dc_error){0});
    if (group &&
        bsearch(&triangle, group->members, (size_t)group->count, sizeof triangle, compare_members))
      return name->name;
  }
  return "default";
}

const char *dc_describe_dense_end(const dc_coupler *b, const dc_section_of_guide *s,
                                  dc_pool *pool) {
  const char *text =
      dc_pool_print(pool, "the port's line ends at (%.6g, %.6g) in the dense material '%.80s'",
                    s->dense_end.x[0], s->dense_end.x[1], material_name(b, s->dense_end.triangle));
  return text ? text : "the port's line ends in a dense material";
}
