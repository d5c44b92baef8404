// For light, a vector that is held at zero on the axis would make a wire of it. But the axial
// component there is not zero: it has no mass, and so is the multiplier of a constraint Zᵀh = 0 in
// each triangle that touches the axis. A column of Z is C times the axial unit vector at one node.
//
// With W for the scalar's inverse mass, the columns are made orthonormal: ZᵀW Z = 1.
#ifndef DC_CONSTRAINTS_H
#define DC_CONSTRAINTS_H

#include "domain.h"

typedef struct {
  const dc_basis *basis;
  bool has_heavier_centroid;
  int count;
  double mass[DC_MAX_SCALARS];
  double columns[2 * DC_MAX_LINE][DC_MAX_SCALARS];
} dc_constraints;

// The corners of a triangle that bring constraints with them.
int dc_constrained_corners(const dc_domain *domain, int32_t triangle);

void dc_find_constraints(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                         dc_constraints *constraints);

// W times column k.
void dc_weighted_column(const dc_constraints *constraints, int k, double *weighted);

// Fills in R, by which the multipliers move the scalar in a step of dt, with ZᵀR = 1. It is W Z,
// unless a medium takes a share of the kicks that differs from node to node.
void dc_find_reactions(const dc_domain *domain, int32_t triangle, const dc_constraints *constraints,
                       double dt, double reactions[][DC_MAX_SCALARS]);

// force -= Z ZᵀW force, and h -= R Zᵀh. They do nothing in a triangle without constraints.
void dc_constrain_force(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                        double *force);
void dc_constrain_scalar(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                         double dt, double *h);

#endif
