// A section's fields at the points of its aperture: the dual nodes of the line's half-edges, on
// each plane. A profile is [half-edge][node][plane].
//
// The profile of e has its component along the line, or along z. That of h has what multiplies this
// in the power that enters the device.
#ifndef DC_DISCRETE_PRISMS_PORTS_PROFILES_H
#define DC_DISCRETE_PRISMS_PORTS_PROFILES_H

#include "search.h"

static inline int dc_first_plane(const dc_port_section *s) {
  return dc_aperture_node(s, DC_UP, 0) + dc_plane_offset(s);
}

static inline int dc_profile_planes(const dc_port_section *s) {
  return dc_aperture_node(s, DC_UP, 1) - dc_aperture_node(s, DC_UP, 0) + 1;
}

// The plane is the domain's.
static inline int dc_profile_point(const dc_port_section *s, int half_edge, int node, int plane) {
  return (half_edge * s->basis->n + node) * dc_profile_planes(s) + plane - dc_first_plane(s);
}

static inline int dc_profile_size(const dc_port_section *s) {
  return 2 * s->aperture.line.count * s->basis->n * dc_profile_planes(s);
}

// The field that a mode's x belongs to. It keeps its sign in the wave that leaves.
static inline dc_field dc_field_of_x(const dc_port_section *s) {
  return s->axes->acoustic ? DC_SCALAR : DC_VECTOR;
}

// 1 if the normal, the line and z are right-handed, and else -1.
static inline double dc_handedness(const dc_port_line *line) {
  return line->normal[0] * line->along[1] - line->normal[1] * line->along[0];
}

// Gives one of the two shapes in a mode's row, times a factor.
void dc_sample_profile(const dc_port_section *section, const double complex *row, dc_field field,
                       double complex factor, double complex *profile);

// The weights of the points in an integral. Null if the memory runs out.
double *dc_profile_areas(const dc_port_section *section, dc_pool *pool);

#endif
