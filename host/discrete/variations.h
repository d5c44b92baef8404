// What a discretisation does for gradients. The curl holds no geometry and no material, so a slight
// change of either acts only through the masses.
#ifndef DC_DISCRETE_VARIATIONS_H
#define DC_DISCRETE_VARIATIONS_H

#include "plan/changes.h"
#include "plan/coupler.h"
#include "ports.h"

// The taps of one triangle in two fields, each [tap][frequency of the band].
typedef struct {
  const double complex *taps[2];
} dc_field_pair;

// The same for all the triangles that are tapped.
typedef struct {
  dc_field_pair fields;
  const int32_t *slots; // [triangle]: 1 + its place among them
} dc_tapped_pair;

// The guides that constants change where they leave the device.
struct dc_ends;

// Both are [frequency]. The second estimates what is left out, which is the product of the two
// fields' stray light on those guides beyond their ends.
typedef struct {
  double complex *sums;
  double *doubts;
} dc_end_terms;

typedef struct {
  // Why this triangle cannot be varied, or null.
  const char *(*obstacle)(const dc_domain *domain, int32_t triangle);

  // The next taps: the triangle's first field, and then its second.
  void (*tap)(dc_coupler *b, int32_t triangle);
  int (*tap_count)(const dc_problem *problem, dc_field field);

  // Adds h₁ᵀ δM h₂ - e₁ᵀ δM e₂ to sums[frequency].
  void (*add_overlap)(const dc_problem *problem, const dc_variation *variation,
                      dc_field_pair fields, double complex *sums);

  // Takes the variations behind the ports out of `changes`, and marks with 1 the further triangles
  // that must be tapped. Gives null on failure.
  const struct dc_ends *(*find_ends)(dc_coupler *b, const dc_ports *ports,
                                     const dc_port_modes *modes, dc_changes *changes,
                                     int32_t *tapped);

  // Adds what a constant's step does to S through the modes there.
  bool (*add_end_terms)(const dc_problem *problem, const struct dc_ends *ends, int constant,
                        dc_tapped_pair fields, dc_end_terms terms, dc_error *error);

  // What it does to the wave number of a port's mode, at a frequency of the band.
  double complex (*change_of_number)(const struct dc_ends *ends, int constant, int port, int order,
                                     int f);
} dc_variation_methods;

#endif
