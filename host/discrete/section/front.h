// Static condensation of one dense symmetric matrix. It eliminates the first unknowns, which are
// its own, and leaves the equations of those that it shares.
#ifndef DC_SECTION_FRONT_H
#define DC_SECTION_FRONT_H

#include "rows.h"

enum { DC_MAX_FRONT = 3 * DC_MAX_CELL + 4 * DC_MAX_LINE + 8 };

typedef struct {
  int size, own;
  dc_row_shape shape;
} dc_front;

// The first rows of `matrix` become [A⁻¹, A⁻¹B], and the shared block of the others becomes the
// Schur complement. False if A is singular.
bool dc_eliminate(dc_front front, double *matrix);

// With those first rows, takes the own load to the shared unknowns; and, once those are known,
// finds the own ones. `values` is a complex row of the front's length. The next such rows lie
// `ahead` numbers further on, and are fetched meanwhile.
void dc_front_forward(dc_front front, const double *rows, ptrdiff_t ahead, double *values);
void dc_front_backward(dc_front front, const double *rows, ptrdiff_t ahead, double *values);

#endif
