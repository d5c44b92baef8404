#include "section.h"

#include "mass.h"

#include <math.h>
#include <stdlib.h>

#define SLANT 3e-3     // radians, within which an edge runs along the guide
enum { OUTSIDE = 10 }; // elements beyond an open end, each twice as long as the one before

typedef struct {
  dc_coupler *b;
  const dc_port *port;
  dc_section_of_guide *section;
} cutter;

static double dot(const double a[2], const double b[2]) {
  return a[0] * b[0] + a[1] * b[1];
}

// 0 gives its start, and 1 its end.
static const double *end_of(const dc_domain *domain, int32_t side, int end) {
  return domain->triangles[side / 3].corner[end ? dc_next(side % 3) : side % 3];
}

static int32_t cell_at(int32_t side, int end) {
  return end ? side - side % 3 + dc_next(side % 3) : side;
}

static bool refuse_at(const cutter *c, const double x[2], const char *fault) {
  return dc_refuse(c->b->error, "%s: at (%.6g, %.6g), %s", c->port->name.place, x[0], x[1], fault);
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
  placed_side *placed = DC_NEW(&c->b->scratch, placed_side, s->count = curve->count);
  s->sides = DC_NEW(&c->b->scratch, int32_t, s->count);
  if (!dc_pool_ok(&c->b->scratch, c->b->error) || !find_axes(c, curve->members[0])) return false;
  for (int32_t k = 0; k < s->count; k++) {
    int32_t side = curve->members[k];
    dc_frame f = dc_cell_frame(domain, side, 0, 0);
    const double *t = f.tangent[0], *x = end_of(domain, side, 0);
    if (fabs(dot(t, s->normal)) > 1e-6 * hypot(t[0], t[1]))
      return refuse_at(c, x, "the port's curve is not one straight line: draw it so");
    if (t[0] * s->normal[1] - t[1] * s->normal[0] < 0)
      side = domain->triangles[side / 3].across[side % 3];
    if (side < 0 || side / 3 >= domain->inner_count)
      return refuse_at(c, x, "'into' points out of the mesh: reverse it");
    int32_t behind = domain->triangles[side / 3].across[side % 3];
    if (behind < 0 && behind > DC_FIRST_IMPEDANCE)
      return refuse_at(
          c, x, "the port lies on a wall, through which nothing can enter: make that side 'pml'");
    placed[k] = (placed_side){dot(x, s->along) + dot(t, s->along), side};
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
      if (other >= 0 &&
          dc_same_material(&domain->triangles[cell / 3], &domain->triangles[other / 3]))
        continue;
      dc_frame near = dc_cell_frame(domain, cell, 0, 0),
               far = dc_cell_frame(domain, cell, 1 - half, half);
      double length = hypot(near.tangent[half][0], near.tangent[half][1]);
      if (other <= DC_FIRST_IMPEDANCE &&
          fabs(dot(near.tangent[half], c->section->normal)) < SLANT * length)
        continue; // it ends the guide
      if (fmax(fabs(dot(near.tangent[half], c->section->along)),
               fabs(dot(far.tangent[half], c->section->along))) > SLANT * length)
        return refuse_at(c, near.x,
                         "the guide is not straight, or the port does not cross it at a right "
                         "angle: move the port to a straight stretch");
      if (other < 0) *wall = other;
    }
  return true;
}

static double along_axis(dc_symmetric m, const double u[2], const double v[2]) {
  return m.xx * u[0] * v[0] + m.xy * (u[0] * v[1] + u[1] * v[0]) + m.yy * u[1] * v[1];
}

double dc_weight_along(const dc_coupler *b, const dc_section_of_guide *s, const dc_gate_point *p) {
  dc_symmetric grade = dc_vector_grade(b->domain, b->basis->n, p->cell, p->half ? 0 : p->along,
                                       p->half ? p->along : 0);
  return b->domain->triangles[p->cell / 3].vector_weight * along_axis(grade, s->along, s->along);
}

