#include "guide_ends.h"

#include "mesh/locate.h"

#include <math.h>

// A stretch of one face of the mesh's box.
typedef struct {
  int axis; // of its normal
  double level, near;
  double span[2];
} stretch;

static const double *corner_of(const dc_domain *domain, int32_t side, int end) {
  return domain->triangles[side / 3].corner[(side + end) % 3];
}

static void cover_side(const dc_domain *domain, int32_t side, stretch *s) {
  for (int end = 0; end < 2; end++) {
    s->span[0] = fmin(s->span[0], corner_of(domain, side, end)[1 - s->axis]);
    s->span[1] = fmax(s->span[1], corner_of(domain, side, end)[1 - s->axis]);
  }
}

// The port's shadow on the face behind it. Gives false if its line is not parallel to a face.
static bool find_shadow(const dc_domain *domain, const dc_port *port, const dc_group *line,
                        stretch *s) {
  dc_box box = dc_inner_box(domain);
  const double *from = corner_of(domain, line->members[0], 0),
               *to = corner_of(domain, line->members[0], 1);
  int axis = fabs(to[1] - from[1]) < fabs(to[0] - from[0]);
  *s = (stretch){.axis = axis,
                 .level = port->into[axis] > 0 ? box.low[axis] : box.high[axis],
                 .near = 1e-7 * fabs(to[1 - axis] - from[1 - axis]),
                 .span = {INFINITY, -INFINITY}};
  for (int32_t k = 0; k < line->count; k++)
    cover_side(domain, line->members[k], s);
  return fabs(to[axis] - from[axis]) < 10 * s->near;
}

// Whether a side is matched, lies on the face, and touches the stretch.
static bool is_end(const dc_domain *domain, int32_t side, const stretch *s) {
  int32_t kind = domain->triangles[side / 3].across[side % 3];
  if (kind > DC_FIRST_IMPEDANCE) return false;
  const dc_wall *wall = &domain->walls[DC_FIRST_IMPEDANCE - kind];
  const double *from = corner_of(domain, side, 0), *to = corner_of(domain, side, 1);
  int a = s->axis;
  return wall->relative && wall->impedance == 1 && fabs(from[a] - s->level) <= s->near &&
         fabs(to[a] - s->level) <= s->near && fmax(from[1 - a], to[1 - a]) >= s->span[0] &&
         fmin(from[1 - a], to[1 - a]) <= s->span[1];
}

// The PML is unstable in a tilted tensor, and along a metal's surface. There the wall stays, and
// further runs take its echo out of S.
static bool suits_the_pml(const dc_domain *domain, const dc_triangle *t) {
  const dc_medium *medium = dc_medium_of(domain, t);
  return !medium || (medium->shape.xy == 0 && medium->dispersion[DC_VECTOR].pole_count == 0);
}

static void open_end(dc_domain *domain, stretch s) {
  double length;
  do {
    length = s.span[1] - s.span[0];
    for (int32_t side = 0; side < 3 * domain->count; side++) {
      if (!is_end(domain, side, &s)) continue;
      if (!suits_the_pml(domain, &domain->triangles[side / 3])) return;
      cover_side(domain, side, &s);
    }
  } while (s.span[1] - s.span[0] > length);
  for (int32_t side = 0; side < 3 * domain->count; side++)
    if (is_end(domain, side, &s)) domain->triangles[side / 3].across[side % 3] = DC_OPEN_BOUNDARY;
}

bool dc_open_guide_ends(const dc_ports *ports, dc_mesh *mesh, dc_error *error) {
  for (const dc_port *port = ports->items; port < ports->items + ports->count; port++) {
    const dc_group *line = dc_mesh_group(mesh, &port->curve, 1, error);
    if (!line) return false;
    stretch shadow;
    if (find_shadow(&mesh->domain, port, line, &shadow)) open_end(&mesh->domain, shadow);
  }
  return true;
}
