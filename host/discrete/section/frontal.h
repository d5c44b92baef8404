// A sum of dense blocks, factored front by front. It has no pivoting, and no unknown may belong to
// more than two blocks. In return it keeps a symmetry, takes real blocks as real, and uses threads.
#ifndef DC_SECTION_FRONTAL_H
#define DC_SECTION_FRONTAL_H

#include "merging.h"
#include "panels.h"
#include "sparse.h"

// A run of fronts that one thread takes. Those of a level do not depend on each other.
typedef struct {
  int32_t first, end;
  int level;
} dc_branch;

// It starts zeroed, and must be closed whatever happens.
typedef struct {
  dc_pattern blocks;
  int threads;
  dc_pool pool, factor_pool;
  dc_merging merging;
  int32_t branch_count;
  dc_branch *branches; // by level
  dc_panels *panels;   // [front]
  double **values;     // [front]: a complex row
  dc_complex *ranked;  // [rank]
} dc_frontal;

// The blocks' unknowns are borrowed.
bool dc_frontal_open(dc_frontal *f, dc_pattern blocks, int threads, dc_error *error);
void dc_frontal_close(dc_frontal *f);

typedef struct {
  dc_block_row *get_row;
  bool (*is_real)(const void *context, int32_t block);
  const void *context;
  bool is_symmetric;
} dc_block_source;

bool dc_frontal_factor(dc_frontal *f, dc_block_source source, dc_error *error);

// Turns the load into the solution.
void dc_frontal_solve(dc_frontal *f, dc_complex *values);

#endif
