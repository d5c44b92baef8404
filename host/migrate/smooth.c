#include "smooth.h"

#include <math.h>

#define SHARP (25 * M_PI / 180)
enum { LOOK = 8 }; // tolerances: a turn is measured over this length, which hides a grid's rounding

typedef struct {
  int count;
  double (*points)[2];
  double tolerance;
} polygon;

static const double *point(const polygon *p, int index) {
  return p->points[(index + p->count) % p->count];
}

static double distance(const double a[2], const double b[2]) {
  return hypot(a[0] - b[0], a[1] - b[1]);
}

// The turn at each vertex, between the chords to the first vertices that are far enough from it.
static void measure_turns(const polygon *p, double *turns) {
  double look = LOOK * p->tolerance;
  int before = -1, after = 1;
  while (before > 1 - p->count && distance(point(p, before), point(p, 0)) < look)
    before--;
  for (int k = 0; k < p->count; k++) {
    const double *x = point(p, k);
    while (after <= k || (after < k + p->count - 1 && distance(point(p, after), x) < look))
      after++;
    while (before + 1 < k && distance(point(p, before + 1), x) >= look)
      before++;
    const double *a = point(p, before), *b = point(p, after);
    turns[k] = fabs(
        remainder(atan2(b[1] - x[1], b[0] - x[0]) - atan2(x[1] - a[1], x[0] - a[0]), 2 * M_PI));
  }
}

// It is sharp, and the sharpest within the length of the measure.
static bool is_corner(const polygon *p, const double *turns, int k) {
  if (turns[k] < SHARP) return false;
  for (int gap = 1, near = true; near && gap < p->count; gap++) {
    near = false;
    for (int side = -1; side <= 1; side += 2) {
      if (distance(point(p, k + side * gap), point(p, k)) >= LOOK * p->tolerance / 2) continue;
      double other = turns[(k + side * gap + p->count) % p->count];
      if (other > turns[k] || (other == turns[k] && side < 0)) return false;
      near = true;
    }
  }
  return true;
}

// The circle of least squares, in the form x² + y² = a x + b y + c about the points' mean.
static bool add_if_circle(dc_outlines *o, const polygon *p) {
  double mean[2] = {0, 0}, xx = 0, xy = 0, yy = 0, xr = 0, yr = 0, radius = 0;
  for (int k = 0; k < 2 * p->count; k++)
    mean[k % 2] += p->points[k / 2][k % 2] / p->count;
  for (int k = 0; k < p->count; k++) {
    double x = p->points[k][0] - mean[0], y = p->points[k][1] - mean[1], square = x * x + y * y;
    xx += x * x;
    xy += x * y;
    yy += y * y;
    xr += x * square;
    yr += y * square;
  }
  const double centre[2] = {mean[0] + (yy * xr - xy * yr) / (2 * (xx * yy - xy * xy)),
                            mean[1] + (xx * yr - xy * xr) / (2 * (xx * yy - xy * xy))};
  for (int k = 0; k < p->count; k++)
    radius += distance(p->points[k], centre) / p->count;
  for (int k = 0; k < p->count; k++)
    if (!(fabs(distance(p->points[k], centre) - radius) <= p->tolerance &&
          pow(distance(point(p, k), point(p, k + 1)), 2) <= 16 * radius * p->tolerance))
      return false;
  dc_add_circle(o, centre, radius);
  return true;
}

// About the middle of a chord, with x along it.
typedef struct {
  double middle[2], along[2], half;
} chord;

static void localise(const chord *c, const double point[2], double local[2]) {
  double x = point[0] - c->middle[0], y = point[1] - c->middle[1];
  local[0] = x * c->along[0] + y * c->along[1];
  local[1] = y * c->along[0] - x * c->along[1];
}

// The arc of this curvature through the chord's ends has κ (x² + y² - half²) / 2 = y cos(turn / 2).
static bool follows(const polygon *p, int from, int to, const chord *c, double curvature) {
  double level = sqrt(1 - pow(curvature * c->half, 2));
  for (int k = from + 1; k <= to; k++) {
    double x[2];
    localise(c, point(p, k), x);
    if (!(fabs(curvature * (x[0] * x[0] + x[1] * x[1] - c->half * c->half) / 2 - x[1] * level) <=
              p->tolerance &&
          fabs(x[0]) <= c->half + p->tolerance &&
          x[1] * curvature <= fabs(curvature) * p->tolerance &&
          fabs(curvature) * pow(distance(point(p, k - 1), point(p, k)), 2) <= 16 * p->tolerance))
      return false;
  }
  return true;
}

// Whether one straight or arc can stand for the sides between two vertices; and its turn.
static bool fits(const polygon *p, int from, int to, double *turn) {
  const double *a = point(p, from), *b = point(p, to);
  double length = distance(a, b), product = 0, square = 0;
  chord c = {{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2},
             {(b[0] - a[0]) / length, (b[1] - a[1]) / length},
             length / 2};
  *turn = 0;
  if (to == from + 1 || follows(p, from, to, &c, 0)) return true;
  for (int k = from + 1; k < to; k++) {
    double x[2];
    localise(&c, point(p, k), x);
    double power = x[0] * x[0] + x[1] * x[1] - c.half * c.half;
    product += power * x[1];
    square += power * power;
  }
  *turn = 2 * atan(length * product / square);
  return to > from + 2 && fabs(*turn) <= 2 * M_PI / 3 &&
         follows(p, from, to, &c, sin(*turn / 2) / c.half);
}

// The last vertex up to which one piece fits, by doubling and then halving. Two sides alone are no
// arc, so a failure there says nothing of more.
static int longest_fit(const polygon *p, int from, int end) {
  double turn;
  int good = from + 1, bad = end + 1;
  for (int step = 3; good < end && bad > end; step *= 2) {
    int trial = from + step < end ? from + step : end;
    *(fits(p, from, trial, &turn) ? &good : &bad) = trial;
  }
  while (bad - good > 1) {
    int trial = (good + bad) / 2;
    *(fits(p, from, trial, &turn) ? &good : &bad) = trial;
  }
  return good;
}

// A short remainder would set the time step, so the last two pieces are evened out if they can be.
static void add_run(dc_outlines *o, const polygon *p, int from, int end) {
  while (from < end) {
    int to = longest_fit(p, from, end), middle = (from + end) / 2;
    double turn;
    if (to < end && middle > from && middle < to && fits(p, middle, end, &turn) &&
        fits(p, from, middle, &turn))
      to = middle;
    fits(p, from, to, &turn);
    dc_add_vertex(o, point(p, from), turn);
    from = to;
  }
}

void dc_add_smoothed(dc_outlines *o, int count, double (*points)[2], double tolerance) {
  polygon p = {count, points, tolerance};
  double *turns = DC_NEW(o->pool, double, count);
  if (!turns) return;
  measure_turns(&p, turns);
  int first = 0;
  while (first < count && !is_corner(&p, turns, first))
    first++;
  if (first == count && add_if_circle(o, &p)) return;
  if (first == count) first = longest_fit(&p, 0, count - 1); // where a piece ends anyway
  for (int from = first, to = first + 1; to <= first + count; to++)
    if (to == first + count || is_corner(&p, turns, to % count)) {
      add_run(o, &p, from, to);
      from = to;
    }
  dc_close_loop(o);
}
