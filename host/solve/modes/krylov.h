// The dominant eigenpairs of an operator, by Stewart's Krylov-Schur method.
//
// It does three things that ARPACK does not. It may be asked for all eigenvalues beyond a bound,
// without converging the crowd just behind that. It finds every copy of a repeated one. And it
// stops at the step at which it knows them.
#ifndef DC_MODES_KRYLOV_H
#define DC_MODES_KRYLOV_H

#include "discrete/section/rows.h"
#include "schur.h"

// Up to `count` of those whose rank is below `limit`, and any that tie with the last of them.
typedef struct {
  dc_rank *rank;
  const void *context;
  int count;
  double limit;
  double tie;       // the relative distance of a tie, or 0
  double tolerance; // of the relative residuals
  bool hermitian;
} dc_wanted;

typedef struct {
  size_t size;
  void (*apply)(void *context, const double *in, double *out); // on complex rows; see rows.h
  void *context;
  int threads;
} dc_linear_map;

typedef struct {
  int count;
  dc_complex *values; // by rank
  double *vectors;    // complex rows
} dc_eigenpairs;

// The number of vectors that a search keeps.
int dc_krylov_room(int count);

bool dc_find_eigenpairs(const dc_linear_map *op, const dc_wanted *wanted, dc_pool *pool,
                        dc_eigenpairs *result, dc_error *error);

#endif
