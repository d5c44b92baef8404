// The lowest frequencies of a periodic cell along the case's path of wave vectors.
#ifndef DC_ANALYSIS_BANDS_H
#define DC_ANALYSIS_BANDS_H

#include "plan/problem.h"

// Frequencies that no band has at any point of the path.
typedef struct {
  int band; // the one below, counted from 1
  double from, to;
} dc_gap;

typedef struct {
  double *frequencies; // [point][band]
  int gap_count;
  dc_gap *gaps;
} dc_bands;

// Is called after each point, if it is not null. Returning false stops the search.
typedef bool dc_progress(int64_t done, int64_t all, void *user);

bool dc_find_bands(const dc_problem *problem, double dt_max, dc_progress *progress, void *user,
                   dc_pool *pool, dc_bands *bands, dc_error *error);

#endif
