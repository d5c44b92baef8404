// The derivatives of an eigenvalue that may be repeated, from the products of its modes.
#ifndef DC_MODES_REPEATS_H
#define DC_MODES_REPEATS_H

#include "case/nudge.h"

#include <complex.h>

// The relative distance of ω² within which modes count as one repeated mode that the mesh has
// split.
#define DC_REPEAT_TIE 2e-4

// For the equations (R - D) x = 0, and two of the modes.
typedef struct {
  double complex norm;      // leftᵀ (dD / dω²) right
  double complex *overlaps; // [constant]: leftᵀ (dD / d constant) right
} dc_mode_products;

typedef struct {
  const dc_nudges *nudges;
  int count;
  const double complex *squares; // [mode]: ω²
  bool (*multiply)(const void *context, int left, int right, double complex square,
                   dc_mode_products *products, dc_error *error);
  const void *context;
  const dc_log *log;
} dc_mode_family;

// dω² / d constant of one mode, for each constant. The copies of a repeated mode get theirs in
// ascending order.
bool dc_slopes_in_family(const dc_mode_family *family, int mode, double complex *slopes,
                         dc_error *error);

#endif
