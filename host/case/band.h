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

// Notes that results are wanted at these frequencies, for the key at `place`.
void dc_ask_for(dc_reader *r, const char *place, const double *frequencies, int count);

#endif
