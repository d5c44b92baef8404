// A CSV file of columns, mostly with a row for each of the band's frequencies.
#ifndef DC_OUTPUT_BAND_TABLE_H
#define DC_OUTPUT_BAND_TABLE_H

#include "case/frequencies.h"
#include "folder.h"

#include <stdint.h>

typedef struct {
  const char *name, *part; // the heading is NAME.PART, or NAME if there is no part
  const double *values;    // by row; one that is not finite leaves its cell empty
} dc_column;

bool dc_write_table(dc_column axis, int64_t rows, const dc_column *columns, size_t count,
                    dc_folder *folder, const char *name, dc_error *error);

bool dc_write_band_table(const dc_frequency_band *band, const dc_column *columns, size_t count,
                         dc_folder *folder, const char *name, dc_error *error);

#endif
