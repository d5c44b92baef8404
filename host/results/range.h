// What a person is shown of a spectrum.
#ifndef DC_RESULTS_RANGE_H
#define DC_RESULTS_RANGE_H

#include "case/frequencies.h"
#include "tree.h"

// Its least and greatest value, and where the second lies. `values` are by ascending frequency.
void dc_add_range(const dc_frequency_band *band, const char *name, const double *values,
                  dc_tree *tree, dc_value *parent);

#endif
