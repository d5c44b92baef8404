#include "orient.h"

#include "axis.h"

#include <math.h>

typedef struct {
  const double *from, *to;
} chord;

static chord chord_of(const dc_domain *domain, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  return (chord){t->corner[side % 3], t->corner[dc_next(side % 3)]};
}

static bool on_outline(const dc_domain *domain, int32_t side) {
  int32_t other = domain->triangles[side / 3].across[side % 3];
  if (other < 0 || other / 3 >= domain->inner_count) return true;
  const double *own = chord_of(domain, side).from, *image = chord_of(domain, other).to;
  return own[0] != image[0] || own[1] != image[1]; // across a periodic wall
}

// In a closed curve, an even number of edges meet at each vertex. An axis closes one too.
static bool is_closed(const dc_domain *domain, const dc_group *curve) {
  for (int32_t k = 0; k < 2 * curve->count; k++) {
    chord own = chord_of(domain, curve->members[k / 2]);
    const double *end = k % 2 ? own.to : own.from;
    int meetings = 0;
    for (int32_t m = 0; m < curve->count; m++) {
      chord c = chord_of(domain, curve->members[m]);
      meetings +=
          (c.from[0] == end[0] && c.from[1] == end[1]) + (c.to[0] == end[0] && c.to[1] == end[1]);
    }
    if (meetings % 2 && !dc_is_on_axis(domain, curve->members[k / 2] / 3, end[1])) return false;
  }
  return true;
}

// By the crossings of a ray from the triangle's centroid.
static bool encloses(const dc_domain *domain, const dc_group *curve, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  double x = (t->corner[0][0] + t->corner[1][0] + t->corner[2][0]) / 3,
         y = (t->corner[0][1] + t->corner[1][1] + t->corner[2][1]) / 3;
  bool inside = false;
  for (int32_t m = 0; m < curve->count; m++) {
    chord c = chord_of(domain, curve->members[m]);
    if ((c.from[1] > y) != (c.to[1] > y))
      inside ^= x < c.from[0] + (y - c.from[1]) / (c.to[1] - c.from[1]) * (c.to[0] - c.from[0]);
  }
  return inside;
}

static bool orient_outward(const dc_domain *domain, const dc_flux *flux, const dc_group *curve,
                           int8_t *signs, dc_error *error) {
  bool outline = true;
  for (int32_t k = 0; k < curve->count; k++)
    outline &= on_outline(domain, curve->members[k]);
  if (!outline && !is_closed(domain, curve))
    return dc_refuse(error,
                     "%s: 'outward' needs a closed curve or one on the mesh's boundary, and '%s' "
                     "is neither: give +x, -x, +y or -y",
                     flux->name.place, flux->curve.name);
  for (int32_t k = 0; k < curve->count; k++)
    signs[k] = outline || encloses(domain, curve, curve->members[k] / 3) ? 1 : -1;
  return true;
}

bool dc_orient_flux(const dc_mesh *mesh, const dc_flux *flux, const dc_group *curve, int8_t *signs,
                    dc_error *error) {
  if (flux->direction[0] == 0 && flux->direction[1] == 0)
    return orient_outward(&mesh->domain, flux, curve, signs, error);
  for (int32_t k = 0; k < curve->count; k++) {
    chord c = chord_of(&mesh->domain, curve->members[k]);
    double dx = c.to[0] - c.from[0], dy = c.to[1] - c.from[1],
           crossing = dy * flux->direction[0] - dx * flux->direction[1];
    if (fabs(crossing) <= 1e-6 * hypot(dx, dy))
      return dc_refuse(error,
                       "%s: the direction is parallel to the curve '%s' by %s: give one that "
                       "crosses it, or 'outward'",
                       flux->name.place, flux->curve.name,
                       dc_mesh_element_name(mesh, curve->members[k] / 3).text);
    signs[k] = crossing > 0 ? 1 : -1;
  }
  return true;
}
