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

// What a triangle is made of. Each medium but the first has a block of state; see plan.h.
typedef enum { DC_LOSSLESS, DC_ABSORBING, DC_MEDIA } dc_medium;

typedef struct {
  double corner[3][2]; // counter-clockwise
  int32_t across[3];   // the side that meets side k, or a kind of wall
  int32_t bend;        // index of its dc_bend, or -1 if it is straight
  double scalar_weight, vector_weight;
  double sigma[2];  // absorption along x and y
  dc_medium medium; // an absorbing triangle is straight
} dc_triangle;

// How a triangle takes a long step: in 2^level sweeps, whose weights are c[s] = first × ratio^s for
// s below the level. docs/time-steps.md has the scheme.
enum { DC_MAX_LEVEL = 12 };
typedef struct {
  double first, ratio;
  int level; // from 1; it differs by at most 1 across an edge
} dc_pace;

typedef struct {
  int32_t count;
  int32_t inner_count; // the user's triangles; those that were added outside the mesh follow
  dc_triangle *triangles;
  dc_bend *bends;
  dc_pace *paces; // [triangle], or null for plain leapfrog
} dc_domain;

// Under plain leapfrog, every triangle has the level 0.
static inline int dc_level_of(const dc_domain *domain, int32_t triangle) {
  return domain->paces ? domain->paces[triangle].level : 0;
}

// The weight c[s], and the sum of all the weights, which is 1/12 for fourth order.
double dc_pace_weight(dc_pace pace, int s);
double dc_pace_sum(dc_pace pace);

// The speed of waves in a triangle, and the length of the chord of its side k.
double dc_wave_speed(const dc_triangle *triangle);
double dc_side_length(const dc_triangle *triangle, int k);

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

// Neighbours are mutual, maps keep orientation, weights are positive, and levels change by steps
// of 1.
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

// g·values, for numbers that are laid out like a triangle's scalar; see basis.h.
double dc_centroid_mode_of(const dc_basis *basis, const double *values);

// g·M⁻¹g, from a triangle's masses.
double dc_centroid_mode_norm(const dc_basis *basis, const double *mass);

// Turns M⁻¹r into the product of r with the inverse of the heavier mass.
void dc_weigh_centroid(const dc_basis *basis, const double *mass, double *values);

// The inverse H of the lumped vector mass at dual node (a, b) of a micro-cell. In an absorbing
// layer the mass depends on the step; dt = 0 gives the physical one.
dc_symmetric dc_vector_inverse_mass(const dc_domain *domain, const dc_basis *basis, int32_t cell,
                                    int a, int b, double dt);

dc_symmetric dc_symmetric_inverse(dc_symmetric m);

#endif
