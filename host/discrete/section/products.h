// Products with a form's matrices, over all its micro-cells.
#ifndef DC_SECTION_PRODUCTS_H
#define DC_SECTION_PRODUCTS_H

#include "curls.h"

// The matrix `curls` + `factor` × `masses`. The masses may be null.
typedef struct {
  dc_curls curls;
  const dc_complex *masses;
  double factor;
} dc_matrix;

// Gives these components of the load that the matrix makes of some fields.
void dc_apply(const dc_form *form, dc_matrix matrix, unsigned components, const dc_complex *fields,
              dc_complex *load);

// leftᵀ × matrix × right on the triangles below `end`, or with the conjugate of `left`.
typedef enum { DC_PLAIN, DC_CONJUGATE } dc_pairing;
dc_complex dc_product(const dc_form *form, dc_matrix matrix, dc_pairing pairing, int32_t end,
                      const dc_complex *left, const dc_complex *right);

// to = a × to + b × from
void dc_combine(const dc_form *form, dc_complex a, dc_complex *to, dc_complex b,
                const dc_complex *from);

// The share of Σ |x* D x| on the kept components that lies in the PML.
double dc_pml_share(const dc_form *form, const dc_complex *masses, const dc_complex *fields);

// That sum for one triangle.
double dc_triangle_energy(const dc_form *form, const dc_complex *masses, const dc_complex *fields,
                          int32_t triangle);

#endif
