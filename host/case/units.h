// Units of length and frequency by their names, and materials that were fitted in a unit of their
// own.
#ifndef DC_CASE_UNITS_H
#define DC_CASE_UNITS_H

#include "reader.h"

// The length of a unit in metres: 1e-6 for "µm", "um" or "microns". It is 0 for null, and for any
// other name, which is then only a label.
double dc_metres_in(const char *unit);

// The case's unit of frequency in hertz, or 0 if that is not known.
double dc_hertz_in(const dc_model *model);

// A frequency in the case's unit, or one that ends in Hz, kHz, MHz, GHz or THz.
typedef struct {
  double value;     // in the case's unit
  const char *unit; // that it was written in, or null
  double unit_size;
} dc_written_frequency;
bool dc_read_frequency(dc_reader *r, const dc_node *node, dc_written_frequency *frequency);

// Reads a fluid's `attenuation` in dB/(cm MHz^power), and its `power`. The case has a band.
bool dc_read_attenuation(dc_reader *r, const dc_node *node, const dc_node *power, double speed,
                         dc_attenuation *attenuation);

// Reads a weight's `unit` and `range`, either of which may be null. Converts the losses and poles
// to the case's unit if both units are given, and refuses a band beyond the range of wavelengths.
bool dc_read_unit_and_range(dc_reader *r, const dc_node *unit, const dc_node *range,
                            dc_dispersion *dispersion);

#endif
