// The triangles that a simulation covers: their maps, neighbours, weights and lumped masses.
//
// Side k of a triangle runs from corner k to corner k + 1, and micro-cell k lies at corner k.
// Sides and micro-cells are both numbered 3 × triangle + k.
#ifndef DC_DOMAIN_H
#define DC_DOMAIN_H

#include "basis.h"

#include <stdbool.h>
#include <stdint.h>

enum {
  DC_FREE_WALL = -1,   // the scalar vanishes, weakly
  DC_PINNED_WALL = -2, // the tangential component vanishes
  DC_MAX_ORDER = 5,
  DC_MAX_LATTICE = (DC_MAX_ORDER + 1) * (DC_MAX_ORDER + 2) / 2,
};

// How a curved triangle differs from the straight one on its corners.
typedef struct {
  int order;
  double shift[DC_MAX_LATTICE][2]; // at (r, s) = (i, j) / order; i runs fastest
} dc_bend;

typedef struct {
  double corner[3][2]; // counter-clockwise
  int32_t across[3];   // the side that meets side k, or a kind of wall
  int32_t bend;        // index of its dc_bend, or -1 if it is straight
  double scalar_weight, vector_weight;
  double sigma[2]; // absorption along x and y
} dc_triangle;

typedef struct {
  int32_t count;
  int32_t inner_count; // the user's triangles; those of the absorbing layers follow, all straight
  dc_triangle *triangles;
  dc_bend *bends;
} dc_domain;

// A map at one point.
typedef struct {
  double x[2];
  double tangent[2][2]; // ∂F/∂ξ and ∂F/∂η
  double jacobian;
} dc_frame;

// A symmetric 2×2 matrix.
typedef struct {
  double xx, xy, yy;
} dc_symmetric;

// Neighbours are mutual, maps keep orientation, and weights are positive.
bool dc_domain_is_valid(const dc_domain *domain);

// The map from the reference triangle, r, s ≥ 0 and r + s ≤ 1.
dc_frame dc_triangle_frame(const dc_domain *domain, int32_t triangle, double r, double s);

// The map from the unit square to a micro-cell.
dc_frame dc_cell_frame(const dc_domain *domain, int32_t cell, double xi, double eta);

// The micro-cell that shares the half-edge of `component`, as its other component; or the wall.
int32_t dc_cell_across(const dc_domain *domain, int32_t cell, int component);

// Cartesian components from covariant ones.
void dc_frame_push(const dc_frame *frame, const double covariant[2], double cartesian[2]);

// The lumped mass of each of the triangle's scalar unknowns.
void dc_scalar_masses(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                      double *mass);

// The inverse H of the lumped vector mass at dual node (a, b) of a micro-cell. In an absorbing
// layer the mass depends on the step; dt = 0 gives the physical one.
dc_symmetric dc_vector_inverse_mass(const dc_domain *domain, const dc_basis *basis, int32_t cell,
                                    int a, int b, double dt);

dc_symmetric dc_symmetric_inverse(dc_symmetric m);

#endif
