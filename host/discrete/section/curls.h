// The matrix R of form.h. It is the same on every micro-cell, and linear in β.
#ifndef DC_SECTION_CURLS_H
#define DC_SECTION_CURLS_H

#include "form.h"

// The matrix `plain` × R(0) + `beta` × dR/dβ.
typedef struct {
  double plain;
  dc_complex beta;
} dc_curls;

// out += that matrix times `in`, for these components of `out` on one micro-cell.
void dc_add_curls(const dc_form *form, dc_curls curls, unsigned components, const dc_complex *in,
                  dc_complex *out);

#endif
