// Gauss's elimination of a large front's own unknowns, without pivoting.
#ifndef DC_SECTION_PANELS_H
#define DC_SECTION_PANELS_H

#include "rows.h"

// Only the upper triangle counts. A matrix that is not symmetric has a second side, with the upper
// triangle of its transpose.
typedef struct {
  int size, own, sides;
  dc_row_shape shape;
  double *kept;       // [own row][side]
  double *rest;       // the other rows likewise, up to the rows' length
  dc_complex *pivots; // [own]: their inverses
} dc_panels;

DC_ROW_INLINE double *dc_panel_row(const dc_panels *p, int row, int side) {
  return (row < p->own ? p->kept : p->rest) +
         (size_t)((row < p->own ? row : row - p->own) * p->sides + side) * dc_row_size(p->shape);
}

// The own rows become the factors, and the rest the Schur complement. False if a pivot is 0.
bool dc_factor_panels(const dc_panels *p, int threads);

// Like those of front.h, and with the same `values`.
void dc_panels_forward(const dc_panels *p, double *values);
void dc_panels_backward(const dc_panels *p, double *values);

#endif
