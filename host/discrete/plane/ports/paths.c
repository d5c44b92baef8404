#include "paths.h"

#include "plan/layers.h"

#include <math.h>

double dc_power_cut_off(const dc_port *port, const dc_line_modes *m, int samples, int end,
                        double distance) {
  double most = 0;
  for (int sample = 0; sample < samples; sample++)
    for (int mode = 0; mode < port->modes; mode++)
      most = fmax(most, dc_power_beyond(&m->section.guide, dc_sample_of(&m->table, sample, mode),
                                        m->table.frequencies[sample], end, distance));
  return most;
}

// In the mesh, or in its collar.
static bool is_inner(const dc_domain *domain, int32_t side) {
  return side >= 0 && domain->triangles[side / 3].zone != DC_ABSORBING;
}

// Whether one material surrounds a vertex, with no wall or periodic seam.
static bool is_plain_vertex(const dc_domain *domain, int32_t start) {
  const double *x = dc_vertex_of(domain, start);
  double near = 1e-6 * dc_side_length(&domain->triangles[start / 3], start % 3);
  int32_t cell = start;
  do {
    cell = dc_cell_across(domain, cell, 1);
    if (cell < 0 || !dc_same_material(&domain->triangles[cell / 3], &domain->triangles[start / 3]))
      return false;
    const double *same = dc_vertex_of(domain, cell);
    if (is_inner(domain, cell) && hypot(same[0] - x[0], same[1] - x[1]) > near) return false;
  } while (cell != start);
  return true;
}

// Of the edges that lead outwards from the vertex of `start`, the one that ends nearest the line.
// Gives its front side, or -1.
static int32_t next_edge(const dc_domain *domain, const dc_section_of_guide *s, int32_t start,
                         int end) {
  const double least_progress = 0.3; // of the edge's length
  int half = dc_half_at_end(&s->line, end);
  const double *x = dc_vertex_of(domain, start);
  double nearest = INFINITY;
  int32_t best = -1, cell = start;
  do {
    int32_t side = half ? cell : cell - cell % 3 + dc_previous(cell % 3),
            far = dc_cell_of_side(side, half);
    const double *y = dc_vertex_of(domain, far), edge[2] = {y[0] - x[0], y[1] - x[1]};
    double progress = (end ? 1 : -1) * dc_dot(edge, s->line.along),
           offset = fabs(dc_dot(y, s->line.normal) - s->line.level);
    if (is_inner(domain, side) && progress > least_progress * hypot(edge[0], edge[1]) &&
        offset < nearest && is_plain_vertex(domain, far)) {
      nearest = offset;
      best = side;
    }
    cell = dc_cell_across(domain, cell, 1);
  } while (cell != start);
  return best;
}

static bool add_side(dc_coupler *b, dc_port_path *path, int32_t side) {
  if (!DC_GROW(&b->scratch, path->sides, path->count)) return dc_pool_ok(&b->scratch, b->error);
  path->sides[path->count++] = side;
  return true;
}

// Stray light meets the part of a mode that is cut off, so S errs by that part's amplitude times
// the light's. A far field is read where the PML begins, so the launch must end there.
bool dc_extend_line(dc_coupler *b, const dc_section_of_guide *s, dc_tail tail, dc_port_path *line) {
  const double stray = 0.3; // of the launched amplitude
  const dc_domain *domain = b->domain;
  double allowed = pow(b->problem->experiment.choices.tolerance / stray, 2) / 2;
  int32_t last = b->problem->demands.reads_open_sides ? dc_first_of_pml(domain) : domain->count;
  *line = (dc_port_path){0};
  for (int32_t k = 0; k < s->line.count; k++)
    if (!add_side(b, line, s->line.sides[k])) return false;
  for (int end = 0; end < 2; end++) {
    int32_t cell = dc_end_of_line(&s->line, end);
    double start = dc_dot(dc_vertex_of(domain, cell), s->line.along);
    if (!is_plain_vertex(domain, cell)) continue;
    while (tail.beyond(tail.context, end, line->reach[end]) > allowed) {
      int32_t side = next_edge(domain, s, cell, end);
      if (side < 0 || side / 3 >= last) break;
      if (!add_side(b, line, side)) return false;
      cell = dc_cell_of_side(side, dc_half_at_end(&s->line, end));
      line->reach[end] = fabs(dc_dot(dc_vertex_of(domain, cell), s->line.along) - start);
    }
  }
  return true;
}

