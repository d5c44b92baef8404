// A surface is the wall of a good conductor, or a sheet between two triangles. docs/surfaces.md
// derives all of this. No case with initial data has one.
//
// It gives weights that depend on the frequency to its channels, which are sums of the vector's
// components at a node of its side. Let t be the tangential component, and let the jump j be t less
// the neighbour's. A wall has no jump.
//
//   DC_TANGENT   t - j / 2
//   DC_JUMP      j
//   DC_NORMAL    p·e, the flux along the normal. The negative of this channel's base is a
//                compliance, which dc_vector_inverse_mass includes.
//
// The triangle that has the sheet shows its neighbour v, which is e with t - j in place of t. The
// jump is eliminated from the node's equations through r = j + R·v, which no projection changes. So
// shares, fans and the rim treat v like any other vector, with the inverse mass that is shown.
#ifndef DC_SURFACE_H
#define DC_SURFACE_H

#include "mass.h"

// A node of a half-edge.
typedef struct {
  int32_t cell;
  int component, along;
} dc_edge_node;

// Node k of the 2n along a side.
static inline dc_edge_node dc_node_of_side(int n, int32_t side, int k) {
  return (dc_edge_node){k < n ? side : side - side % 3 + dc_next(side % 3), k / n, k % n};
}

// The channel's weight counts `scale` times, and acts on its sum x plus φ. In the PML, a step takes
// φ to keep × φ + feed × x.
typedef struct {
  double sum[3]; // of the two components of v, and j
  double scale, keep, feed;
  double weight; // its base and its poles' β
} dc_node_channel;

// The node's side has a surface with this channel.
dc_node_channel dc_channel_at(const dc_domain *domain, const dc_basis *basis, dc_edge_node node,
                              dc_surface_channel channel, double dt);

// The channel's sum in the node's own two components, and the tangential one across its side.
// Beyond a wall, the last is the node's own.
void dc_channel_factors(dc_node_channel channel, int component, double factors[3]);

// For the sections of a surface's poles.
static inline dc_pole_rule dc_surface_rule(const dc_domain *domain, double dt) {
  return (dc_pole_rule){.dt = dt, .unit = 1, .trimmed = domain->paces != NULL};
}

// A node's equations without the jump. For forces F on v and F_j on j, v changes by the inverse
// mass times F - R F_j before it is projected, and r by `yield` times F_j.
typedef struct {
  dc_symmetric own_mass, inverse_mass; // without this surface, and with it
  double R[2], yield;
} dc_condensed_node;

dc_condensed_node dc_condense(const dc_domain *domain, const dc_basis *basis, dc_edge_node node,
                              double dt);

// The inverse mass at dual node (a, b) of a micro-cell, behind the surfaces of its first `count`
// half-edges. Only the vertex lies on both.
dc_symmetric dc_shown_inverse_mass(const dc_domain *domain, const dc_basis *basis, int32_t cell,
                                   int a, int b, double dt, int count);

// The scalar over the tangential component on a wall, as its real and imaginary parts. That of a
// relative wall is in units of the matched one.
void dc_wall_impedance(const dc_wall *wall, double frequency, double value[2]);

// The first triangle with a surface, or -1.
int32_t dc_first_surface(const dc_domain *domain);

#endif
