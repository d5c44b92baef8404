// The points of VTK's Lagrange triangle, and the fields there.
#ifndef DC_PLANE_TRIANGLE_POINTS_H
#define DC_PLANE_TRIANGLE_POINTS_H

#include "bundle.h"
#include "evaluate.h"

enum {
  DC_MAX_TRIANGLE_ORDER = 9,
  DC_MAX_TRIANGLE_POINTS = (DC_MAX_TRIANGLE_ORDER + 1) * (DC_MAX_TRIANGLE_ORDER + 2) / 2
};

// Some of the points of one micro-cell.
typedef struct {
  int cell, count, points[DC_BUNDLE];
  dc_bundle bases[2]; // by dc_field
} dc_point_bundle;

typedef struct {
  int count, bundle_count;
  dc_spot spots[DC_MAX_TRIANGLE_POINTS];
  dc_point_bundle bundles[DC_MAX_TRIANGLE_POINTS / DC_BUNDLE + 3];
} dc_triangle_points;

void dc_triangle_points_init(dc_triangle_points *points, const dc_basis *basis, int order);

// In VTK's order.
void dc_sample_triangle(const dc_triangle_points *points, const dc_meaning *meaning,
                        const double *record, int32_t triangle, dc_sample *samples);

#endif
