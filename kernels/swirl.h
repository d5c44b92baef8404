// Sound that goes as exp(imφ) has a third component of velocity, along the azimuth. It lives on the
// scalar's nodes and is stepped with the vector. It is held as the swirl, which is its term of C e.
#ifndef DC_SWIRL_H
#define DC_SWIRL_H

#include "axis.h"

// Without losses, the swirl changes at the rate stiffness / grade times the scalar.
typedef struct {
  double radius;
  double stiffness; // for the triangle's typical density
  double grade;     // the density over that
} dc_swirl_node;

// Fills in one for each of the scalar's nodes.
void dc_swirl_nodes(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                    dc_swirl_node *nodes);

// The density that the azimuthal velocity meets at primal node (i, j), over the typical one. A
// tensor gives it the root of its determinant.
double dc_azimuthal_grade(const dc_domain *domain, const dc_basis *basis, int32_t cell, int i,
                          int j);

// In the PML, the rate is also multiplied by (s + σx) / s and by (s + σy) / (s + σ̄).
void dc_swirl_filters(const dc_domain *domain, int32_t triangle, double y, double dt,
                      dc_filter filters[2]);

#endif
