// The frequencies and group velocities of a periodic cell, along a path of wave vectors.
#ifndef DC_MODES_BAND_DIAGRAM_H
#define DC_MODES_BAND_DIAGRAM_H

#include "discrete/section/form.h"
#include "pool.h"
#include "progress.h"

typedef struct {
  int point_count, leg_points; // along the whole path, and on each leg
  double (*points)[2];
  const double *axis; // the only period, which stands for the way of a path that has none
  int count;
  double near; // a frequency, or 0 for the lowest bands
  double accuracy;
  dc_progress progress;
} dc_band_request;

// Frequencies that no band has at any point of the path.
typedef struct {
  int band; // the one below, counted from 1
  double from, to;
} dc_gap;

typedef struct {
  double *frequencies, *velocities; // [point][band]; the second are dω/dk along the path
  double *light_line;               // [point], or null
  int gap_count;
  dc_gap *gaps;
} dc_bands;

bool dc_find_bands(const dc_form *form, const dc_band_request *request, dc_pool *pool,
                   dc_bands *bands, dc_error *error);

// That of the next step, or at the end that of the last. Gives the sign of the side on which the
// path lies.
double dc_path_direction(const dc_band_request *request, int point, double unit[2]);

// From the frequencies. There is room for a gap above each band.
void dc_find_gaps(const dc_band_request *request, dc_bands *bands);

#endif
