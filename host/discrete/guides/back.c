#include "back.h"

#include <math.h>

#define ON_THE_END 1e-6

static int32_t across(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].across[side % 3];
}

// How far a point lies beyond the nearer end of the line, in units of its length.
static double overhang(const dc_domain *domain, const dc_port_line *line, const double x[2]) {
  double from = dc_dot(dc_vertex_of(domain, dc_end_of_line(line, 0)), line->along),
         to = dc_dot(dc_vertex_of(domain, dc_end_of_line(line, 1)), line->along),
         here = dc_dot(x, line->along);
  return fmax(from - here, here - to) / (to - from);
}

bool dc_line_spans(const dc_domain *domain, const dc_port_line *line, const double x[2]) {
  return overhang(domain, line, x) < ON_THE_END;
}

static bool lies_behind(const dc_domain *domain, const dc_port_line *line, int32_t triangle) {
  bool within = false;
  for (int k = 0; k < 3; k++)
    within |= overhang(domain, line, domain->triangles[triangle].corner[k]) < -ON_THE_END;
  dc_frame centroid = dc_cell_frame(domain, 3 * triangle, 1, 1);
  return (within || overhang(domain, line, centroid.x) < 0) &&
         dc_dot(centroid.x, line->normal) < line->level;
}

// Whether it is no interface and no wall, or one that runs along the guide, or a wall that ends it.
static bool is_plain_side(const dc_domain *domain, const dc_port_line *line, int32_t side) {
  int32_t other = across(domain, side);
  if (side >= 3 * domain->inner_count || other >= 3 * domain->inner_count) return true;
  if (other >= 0 && dc_same_material(&domain->triangles[side / 3], &domain->triangles[other / 3]))
    return true;
  double slants[2] = {0, 0};
  for (int xi = 0; xi < 2; xi++) {
    dc_frame f = dc_cell_frame(domain, side, xi, 0);
    double length = hypot(f.tangent[0][0], f.tangent[0][1]);
    slants[0] = fmax(slants[0], fabs(dc_dot(f.tangent[0], line->along)) / length);
    slants[1] = fmax(slants[1], fabs(dc_dot(f.tangent[0], line->normal)) / length);
  }
  return slants[0] < DC_SLANT || (other < 0 && slants[1] < DC_SLANT);
}

dc_back dc_find_back(const dc_domain *domain, const dc_port_line *line, dc_pool *pool) {
  dc_back back = {.triangles = DC_NEW(pool, int32_t, domain->count), .is_plain = true};
  bool *seen = DC_NEW(pool, bool, domain->count);
  for (int32_t k = 0; pool->refused == 0 && k < line->count + 3 * back.count; k++) {
    int32_t own = k - line->count,
            side = own < 0 ? line->sides[k] : 3 * back.triangles[own / 3] + own % 3,
            other = across(domain, side);
    back.is_plain &= own < 0 || is_plain_side(domain, line, side);
    if (other < 0 || seen[other / 3]) continue;
    seen[other / 3] = true;
    if (lies_behind(domain, line, other / 3)) back.triangles[back.count++] = other / 3;
  }
  return back;
}

bool dc_refuse_change_at(const dc_coupler *b, const dc_name *constant, int32_t cell,
                         const char *what, const char *cure) {
  const double *point = dc_vertex_of(b->domain, cell);
  return dc_refuse(b->error, "%s: '%s' changes %s, at (%.6g, %.6g), and that has no gradient: %s",
                   constant->place, constant->name, what, point[0], point[1], cure);
}

bool dc_refuse_back(const dc_coupler *b, const dc_name *constant, int32_t cell) {
  return dc_refuse_change_at(b, constant, cell,
                             "a guide at a port that has more than a straight guide behind it",
                             "move the port outwards, or shorten its line");
}
