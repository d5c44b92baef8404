// The band of a case.
#ifndef DC_CASE_FREQUENCIES_H
#define DC_CASE_FREQUENCIES_H

#include <stdbool.h>

enum { DC_MAX_FREQUENCIES = 100000 }; // in the band, and over all fluxes

typedef struct {
  const char *place; // null if not given
  int count;
  double *frequencies, *ascending; // in the order given, and sorted
  double low, high;
  bool by_wavelength;
  double hertz;     // the case's unit of frequency, with or without a band; 0 if it is not known
  const char *unit; // such as "GHz", if the band was given so; or null
  double unit_size; // of that, in the case's
} dc_frequency_band;

static inline double dc_band_centre(const dc_frequency_band *band) {
  return band->by_wavelength ? 2 / (1 / band->low + 1 / band->high) : (band->low + band->high) / 2;
}

// A frequency as the user wrote the band: as a wavelength, in `unit`, or as it is.
static inline double dc_as_written(const dc_frequency_band *band, double frequency) {
  if (band->by_wavelength) return 1 / frequency;
  return band->unit ? frequency / band->unit_size : frequency;
}

// For qsort.
static inline int dc_compare_numbers(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

#endif
