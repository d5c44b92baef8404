// What a discretisation does for mirrors: it relates a triangle's unknowns to those of its image.
// The problem is the whole, and `axis` is the normal of one of its mirrors. See plan/images.h.
#ifndef DC_DISCRETE_MIRRORS_H
#define DC_DISCRETE_MIRRORS_H

#include "plan/problem.h"

// An unknown as a coupling names it.
typedef struct {
  dc_field field;
  bool is_load;
  int32_t position;
} dc_unknown;

typedef struct {
  // Makes it the unknown of the image, and gives the sign between the two.
  double (*reflect)(const dc_problem *problem, int axis, dc_unknown *unknown);

  // The corner whose Bloch phase it lacks, or -1; see bloch.h.
  int (*phase_corner)(const dc_problem *problem, dc_unknown unknown);

  // The two fields in a triangle's image, for a mirror across x or y.
  void (*reflect_record)(const dc_problem *problem, int axis, const double *record, double *image);

  // Where there are layers, for a mirror across z. A field's first position on or above it, which
  // is the part's position 0; and the two fields of a whole column from those of the part's.
  int32_t (*first_above)(const dc_problem *problem, dc_field field);
  void (*fill_column)(const dc_problem *problem, const double *upper, double *record);
} dc_mirror_methods;

#endif
