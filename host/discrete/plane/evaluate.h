// The fields' values at points, from a triangle's record.
#ifndef DC_PLANE_EVALUATE_H
#define DC_PLANE_EVALUATE_H

#include "axis_fields.h"
#include "engine/fields.h"
#include "mesh/locate.h"
#include "plan/problem.h"

// What a record's numbers mean.
typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  const dc_physics *physics;
} dc_meaning;

static inline dc_meaning dc_meaning_of(const dc_problem *problem) {
  return (dc_meaning){&problem->mesh.domain, &problem->basis, problem->physics};
}

// A record in which both fields of this micro-cell are physical; see axis_fields.h.
const double *dc_physical_cell(const dc_meaning *m, const double *record, int32_t cell,
                               double room[DC_MAX_FIELD_RECORD]);

// The scalar, and the physical vector's x and y.
void dc_fields_at(const dc_meaning *m, const double *record, dc_hit point, double values[3]);

typedef struct {
  double x[2], jacobian, values[3];
} dc_sample;

// What a point of a micro-cell has in common over all triangles: its frame in the unit triangle.
typedef struct {
  double x[2], jacobian;
  double push[2][2]; // [covariant component of the micro-cell][that of the triangle]
} dc_spot;

dc_spot dc_spot_at(int k, double xi, double eta);

// Gives the samples their places and Jacobians, and turns their covariant vectors into physical
// ones. Sample k is at spot k.
void dc_place_samples(const dc_meaning *m, int32_t triangle, int count, const dc_spot *spots,
                      dc_sample *samples);

// The bases at the points of a line, for evaluating a micro-cell on their tensor product.
typedef struct {
  int size;
  double basis[2][DC_MAX_RULE][DC_MAX_LINE];   // [dc_field][point][node]
  dc_spot spots[3][DC_MAX_RULE * DC_MAX_RULE]; // [micro-cell][p × size + q]
} dc_lattice;

void dc_lattice_init(dc_lattice *lattice, const dc_basis *basis, int size, const double *x);

// samples[p][q] is at (ξ, η) = (x[p], x[q]).
void dc_fields_on_lattice(const dc_meaning *m, const double *record, int32_t cell,
                          const dc_lattice *lattice, dc_sample *samples);

#endif
