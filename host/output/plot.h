// Curves over a common axis, as a PNG.
#ifndef DC_PLOT_H
#define DC_PLOT_H

#include "folder.h"

typedef struct {
  const char *name;
  const double *y; // [point]; those that are not finite are passed over
} dc_curve;

typedef struct {
  const char *caption;
  int point_count;
  const double *x; // ascending
  int curve_count;
  const dc_curve *curves;
} dc_plot;

bool dc_write_plot(const dc_plot *plot, dc_folder *folder, const char *name, dc_error *error);

#endif
