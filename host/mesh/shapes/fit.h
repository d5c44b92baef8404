// The curve of a mesh's edge, which stands for a stretch of a chain.
//
// It is the polynomial that has the stretch's ends and its first moments. So it keeps the area, is
// linear in the chain's vertices, and differs from the chain only by what a smooth field averages
// out. A straight stretch stays straight, and a mirror image gets the mirrored curve.
#ifndef DC_MESH_FIT_H
#define DC_MESH_FIT_H

#include "chains.h"
#include "domain.h"

// At the share u of its way, it lies u (1 - u) times a polynomial in 2u - 1 from its chord.
typedef struct {
  dc_arc chord;
  bool is_curved;
  double terms[DC_MAX_ORDER - 1][2];
} dc_curve;

typedef struct {
  const dc_chain *chain;
  double from, to;
} dc_stretch;

dc_curve dc_fit_curve(dc_stretch stretch, const double from[2], const double to[2], int order);

// The polynomial at u, and the part of it that points to the left of the chord.
void dc_curve_factor(const dc_curve *curve, double u, double factor[2]);
double dc_curve_lean(const dc_curve *curve, double u);

static inline double dc_curve_bulge(const dc_curve *curve, double u) {
  return u * (1 - u) * dc_curve_lean(curve, u);
}

typedef struct {
  double greatest; // distance between the stretch and the curve
  double ripple;   // the mean of that distance, as waves of up to this number see it
} dc_misfit;
dc_misfit dc_measure_misfit(dc_stretch stretch, const dc_curve *curve, double wave_number);

#endif
