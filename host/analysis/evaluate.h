// The fields' values at points, from a triangle's record.
#ifndef DC_EVALUATE_H
#define DC_EVALUATE_H

#include "engine/fields.h"
#include "plan/problem.h"

// What a record's numbers mean.
typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  const dc_physics *physics;
} dc_meaning;

static inline dc_meaning dc_meaning_of(const dc_problem *problem) {
  return (dc_meaning){&problem->mesh.domain, &problem->basis, problem->c->physics};
}

double dc_scalar_at(const dc_meaning *m, const double *record, dc_hit point);

// The scalar, and the physical vector's x and y.
void dc_fields_at(const dc_meaning *m, const double *record, dc_hit point, double values[3]);

// The bases at the points of a line, for evaluating a micro-cell on their tensor product.
typedef struct {
  int size;
  double x[DC_MAX_RULE];
  double basis[2][DC_MAX_RULE][DC_MAX_LINE]; // [dc_field][point][node]
} dc_lattice;

void dc_lattice_init(dc_lattice *lattice, const dc_basis *basis, int size, const double *x);

typedef struct {
  double x[2], jacobian, values[3];
} dc_sample;

// samples[p][q] is at (ξ, η) = (x[p], x[q]).
void dc_fields_on_lattice(const dc_meaning *m, const double *record, int32_t cell,
                          const dc_lattice *lattice, dc_sample *samples);

#endif
