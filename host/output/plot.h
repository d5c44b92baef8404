// Curves over a common axis, as a PNG.
#ifndef DC_PLOT_H
#define DC_PLOT_H

#include "folder.h"

typedef struct {
  const char *name; // null if it needs no legend, and no colour of its own
  const double *y;  // [point]; those that are not finite are passed over
} dc_curve;

// A shaded range of y.
typedef struct {
  double from, to;
  const char *name;
} dc_span;

// A named value of x. These take the place of that axis's numbers.
typedef struct {
  double x;
  const char *name;
} dc_mark;

typedef struct {
  const char *caption, *labels[2];
  int point_count;
  const double *x; // ascending or descending
  int curve_count;
  const dc_curve *curves;
  int span_count;
  const dc_span *spans;
  int mark_count;
  const dc_mark *marks;
} dc_plot;

bool dc_write_plot(const dc_plot *plot, dc_folder *folder, const char *name, dc_error *error);

#endif
