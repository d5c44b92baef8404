// What the change of a guide's modes adds to the derivative of S, where that guide leaves the
// device. docs/gradients.md has the formula.
#ifndef DC_DISCRETE_GUIDES_END_TERMS_H
#define DC_DISCRETE_GUIDES_END_TERMS_H

#include "mode_table.h"

#include <stdint.h>

// At a point of the guide's section: the field that keeps its sign in a wave that leaves, and the
// other one times the point's weight. Their product is the flow into the device.
typedef struct {
  double complex u, q;
} dc_trace;

// A section, and its modes before and after the step of one constant.
typedef struct dc_changed_end {
  int constant, port; // The second is -1 at the box.
  int32_t point_count;
  double farthest;         // that a point moves
  dc_mode_table tables[2]; // with the same samples

  // `taps` begins at one frequency of the band.
  void (*read_field)(const struct dc_changed_end *end, const double complex *taps,
                     dc_trace *traces);

  // From the mode's rows in the two tables. Gives false if it counts as stray light.
  bool (*read_mode)(const struct dc_changed_end *end, int order, double frequency,
                    double complex *const rows[2], dc_trace *const traces[2]);
  const void *own;
} dc_changed_end;

// The taps of two fields, each [tap][frequency of the band].
typedef struct {
  const double complex *taps[2];
} dc_field_pair;

// Both are [frequency]. The second estimates what is left out, which is the product of the two
// fields' stray light on the guides beyond their ends.
typedef struct {
  double complex *sums;
  double *doubts;
} dc_end_terms;

// The band has so many frequencies.
bool dc_add_end_terms(const dc_changed_end *end, int count, dc_field_pair fields,
                      dc_end_terms terms, dc_error *error);

// What the step does to a mode's wave number, at a frequency of the band.
double complex dc_change_of_number(const dc_changed_end *end, int order, int f);

#endif
