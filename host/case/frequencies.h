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
} dc_frequency_band;

static inline double dc_band_centre(const dc_frequency_band *band) {
  return band->by_wavelength ? 2 / (1 / band->low + 1 / band->high) : (band->low + band->high) / 2;
}

// For qsort.
static inline int dc_compare_numbers(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

#endif
