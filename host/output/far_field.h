// far_field.csv and far_field.png.
#ifndef DC_OUTPUT_FAR_FIELD_H
#define DC_OUTPUT_FAR_FIELD_H

#include "case/frequencies.h"
#include "folder.h"
#include "results/tree.h"

// `results` has `angle` and `far_field`. The values get a `heading` in the table, and a `label` in
// the plot.
bool dc_write_far_field(const dc_frequency_band *band, const dc_value *results, const char *heading,
                        const char *label, dc_folder *folder, dc_error *error);

#endif
