// Measures the waves of a port's modes.
//
// An aperture has thousands of points, but a few real profiles span its modes over the whole band.
// So a tap reads the product of a column's field with one of those patterns.
#ifndef DC_DISCRETE_PRISMS_PORTS_TAPS_H
#define DC_DISCRETE_PRISMS_PORTS_TAPS_H

#include "profiles.h"

typedef struct {
  int count;           // for each field; the last of one of them may be zero
  double *patterns[2]; // by the dc_field of the modes: [pattern][point], times the points' areas
  // In place of the shapes, a row has their product over the aperture, and then their coefficients
  // [dc_field][pattern].
  dc_mode_table table;
} dc_patterns;

// What `patterns` points to is kept.
bool dc_find_patterns(dc_coupler *b, const dc_port_section *section, const dc_mode_table *table,
                      dc_patterns *patterns);

// A port in one run.
typedef struct {
  int spectrum;
  int launched; // the order of the mode, or -1
  bool one_way;
} dc_section_taps;

void dc_tap_patterns(dc_coupler *b, const dc_port_section *section, const dc_patterns *patterns,
                     const dc_section_taps *taps);

// The next taps are the points of one field's profile, in front of the line.
void dc_tap_profile(dc_coupler *b, const dc_port_section *section, dc_field field);

bool dc_split_patterns(const struct dc_monitors *monitors, const dc_section_taps *taps,
                       const dc_ports *ports, int port, const dc_patterns *patterns,
                       dc_port_waves waves, dc_error *error);

#endif
