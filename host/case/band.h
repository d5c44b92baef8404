// Reads lists of frequencies, and the case's band.
#ifndef DC_CASE_BAND_H
#define DC_CASE_BAND_H

#include "reader.h"

// Appends to a list that grows by DC_GROW. `node` is a list or a range, of frequencies or of
// wavelengths.
bool dc_read_frequencies(dc_reader *r, const dc_node *node, bool wavelengths, double **list,
                         int *count);

// From one of the two keys, or neither.
bool dc_read_band(dc_reader *r, const dc_node *frequencies, const dc_node *wavelengths);

// Refuses this key in a case without a band.
bool dc_needs_band(dc_reader *r, const dc_node *node);

// For qsort.
int dc_compare_numbers(const void *a, const void *b);

#endif
