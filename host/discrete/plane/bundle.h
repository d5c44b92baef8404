// The fields at several points of one micro-cell at once, which fills the CPU's vector registers.
#ifndef DC_PLANE_BUNDLE_H
#define DC_PLANE_BUNDLE_H

#include "basis.h"

enum { DC_BUNDLE = 8 }; // points

// A rule's Lagrange polynomials at the points: [ξ or η][node][point].
typedef struct {
  double along[2][DC_MAX_LINE][DC_BUNDLE];
} dc_bundle;

// `places` has the points' ξ, and then their η.
void dc_bundle_init(dc_bundle *bundle, const dc_rule *rule, const double *places);

// Part 0 of a triangle's record is the scalar, and parts 1 and 2 are e_ξ and e_η. The bundle is of
// that field's rule, and k is the micro-cell.
void dc_bundle_values(const dc_bundle *bundle, int n, const double *record, int part, int k,
                      double values[DC_BUNDLE]);

#endif
