// A straight or a circular arc, of which all outlines are made.
#ifndef DC_MESH_ARC_H
#define DC_MESH_ARC_H

#include "mesh/segments.h"

// It turns left by `turn`, which is at most about a third of a circle. Its carrier is the whole
// line or circle, and a point on that is known by its share t of the way from end 0 to end 1.
typedef struct {
  double ends[2][2], turn;
  double middle[2], along[2]; // its point and unit tangent at t = 1/2
  double length, curvature;
} dc_arc;

dc_arc dc_arc_between(const double from[2], const double to[2], double turn);

void dc_arc_point(const dc_arc *arc, double t, double x[2]);
double dc_arc_heading(const dc_arc *arc, double t);

// The t of the carrier's nearest point, and how far x lies to the left of that.
double dc_arc_share(const dc_arc *arc, const double x[2]);
double dc_arc_offset(const dc_arc *arc, const double x[2]);

double dc_arc_distance(const dc_arc *arc, const double x[2]);

// The diagonal of a box that holds the arc, and `margin` more.
dc_segment dc_arc_box(const dc_arc *arc, double margin, int32_t owner);

// The t along a at which the carriers cross, or touch to within `tolerance`. Gives their number.
int dc_arc_crossings(const dc_arc *a, const dc_arc *b, double tolerance, double t[2]);

#endif
