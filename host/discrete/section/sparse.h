// A sum of dense blocks as a sparse matrix, and its factors. The one user of UMFPACK.
#ifndef DC_SECTION_SPARSE_H
#define DC_SECTION_SPARSE_H

#include "form.h"
#include "pool.h"

typedef struct dc_sparse dc_sparse;

// The unknowns are [block][width], with -1 for none, and are borrowed. Null on failure.
dc_sparse *dc_sparse_open(int32_t size, int32_t block_count, int width, const int32_t *unknowns,
                          dc_error *error);
void dc_sparse_close(dc_sparse *matrix);

// Gives one row of a block.
typedef void dc_block_row(const void *context, int32_t block, int row, dc_complex *values);

bool dc_sparse_factor(dc_sparse *matrix, dc_block_row *get_row, const void *context,
                      dc_error *error);

// Turns the load into the solution, for the matrix or for its plain transpose.
void dc_sparse_solve(dc_sparse *matrix, bool transposed, dc_complex *values);

#endif
