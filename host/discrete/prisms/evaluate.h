// What a column's record means: the physical components at points of its prisms.
#ifndef DC_DISCRETE_PRISMS_EVALUATE_H
#define DC_DISCRETE_PRISMS_EVALUATE_H

#include "mesh/locate.h"
#include "plan/problem.h"
#include "prisms/masses.h"

// Where a physical component is held.
typedef struct {
  dc_field field;
  bool on_b_planes, dual;
  int components;      // that its field has on those planes
  double direction[2]; // It is this times the Cartesian vector, or the first times the scalar.
} dc_component_home;

dc_component_home dc_home_of(const dc_problem *problem, int component);

// The factors of the covariant components, or of the scalar, in a physical component.
void dc_component_factors(const dc_component_home *home, const dc_frame *frame, double factors[2]);

static inline dc_column_shape dc_shape_in(const dc_problem *problem) {
  return dc_shape_of(problem->mesh.domain.layers, problem->basis.n);
}

// Where a micro-cell of a plane begins in a record.
static inline int dc_record_row(dc_column_shape shape, dc_field field, int plane, int cell) {
  return (field == DC_VECTOR ? dc_column_size(shape, DC_SCALAR) : 0) +
         dc_cell_row(shape, field, plane, cell);
}

// A product of points along ξ, η and z, each from 0 to 1.
enum { DC_MOST_ON_A_LINE = DC_MAX_PRISM_LINE + 1 };
enum { DC_MOST_IN_A_PRISM = DC_MOST_ON_A_LINE * DC_MOST_ON_A_LINE * DC_MOST_ON_A_LINE };
typedef struct {
  int sizes[3];
  double places[3][DC_MOST_ON_A_LINE];
  double values[3][2][DC_MOST_ON_A_LINE][DC_MAX_PRISM_LINE]; // [axis][dual, or of B][point][node]
} dc_prism_lattice;

void dc_set_lattice_axis(dc_prism_lattice *lattice, const dc_problem *problem, int axis, int size,
                         const double *places);

// [ξ][η]
void dc_lattice_frames(const dc_prism_lattice *lattice, const dc_domain *domain, int32_t cell,
                       dc_frame *frames);

// Gives values[z][ξ][η][component].
void dc_fields_in_prism(const dc_problem *problem, const double *record, int32_t cell, int layer,
                        const dc_prism_lattice *lattice, const dc_frame *frames, double *values);

void dc_column_at_point(const dc_problem *problem, const double *record, dc_hit point,
                        double *values);

void dc_column_at_pixels(const dc_problem *problem, const double *record, int32_t cell,
                         const double *places, double *values);

#endif
