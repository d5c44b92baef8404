// Sparse symmetric matrices that fall apart into small dense blocks, as every mass matrix here
// does.
#ifndef DC_BLOCKS_H
#define DC_BLOCKS_H

#include "pool.h"

#include <stdint.h>

typedef struct {
  int64_t row, column;
  double value;
} dc_entry;

// Entries at the same place add up.
typedef struct {
  int64_t rows, columns, count;
  dc_entry *entries;
} dc_triplets;

// If there is no memory the entry is lost, and the pool says so.
void dc_triplets_add(dc_triplets *matrix, dc_pool *pool, int64_t row, int64_t column, double value);

typedef struct {
  int64_t size, count;
  int64_t *first;       // [block + 1], into `members`
  int64_t *members;     // the unknowns, block by block
  int64_t *first_value; // [block + 1]
  double *values;       // [block][row][column]
} dc_blocks;

// Finds the blocks. Unknowns that are `deleted` (which may be null) belong to none.
bool dc_blocks_build(const dc_triplets *matrix, const bool *deleted, dc_pool *pool,
                     dc_blocks *blocks, dc_error *error);

// In place. The blocks are positive definite.
void dc_blocks_invert(dc_blocks *blocks);

// y += scale × blocks × x
void dc_blocks_apply(const dc_blocks *blocks, double scale, const double *x, double *y);

void dc_blocks_list(const dc_blocks *blocks, dc_pool *pool, dc_triplets *matrix);

// Sets of indices, each named by its smallest member. parent[k] starts as k.
int64_t dc_set_find(int64_t *parent, int64_t k);
void dc_set_join(int64_t *parent, int64_t a, int64_t b);

#endif
