// Condenses one triangle's equations to its rim: first in each micro-cell, and then among the
// three.
#ifndef DC_SECTION_CONDENSE_H
#define DC_SECTION_CONDENSE_H

#include "numbering.h"

// What all triangles have in common.
typedef struct {
  const dc_form *form;
  dc_numbering numbering;
  double beta;
  double *curls; // [place in the fields]: that row of R, on a micro-cell's unknowns; it is real
} dc_condenser;

bool dc_condenser_open(dc_condenser *c, const dc_form *form, dc_pool *pool, dc_error *error);
void dc_condenser_aim(dc_condenser *c, double beta);

// A triangle's factors are real if its masses are. They are the own rows of each micro-cell's
// matrix, and then all rows of the triangle's.
typedef struct {
  int parts;
  double *rows;
} dc_triangle_factors;

int dc_parts_for(const dc_condenser *c, const dc_complex *masses);
size_t dc_factors_size(const dc_condenser *c, int parts);
size_t dc_condenser_work_size(const dc_condenser *c);

// All arrays are one triangle's, here and below. False if its own unknowns resonate.
bool dc_condense_triangle(const dc_condenser *c, const dc_complex *masses, dc_triangle_factors f,
                          double *work);

// A row of the matrix that is left on the rim.
void dc_rim_row(const dc_condenser *c, dc_triangle_factors f, int row, dc_complex *values);

// A solve goes forward from the load to `shared`, which has the triangle's unknowns. Once the
// solution stands on the rim there, it goes backward. Only the `loaded` components of the load
// count, and only the `wanted` ones of the fields are right; both sets have all the kept ones.
typedef struct {
  const dc_complex *masses, *load;
  dc_complex *fields, *shared;
  unsigned loaded, wanted;
} dc_triangle_solve;

void dc_triangle_forward(const dc_condenser *c, dc_triangle_factors f, const dc_triangle_solve *s);
void dc_triangle_backward(const dc_condenser *c, dc_triangle_factors f, const dc_triangle_solve *s);

#endif