// A triangle's marks are a bit for each of its sides that is on the line, and this one.
enum { TOUCHES = 1 << 3 };

typedef struct {
  const dc_domain *domain;
  const dc_section_of_guide *section;
  double span[2]; // of the line, along the section
  uint8_t *marks;
} strip;

static bool is_on_line(const strip *x, int32_t side) {
  return x->marks[side / 3] >> side % 3 & 1;
}

// Turns about one end of a side of the line, through the front, up to the line's next side. At the
// line's ends there is none, and it stops where the line would go on.
static void mark_fan(const strip *x, int32_t side, int half) {
  const dc_section_of_guide *s = x->section;
  int32_t cell = dc_cell_of_side(side, half);
  const double *vertex = dc_vertex_of(x->domain, cell);
  double place = dc_dot(vertex, s->line.along),
         near = 1e-3 * dc_side_length(&x->domain->triangles[side / 3], side % 3);
  bool ends = place < x->span[0] + near || place > x->span[1] - near;
  for (;;) {
    x->marks[cell / 3] |= TOUCHES;
    if (is_on_line(x, half ? cell : cell - cell % 3 + dc_previous(cell % 3))) return;
    cell = dc_cell_across(x->domain, cell, 1 - half);
    if (!is_inner(x->domain, cell)) return;
    dc_frame centroid = dc_cell_frame(x->domain, cell, 1, 1);
    double along = dc_dot(centroid.x, s->line.along);
    if (ends && (along < x->span[0] || along > x->span[1] ||
                 dc_dot(centroid.x, s->line.normal) < dc_dot(vertex, s->line.normal)))
      return;
  }
}

// Nothing passes through a wall that runs along the guide, in the product of two of its fields.
static bool is_side_wall(const strip *x, int32_t side) {
  const dc_triangle *t = &x->domain->triangles[side / 3];
  const dc_guide *g = &x->section->guide;
  double near = DC_SLANT * dc_side_length(t, side % 3);
  for (int end = 0; t->across[side % 3] < 0 && end < 2; end++)
    if (!dc_is_open(g, end) &&
        fabs(dc_dot(t->corner[side % 3], x->section->line.along) - x->span[end]) < near &&
        fabs(dc_dot(t->corner[dc_next(side % 3)], x->section->line.along) - x->span[end]) < near)
      return true;
  return false;
}

bool dc_path_ahead(dc_coupler *b, const dc_section_of_guide *s, const dc_port_path *line,
                   dc_port_path *path) {
  const dc_domain *domain = b->domain;
  const dc_guide *g = &s->guide;
  strip x = {domain,
             s,
             {g->elements[g->first_inside].from - line->reach[0],
              g->elements[g->end_inside - 1].to + line->reach[1]},
             DC_NEW(&b->scratch, uint8_t, domain->count)};
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int32_t k = 0; k < line->count; k++)
    x.marks[line->sides[k] / 3] |= (uint8_t)(1 << line->sides[k] % 3);
  for (int32_t k = 0; k < 2 * line->count; k++)
    mark_fan(&x, line->sides[k / 2], k % 2);
  *path = (dc_port_path){0};
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    if (!(x.marks[side / 3] & TOUCHES) || is_on_line(&x, side)) continue;
    int32_t other = domain->triangles[side / 3].across[side % 3];
    bool within = other >= 0 && x.marks[other / 3] & TOUCHES;
    if (!within && !is_side_wall(&x, side) && !add_side(b, path, side)) return false;
  }
  return true;
}
