#include "outlets.h"

#include <math.h>

// Turns through the mesh about the vertex.
dc_outlet dc_outlet_at(const dc_domain *domain, int32_t side, int end) {
  const double baffle = 57; // the slope of 89 degrees
  int32_t cell = end ? side - side % 3 + dc_next(side % 3) : side;
  dc_frame first = dc_cell_frame(domain, cell, 0, 0);
  const double *along = first.tangent[end];
  dc_outlet outlet = {0};
  for (; cell >= 0; cell = outlet.beyond) {
    int32_t next = outlet.beyond = dc_cell_across(domain, cell, 1 - end);
    if (next == DC_PERIODIC_BOUNDARY) break;
    if (next >= 0 && dc_same_material(&domain->triangles[next / 3], &domain->triangles[cell / 3]))
      continue;
    dc_frame frame = dc_cell_frame(domain, cell, 0, 0);
    const double *edge = frame.tangent[1 - end];
    double slope = (edge[0] * along[0] + edge[1] * along[1]) * (end ? 1 : -1) /
                   fabs(edge[0] * along[1] - edge[1] * along[0]);
    outlet.is_corner = next == DC_OPEN_BOUNDARY && fabs(slope) < 1;
    // A wall in line with the open side is a baffle around an opening, and is meant as such.
    if (next == DC_OPEN_BOUNDARY || (next < 0 && fabs(slope) > baffle)) break;
    outlet.count++;
    if (fabs(slope) <= fabs(outlet.slope)) continue;
    outlet.slope = slope;
    outlet.is_wall = next < 0;
  }
  return outlet;
}

void dc_check_outlets(const dc_mesh *mesh, const dc_log *log) {
  const dc_domain *domain = &mesh->domain;
  dc_outlet worst = {.slope = tan(3 * M_PI / 180)};
  const double *point = NULL;
  for (int32_t k = 0; k < 6 * domain->count; k++) {
    const dc_triangle *t = &domain->triangles[k / 6];
    if (t->across[k / 2 % 3] != DC_OPEN_BOUNDARY) continue;
    dc_outlet outlet = dc_outlet_at(domain, k / 2, k % 2);
    if (fabs(outlet.slope) <= fabs(worst.slope)) continue;
    worst = outlet;
    point = t->corner[(k / 2 + k % 2) % 3];
  }
  if (point)
    dc_warn(log,
            "%s: %s meets the PML at a slant of %.0f degrees, at (%.6g, %.6g), and cannot be "
            "continued in its own direction. It goes on straight outwards, and that bend echoes: "
            "let it leave at a right angle to the side",
            mesh->source, worst.is_wall ? "a wall" : "a guide or interface",
            atan(fabs(worst.slope)) * 180 / M_PI, point[0], point[1]);
}