static bool fill_element(const cutter *c, int32_t side, int half, dc_guide_element *e) {
  const dc_domain *domain = c->b->domain;
  const dc_section_of_guide *s = c->section;
  const dc_triangle *t = &domain->triangles[side / 3];
  int n = c->b->basis->n;
  int32_t cell = cell_at(side, half);
  double vertex = dot(end_of(domain, side, half), s->along),
         middle = dot(dc_cell_frame(domain, side, 1, 0).x, s->along);
  dc_rule rule = dc_gauss_rule(DC_GUIDE_POINTS);
  *e = (dc_guide_element){fmin(vertex, middle), fmax(vertex, middle),
                          .substance = dc_substance_of(domain, t)};
  for (int p = 0; p < rule.n; p++) {
    double weights[DC_MAX_LINE];
    dc_lagrange(&c->b->basis->dual, vertex < middle ? rule.x[p] : 1 - rule.x[p], weights);
    for (int k = 0; k < n; k++) {
      dc_symmetric grade = dc_vector_grade(domain, n, cell, half ? 0 : k, half ? k : 0);
      if (fabs(along_axis(grade, s->along, s->normal)) > 1e-9 * (grade.xx + grade.yy))
        return refuse_at(c, end_of(domain, side, half),
                         "the material is a tensor that is tilted against the guide, whose modes a "
                         "port cannot find: use a source and fluxes");
      e->scalar[p] += weights[k] * t->scalar_weight *
                      dc_scalar_grade_beside(domain, n, cell, half ? 0 : k, half ? k : 0);
      e->along[p] += weights[k] * t->vector_weight * along_axis(grade, s->along, s->along);
      e->across[p] += weights[k] * t->vector_weight * along_axis(grade, s->normal, s->normal);
    }
  }
  return true;
}

// `e` is the last element inside, and `step` leads away from the others.
static void end_section(const cutter *c, int32_t wall, dc_guide_element *e, int step) {
  dc_guide *g = &c->section->guide;
  int last = step > 0 ? DC_GUIDE_POINTS - 1 : 0;
  if (wall <= DC_FIRST_IMPEDANCE) {
    dc_wall lossy = c->b->domain->walls[DC_FIRST_IMPEDANCE - wall];
    g->impedances[step > 0] =
        lossy.impedance * (lossy.relative ? sqrt(e->across[last] / e->scalar[last]) : 1);
  } else {
    g->impedances[step > 0] = wall == DC_PINNED_WALL ? (double)INFINITY : 0;
  }
  for (int k = 0; !wall && k < OUTSIDE; k++, e += step) {
    double length = 2 * (e->to - e->from);
    e[step] = (dc_guide_element){step > 0 ? e->to : e->from - length,
                                 step > 0 ? e->to + length : e->from, .substance = e->substance};
    for (int p = 0; p < DC_GUIDE_POINTS; p++) {
      e[step].scalar[p] = e->scalar[last];
      e[step].along[p] = e->along[last];
      e[step].across[p] = e->across[last];
    }
  }
}

bool dc_cut_section(dc_coupler *b, const dc_port *port, dc_section_of_guide *s) {
  cutter c = {b, port, s};
  const dc_group *curve = dc_mesh_group(b->mesh, &port->curve, 1, b->error);
  if (!curve || !order_sides(&c, curve)) return false;
  dc_guide_element *room = DC_NEW(&b->scratch, dc_guide_element, 2 * (s->count + OUTSIDE));
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  dc_guide_element *inside = room + OUTSIDE;
  int lower = dot(end_of(b->domain, s->sides[0], 1), s->along) <
              dot(end_of(b->domain, s->sides[0], 0), s->along);
  int32_t walls[2] = {0, 0}, last = 2 * s->count - 1;
  for (int32_t k = 0; k <= last; k++) {
    int half = (k + lower) % 2;
    int32_t side = s->sides[k / 2], wall;
    const double *x = end_of(b->domain, side, half),
                 *before = k && k % 2 == 0 ? end_of(b->domain, s->sides[k / 2 - 1], 1 - half) : x;
    if (!check_vertex(&c, cell_at(side, half), &wall) || !fill_element(&c, side, half, &inside[k]))
      return false;
    if (before[0] != x[0] || before[1] != x[1] || (wall && k > 0 && k < last))
      return refuse_at(
          &c, x, "a wall or a gap divides the port's line: give each guide a port of its own");
    if (k == 0 || k == last) walls[k == last] = wall;
  }
  int first = walls[0] ? 0 : OUTSIDE;
  s->guide = (dc_guide){.element_count = first + last + 1 + (walls[1] ? 0 : OUTSIDE),
                        .first_inside = first,
                        .end_inside = first + last + 1,
                        .elements = inside - first,
                        .mode_count = port->modes};
  end_section(&c, walls[0], inside, -1);
  end_section(&c, walls[1], inside + last, 1);
  return true;
}
