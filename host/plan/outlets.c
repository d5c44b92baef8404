#include "outlets.h"

#include <math.h>

typedef struct {
  double degrees; // from the open side's normal
  const double *point;
  bool is_wall;
} outlet;

// Turns through the mesh about one end of an open side.
static void look_around(const dc_domain *domain, int32_t side, int end, outlet *worst) {
  int32_t cell = end ? side - side % 3 + dc_next(side % 3) : side;
  dc_frame first = dc_cell_frame(domain, cell, 0, 0);
  const double *along = first.tangent[end];
  for (int32_t next; cell >= 0; cell = next) {
    next = dc_cell_across(domain, cell, 1 - end);
    const dc_triangle *t = &domain->triangles[cell / 3],
                      *other = next < 0 ? NULL : &domain->triangles[next / 3];
    if (other ? dc_same_material(other, t)
              : next == DC_OPEN_BOUNDARY || next == DC_PERIODIC_BOUNDARY)
      continue;
    dc_frame frame = dc_cell_frame(domain, cell, 0, 0);
    const double *edge = frame.tangent[1 - end];
    double degrees = atan2(fabs(edge[0] * along[0] + edge[1] * along[1]),
                           fabs(edge[0] * along[1] - edge[1] * along[0])) *
                     180 / M_PI;
    // A wall in line with the open side is a baffle around an opening, and is meant as such.
    if (degrees > worst->degrees && (other || degrees < 89))
      *worst = (outlet){degrees, t->corner[cell % 3], !other};
  }
}

void dc_check_outlets(const dc_mesh *mesh, const dc_log *log) {
  outlet worst = {.degrees = 3};
  for (int32_t k = 0; k < 6 * mesh->domain.count; k++)
    if (mesh->domain.triangles[k / 6].across[k / 2 % 3] == DC_OPEN_BOUNDARY)
      look_around(&mesh->domain, k / 2, k % 2, &worst);
  if (worst.point)
    dc_warn(log,
            "%s: %s meets the absorbing layers at a slant of %.0f degrees, at (%.6g, %.6g). The "
            "layers continue it straight outwards, and that bend echoes: let guides and walls "
            "leave at right angles to the side",
            mesh->source, worst.is_wall ? "a wall" : "a guide or interface", worst.degrees,
            worst.point[0], worst.point[1]);
}
