// What a discretisation does for gradients. The curl holds no geometry and no material, so a slight
// change of either acts only through the masses.
#ifndef DC_DISCRETE_VARIATIONS_H
#define DC_DISCRETE_VARIATIONS_H

#include "plan/changes.h"
#include "plan/coupler.h"

// The taps of one triangle in two fields, each [tap][frequency of the band].
typedef struct {
  const double complex *taps[2];
} dc_field_pair;

typedef struct {
  // Why this triangle cannot be varied, or null.
  const char *(*obstacle)(const dc_domain *domain, int32_t triangle);

  // The next taps: the triangle's first field, and then its second.
  void (*tap)(dc_coupler *b, int32_t triangle);
  int (*tap_count)(const dc_problem *problem, dc_field field);

  // Adds h₁ᵀ δM h₂ - e₁ᵀ δM e₂ to sums[frequency].
  void (*add_overlap)(const dc_problem *problem, const dc_variation *variation,
                      dc_field_pair fields, double complex *sums);
} dc_variation_methods;

#endif
