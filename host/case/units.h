// Units of length by their names, and materials that were fitted in a unit of their own.
#ifndef DC_CASE_UNITS_H
#define DC_CASE_UNITS_H

#include "reader.h"

// The length of a unit in metres: 1e-6 for "µm", "um" or "microns". It is 0 for null, and for any
// other name, which is then only a label.
double dc_metres_in(const char *unit);

// Reads a weight's `unit` and `range`, either of which may be null. Converts the losses and poles
// to the case's unit if both units are given, and refuses a band beyond the range of wavelengths.
bool dc_read_unit_and_range(dc_reader *r, const dc_node *unit, const dc_node *range,
                            dc_dispersion *dispersion);

#endif
