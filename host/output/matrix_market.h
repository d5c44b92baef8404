// Sparse matrices in Matrix Market form.
#ifndef DC_MATRIX_MARKET_H
#define DC_MATRIX_MARKET_H

#include "file.h"
#include "reference/blocks.h"

// Less the rows and columns that are deleted. Either list may be null.
bool dc_write_matrix(dc_folder *folder, const char *name, const dc_triplets *matrix,
                     const bool *deleted_rows, const bool *deleted_columns, dc_error *error);

#endif
