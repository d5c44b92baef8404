// The weights and the lumped masses of one field on one plane of a column. They are those of a mesh
// in the plane, without the plane's weight in z.
#ifndef DC_PRISMS_MASSES_H
#define DC_PRISMS_MASSES_H

#include "layers.h"

typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  const dc_triangle *triangle;
  dc_field field;
  int components;
  bool dual;
  bool blocked; // its e stays zero
  double dt;    // that the losses and the PML are made for; with 0 they do nothing
  double sigma_z;
  dc_mixture mixture;
  dc_symmetric base;    // a scalar's is in xx and in yy
  const double *grades; // [cell][node], or null for all ones
  double matched;       // the impedance of a wave that meets a side wall head-on
  bool lossy;           // whatever dt is
  int pole_count;
  double loss_rate;    // at which the PML damps this field, beside its stretch
  double beta, direct; // the sums of dc_section's, in the units of the base
} dc_plane_weights;

dc_plane_weights dc_weights_on(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                               dc_field field, int plane, double dt);

dc_section dc_plane_pole(const dc_plane_weights *w, int pole);

// A node of a micro-cell, with its rule's weight and its map.
typedef struct {
  int cell, i, j; // the first is within the triangle
  double weight;
  dc_frame frame;
} dc_prism_node;

dc_prism_node dc_node_at(const dc_domain *domain, const dc_basis *basis, bool dual, int32_t cell,
                         int i, int j);

// The mass between the covariant components, for a Cartesian weight. A scalar's is in xx and yy.
dc_symmetric dc_mass_for(const dc_prism_node *node, int components, dc_symmetric weight);

dc_symmetric dc_base_mass(const dc_plane_weights *w, const dc_prism_node *node);

// What the side PML multiplies a weight by.
dc_symmetric dc_side_stretch(const dc_triangle *t, int components, double dt);

// What a step inverts. For e, it has the implicit parts of the PML, the poles and the walls.
dc_symmetric dc_step_mass(const dc_plane_weights *w, const dc_prism_node *node);

// The force of an impedance wall on a half-edge is minus this times the field there: the tangential
// component of a vector, or a scalar.
double dc_wall_drain(const dc_plane_weights *w, const dc_prism_node *node, int half_edge);

#endif
