#include "arc.h"

#include <math.h>

dc_arc dc_arc_between(const double from[2], const double to[2], double turn) {
  double chord = dc_distance(from, to), rise = chord / 2 * tan(turn / 4);
  dc_arc arc = {.ends = {{from[0], from[1]}, {to[0], to[1]}}, .along = {1, 0}};
  for (int d = 0; d < 2 && chord > 0; d++)
    arc.along[d] = (to[d] - from[d]) / chord;
  arc.middle[0] = (from[0] + to[0]) / 2 + rise * arc.along[1];
  arc.middle[1] = (from[1] + to[1]) / 2 - rise * arc.along[0];
  arc.length = chord;
  if (turn == 0 || chord == 0) return arc;
  arc.turn = turn;
  arc.curvature = 2 * sin(turn / 2) / chord;
  arc.length = turn / arc.curvature;
  return arc;
}

void dc_arc_point(const dc_arc *arc, double t, double x[2]) {
  if (arc->turn == 0 || t == 0 || t == 1) {
    for (int d = 0; d < 2; d++)
      x[d] = t == 1 ? arc->ends[1][d] : arc->ends[0][d] + t * (arc->ends[1][d] - arc->ends[0][d]);
    return;
  }
  double angle = (t - 0.5) * arc->turn, ahead = sin(angle) / arc->curvature,
         left = ahead * tan(angle / 2);
  x[0] = arc->middle[0] + ahead * arc->along[0] - left * arc->along[1];
  x[1] = arc->middle[1] + ahead * arc->along[1] + left * arc->along[0];
}

double dc_arc_heading(const dc_arc *arc, double t) {
  return atan2(arc->along[1], arc->along[0]) + (t - 0.5) * arc->turn;
}

typedef struct {
  double ahead, left;
} local;

static local vector_in(const dc_arc *arc, double x, double y) {
  return (local){x * arc->along[0] + y * arc->along[1], y * arc->along[0] - x * arc->along[1]};
}

static local point_in(const dc_arc *arc, const double x[2]) {
  return vector_in(arc, x[0] - arc->middle[0], x[1] - arc->middle[1]);
}

// This vanishes on the carrier, where its slope is 1. Unlike the distance from a centre, it keeps
// its digits as the curvature goes to zero.
static double level_at(const dc_arc *arc, const double x[2]) {
  local p = point_in(arc, x);
  return p.left - arc->curvature * (p.ahead * p.ahead + p.left * p.left) / 2;
}

double dc_arc_share(const dc_arc *arc, const double x[2]) {
  local p = point_in(arc, x);
  if (arc->turn == 0) return arc->length > 0 ? 0.5 + p.ahead / arc->length : 0;
  return 0.5 + atan2(arc->curvature * p.ahead, 1 - arc->curvature * p.left) / arc->turn;
}

double dc_arc_offset(const dc_arc *arc, const double x[2]) {
  double level = level_at(arc, x);
  return 2 * level / (1 + sqrt(fmax(0, 1 - 2 * arc->curvature * level)));
}

double dc_arc_distance(const dc_arc *arc, const double x[2]) {
  double t = dc_arc_share(arc, x);
  if (t > 0 && t < 1) return fabs(dc_arc_offset(arc, x));
  return fmin(dc_distance(arc->ends[0], x), dc_distance(arc->ends[1], x));
}

// The arc lies in the triangle of its chord and the tangents at its ends.
dc_segment dc_arc_box(const dc_arc *arc, double margin, int32_t owner) {
  double rise = dc_distance(arc->ends[0], arc->ends[1]) / 2 * tan(arc->turn / 2);
  const double out[2] = {rise * arc->along[1], -rise * arc->along[0]};
  dc_segment box = {.owner = owner};
  for (int d = 0; d < 2; d++) {
    double apex = (arc->ends[0][d] + arc->ends[1][d]) / 2 + out[d];
    box.ends[0][d] = fmin(apex, fmin(arc->ends[0][d], arc->ends[1][d])) - margin;
    box.ends[1][d] = fmax(apex, fmax(arc->ends[0][d], arc->ends[1][d])) + margin;
  }
  return box;
}

// The level of b along a, and its first two derivatives, at the middle of a.
typedef struct {
  double value, slope, bend;
} expansion;

static expansion expand(const dc_arc *a, const dc_arc *b) {
  local gradient = vector_in(a, -b->along[1] - b->curvature * (a->middle[0] - b->middle[0]),
                             b->along[0] - b->curvature * (a->middle[1] - b->middle[1]));
  return (expansion){level_at(b, a->middle), gradient.ahead,
                     a->curvature * gradient.left - b->curvature};
}

// Where a's carrier runs parallel to b's. About there, its offset from b's is gap + bend s² / 2 at
// the distance s. The bend is 0 if there is no such place.
typedef struct {
  double t, gap, bend;
} approach;

static approach find_approach(const dc_arc *a, const dc_arc *b) {
  expansion e = expand(a, b);
  if (fabs(e.bend) <= 1e-9 * (fabs(a->curvature) + fabs(b->curvature))) return (approach){0};
  double angle = atan(-a->curvature * e.slope / e.bend), x[2],
         t = 0.5 + (a->turn == 0 ? -e.slope / e.bend / a->length : angle / a->turn);
  dc_arc_point(a, t, x);
  return (approach){t, dc_arc_offset(b, x), e.bend / cos(angle)};
}

static bool lies_along(const dc_arc *a, const dc_arc *b, double tolerance) {
  return fabs(level_at(b, a->ends[0])) <= tolerance && fabs(level_at(b, a->middle)) <= tolerance &&
         fabs(level_at(b, a->ends[1])) <= tolerance;
}

// In z = 2 tan(angle / 2) / curvature along a, the crossings are the roots of a quadratic.
int dc_arc_crossings(const dc_arc *a, const dc_arc *b, double tolerance, double t[2]) {
  if (lies_along(a, b, tolerance) || lies_along(b, a, tolerance)) return 0;
  approach nearest = find_approach(a, b);
  t[0] = nearest.t;
  if (nearest.bend != 0 && fabs(nearest.gap) <= tolerance) return 1;
  expansion e = expand(a, b);
  double square = e.value * a->curvature * a->curvature / 4 + e.bend / 2,
         discriminant = e.slope * e.slope - 4 * square * e.value;
  if (discriminant <= 0) return 0;
  double q = -(e.slope + copysign(sqrt(discriminant), e.slope)) / 2;
  int count = square == 0 ? 1 : 2;
  for (int k = 0; k < count; k++) {
    double z = k ? q / square : e.value / q;
    t[k] = 0.5 + (a->turn == 0 ? z / a->length : 2 * atan(a->curvature * z / 2) / a->turn);
  }
  return count;
}
