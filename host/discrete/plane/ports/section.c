#include "section.h"

#include "mass.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { OUTSIDE = 10 }; // elements beyond an open end, each twice as long as the one before

static bool fill_element(const dc_coupler *b, const dc_port *port, const dc_section_of_guide *s,
                         int32_t index, dc_error *error) {
  const dc_domain *domain = b->domain;
  dc_guide_element *e = &s->inside[index];
  int32_t side = s->line.sides[index / 2];
  const dc_triangle *t = &domain->triangles[side / 3];
  int half = dc_half_at_end(&s->line, index % 2), n = b->basis->n;
  int32_t cell = dc_cell_of_side(side, half);
  double vertex = dc_dot(dc_vertex_of(domain, cell), s->line.along),
         middle = dc_dot(dc_cell_frame(domain, side, 1, 0).x, s->line.along);
  dc_rule rule = dc_gauss_rule(DC_GUIDE_POINTS);
  *e = (dc_guide_element){fmin(vertex, middle), fmax(vertex, middle),
                          .medium = dc_medium_of(domain, t)};
  for (int p = 0; p < rule.n; p++) {
    double weights[DC_MAX_LINE];
    dc_lagrange(&b->basis->dual, vertex < middle ? rule.x[p] : 1 - rule.x[p], weights);
    for (int k = 0; k < n; k++) {
      dc_symmetric grade = dc_vector_grade(domain, n, cell, half ? 0 : k, half ? k : 0);
      if (!dc_check_tilt(port, &s->line, grade, dc_vertex_of(domain, cell), error)) return false;
      e->scalar[p] += weights[k] * t->scalar_weight *
                      dc_scalar_grade_beside(domain, n, cell, half ? 0 : k, half ? k : 0);
      e->along[p] +=
          weights[k] * t->vector_weight * dc_between(grade, s->line.along, s->line.along);
      e->across[p] +=
          weights[k] * t->vector_weight * dc_between(grade, s->line.normal, s->line.normal);
    }
  }
  return true;
}

// `e` is the last element inside, and the end's own lie beyond it. They stop at an axis, where
// light's scalar vanishes and sound's is free.
static void end_section(const dc_domain *domain, dc_section_of_guide *s, int end) {
  dc_guide_element *e = end ? s->inside + 2 * s->line.count - 1 : s->inside;
  int32_t wall = s->line.walls[end];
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
  int first = s->line.walls[0] ? 0 : OUTSIDE;
  s->guide =
      (dc_guide){.element_count = first + 2 * s->line.count + (s->line.walls[1] ? 0 : OUTSIDE),
                 .first_inside = first,
                 .end_inside = first + 2 * s->line.count,
                 .elements = s->inside - first,
                 .periodic = s->line.walls[0] == DC_PERIODIC_BOUNDARY,
                 .axis = domain->axis};
  end_section(domain, s, 0);
  end_section(domain, s, 1);
}

bool dc_cut_section(const dc_coupler *b, const dc_port *port, dc_section_of_guide *s, dc_pool *pool,
                    dc_error *error) {
  *s = (dc_section_of_guide){.dense_end = {.triangle = -1}};
  if (!dc_cut_line(b, port, &s->line, pool, error)) return false;
  dc_guide_element *room = DC_NEW(pool, dc_guide_element, 2 * (s->line.count + OUTSIDE));
  if (!dc_pool_ok(pool, error)) return false;
  s->inside = room + OUTSIDE;
  for (int32_t k = 0; k < 2 * s->line.count; k++)
    if (!fill_element(b, port, s, k, error)) return false;
  make_guide(b->domain, s);
  return true;
}

// The β² of a plane wave on the side that is so many from an end.
static double density_of(const dc_coupler *b, const dc_section_of_guide *s, int end, int32_t k) {
  return dc_plane_square(&s->inside[2 * (end ? s->line.count - 1 - k : k)], 0,
                         b->problem->band.high);
}

// The sides of one material at an open end, if a lighter one follows them; or else 0.
static int32_t dense_run(const dc_coupler *b, const dc_section_of_guide *s, int end) {
  const dc_triangle *outer = &b->domain->triangles[dc_end_of_line(&s->line, end) / 3];
  for (int32_t k = 1; !s->line.walls[end] && k < s->line.count; k++)
    if (!dc_same_material(
            outer, &b->domain->triangles[s->line.sides[end ? s->line.count - 1 - k : k] / 3]))
      return density_of(b, s, end, k) < density_of(b, s, end, 0) ? k : 0;
  return 0;
}

bool dc_trim_section(const dc_coupler *b, dc_section_of_guide *s) {
  int32_t runs[2] = {dense_run(b, s, 0), dense_run(b, s, 1)};
  int end = runs[1] && (!runs[0] || density_of(b, s, 1, 0) > density_of(b, s, 0, 0));
  if (runs[end] == 0) return false;
  if (s->dense_end.triangle < 0) {
    int32_t cell = dc_end_of_line(&s->line, end);
    s->dense_end.triangle = cell / 3;
    memcpy(s->dense_end.x, dc_vertex_of(b->domain, cell), sizeof s->dense_end.x);
  }
  s->trimmed[end] = true;
  s->line.count -= runs[end];
  if (end == 0) {
    s->line.sides += runs[end];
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
