// The method's six spaces, with globally numbered unknowns.
//
// Each is made of tensor-product Lagrange polynomials on the micro-cells. They differ in where the
// nodes lie, in which micro-cells are glued, and in what is continuous there.
#ifndef DC_SPACE_H
#define DC_SPACE_H

#include "blocks.h"
#include "domain.h"

typedef enum {
  DC_GRAD, // a scalar; its value is continuous
  DC_CURL, // a vector dF⁻ᵀ v; its tangential component is continuous
  DC_DIV   // a vector dF v / J; its normal component is continuous
} dc_conformity;

typedef enum {
  DC_PRIMAL, // glued within each triangle, with nodes on the edges ξ = 1 and η = 1
  DC_DUAL    // glued around each vertex, with nodes on the edges ξ = 0 and η = 0
} dc_grid;

typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  dc_conformity conformity;
  dc_grid grid;
  int components;
  int64_t size;
  int64_t *unknown; // [micro-cell][component][i][j], with i counting along ξ
  int8_t *sign;     // likewise: the local coefficient is sign × the unknown
  bool *pinned;     // [unknown]: it is continuous across half-edges, and lies on a pinned wall
} dc_space;

bool dc_space_build(const dc_domain *domain, const dc_basis *basis, dc_conformity conformity,
                    dc_grid grid, dc_pool *pool, dc_space *space, dc_error *error);

static inline int64_t dc_space_local(const dc_space *space, int32_t cell, int component, int i,
                                     int j) {
  return (((int64_t)cell * space->components + component) * space->basis->n + i) * space->basis->n +
         j;
}

static inline int64_t dc_space_unknown(const dc_space *space, int32_t cell, int component, int i,
                                       int j) {
  return space->unknown[dc_space_local(space, cell, component, i, j)];
}

// The function with these coefficients at a point of a micro-cell: a scalar, or Cartesian
// components.
void dc_space_evaluate(const dc_space *space, const double *coefficients, int32_t cell, double xi,
                       double eta, double value[2]);

// The lumped mass between the components at one node, with the triangle's weight for a scalar or
// a vector. With dt > 0, a vector's has the implicit parts of the layers, poles and walls. Only the
// step's own two spaces can have weights that vary.
void dc_space_node_mass(const dc_space *space, int32_t cell, int i, int j, double dt,
                        double mass[2][2]);

// The same for the typical weight times `grade`, with only the layers' part.
void dc_space_graded_mass(const dc_space *space, int32_t cell, int i, int j, double dt,
                          dc_symmetric grade, double mass[2][2]);

bool dc_space_lumped_mass(const dc_space *space, double dt, dc_pool *pool, dc_triplets *mass,
                          dc_error *error);

// For the typical weights, by Gauss quadrature: exact for a scalar on straight triangles, and to
// round-off for a vector.
bool dc_space_exact_mass(const dc_space *space, dc_pool *pool, dc_triplets *mass, dc_error *error);

// A micro-cell's C e is a sum over itself and its twin, with the parts of its phase; see bloch.h.
typedef struct {
  int count;
  int32_t cells[2];
  double factors[2];
} dc_phase_terms;
dc_phase_terms dc_phase_terms_of(const dc_domain *twins, int32_t cell);

// The curl C, from the dual DC_CURL space to the primal DC_GRAD one.
bool dc_space_curl(const dc_space *scalars, const dc_space *vectors, dc_pool *pool,
                   dc_triplets *curl, dc_error *error);

// The entry of C between scalar node (i, j) and a component at vector node (a, b) of one
// micro-cell.
static inline double dc_curl_entry(const dc_basis *basis, int i, int j, int component, int a,
                                   int b) {
  return component == 0 ? basis->B[i][a] * basis->D[j][b] : -basis->D[i][a] * basis->B[j][b];
}

#endif
