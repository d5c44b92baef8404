// The derivatives of eigenvalues by constants. R has no metric, so a constant acts only through D.
#ifndef DC_MODES_SLOPES_H
#define DC_MODES_SLOPES_H

#include "discrete/section/products.h"
#include "plan/changes.h"
#include "repeats.h"

// Why a triangle of a form cannot be varied, or null.
const char *dc_obstacle_in_form(const dc_domain *domain, int32_t triangle);

// `left` is the mode of the transposed equations, or its conjugate.
typedef struct {
  dc_complex square; // ω²
  const dc_complex *left, *right;
} dc_mode_pair;

// leftᵀ (dD / d constant) right, for each constant. The rows around the mesh follow the triangles
// that they go on from.
bool dc_overlap_changes(const dc_form *form, const dc_changes *changes, dc_pairing pairing,
                        dc_mode_pair mode, dc_complex *overlaps, dc_error *error);

typedef struct {
  const dc_form *form;
  const dc_changes *changes;
  const dc_complex *slope; // dD/dω² near the mode
  dc_pairing pairing;
  int count;
  const dc_mode_pair *modes; // with all that repeat it
  const dc_log *log;
} dc_mode_set;

// dω² / d constant of one mode, for each constant. The copies of a repeated mode get theirs in
// ascending order.
bool dc_find_slopes(const dc_mode_set *set, int mode, dc_complex *slopes, dc_error *error);

#endif
