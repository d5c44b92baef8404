// Marching squares, with the crossings found by bisection. A curve through a square is followed by
// halving it, and curves that meet are drawn to where their tangents do.
#include "jumps.h"

#include <string.h>

typedef struct {
  dc_formula_probe *probe;
  double least;     // of a jump that matters
  double precision; // of its place
  double sag;       // of a stroke from its curve
  int32_t budget;   // of points for this curve
  dc_pool *pool;
  dc_strokes *found;
} tracer;

typedef struct {
  double x[2], value;
} sample;

static sample sample_at(const tracer *t, double x, double y) {
  return (sample){{x, y}, dc_probe_at(t->probe, (double[]){x, y})};
}

// Across a jump, nearly all of the change stays in one half however often the way is halved.
static bool find_jump(const tracer *t, sample a, sample b, double x[2]) {
  for (;;) {
    if (!(fabs(b.value - a.value) > t->least)) return false;
    sample middle = sample_at(t, (a.x[0] + b.x[0]) / 2, (a.x[1] + b.x[1]) / 2);
    memcpy(x, middle.x, sizeof middle.x);
    if (dc_distance(a.x, b.x) < t->precision) return true;
    *(fabs(middle.value - a.value) > fabs(b.value - middle.value) ? &b : &a) = middle;
  }
}

static bool find_jump_about(const tracer *t, const double centre[2], double dx, double dy,
                            double x[2]) {
  return find_jump(t, sample_at(t, centre[0] - dx, centre[1] - dy),
                   sample_at(t, centre[0] + dx, centre[1] + dy), x);
}

static void follow(tracer *t, const double from[2], const double to[2]) {
  static const double reaches[] = {0.07, 0.6, 2.3}; // in chords
  dc_arc chord = dc_arc_between(from, to, 0);
  for (int k = 0; k < 3 && t->budget > 0 && chord.length > t->sag; k++) {
    double x[2], reach = reaches[k] * chord.length;
    if (!find_jump_about(t, chord.middle, -reach * chord.along[1], reach * chord.along[0], x))
      continue;
    if (dc_distance(x, chord.middle) <= t->sag) break;
    t->budget--;
    follow(t, from, x);
    follow(t, x, to);
    return;
  }
  if (chord.length > 0) dc_add_stroke(t->found, (dc_stroke){chord, -1, -1, -1}, t->pool);
}

static void draw_curve(tracer *t, const double from[2], const double to[2]) {
  enum { MOST_POINTS = 512 };
  t->budget = MOST_POINTS;
  follow(t, from, to);
}

// Where the sides of a square are crossed. Its corners are counter-clockwise from the lower left.
typedef struct {
  int count, sides[4];
  double x[4][2];
} crossings;

// The point that is nearest to the curves' tangents, if they all pass through it.
static bool find_junction(const tracer *t, const crossings *c, double width, double x[2]) {
  static const double inwards[4][2] = {{0, 1}, {-1, 0}, {0, -1}, {1, 0}};
  double step = width / 1000, xx = 0, xy = 0, yy = 0, right[2] = {0, 0};
  dc_arc tangents[4];
  for (int k = 0; k < c->count; k++) {
    const double *in = inwards[c->sides[k]],
                 centre[2] = {c->x[k][0] + step * in[0], c->x[k][1] + step * in[1]};
    if (!find_jump_about(t, centre, 11 * step * in[1], 11 * step * in[0], x)) return false;
    tangents[k] = dc_arc_between(c->x[k], x, 0);
    double nx = -tangents[k].along[1], ny = tangents[k].along[0],
           offset = -dc_arc_offset(&tangents[k], c->x[0]);
    xx += nx * nx;
    xy += nx * ny;
    yy += ny * ny;
    right[0] += nx * offset;
    right[1] += ny * offset;
  }
  x[0] = c->x[0][0] + (yy * right[0] - xy * right[1]) / (xx * yy - xy * xy);
  x[1] = c->x[0][1] + (xx * right[1] - xy * right[0]) / (xx * yy - xy * xy);
  for (int k = 0; k < c->count; k++)
    if (!(fabs(dc_arc_offset(&tangents[k], x)) < t->sag && dc_distance(x, c->x[k]) < 2 * width))
      return false;
  return true;
}

static void trace_square(tracer *t, const sample corners[4], int depth) {
  enum { DEEPEST = 7 };
  crossings c = {0};
  for (int k = 0; k < 4; k++) {
    int from = k < 2 ? k : (k + 1) % 4, to = k < 2 ? k + 1 : k; // as the neighbour has them
    if (find_jump(t, corners[from], corners[to], c.x[c.count])) c.sides[c.count++] = k;
  }
  if (c.count == 2) draw_curve(t, c.x[0], c.x[1]);
  if (c.count <= 2) return;
  const double *low = corners[0].x, *high = corners[2].x,
               middle[2] = {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2};
  double x[2];
  bool is_found = find_junction(t, &c, high[0] - low[0], x);
  for (int k = 0; (is_found || depth == DEEPEST) && k < c.count; k++)
    dc_add_stroke(t->found,
                  (dc_stroke){dc_arc_between(c.x[k], is_found ? x : middle, 0), -1, -1, -1},
                  t->pool);
  for (int k = 0; !is_found && depth < DEEPEST && k < 4; k++) {
    sample part[4];
    for (int j = 0; j < 4; j++)
      part[j] = sample_at(t, corners[j].x[0] == corners[k].x[0] ? corners[k].x[0] : middle[0],
                          corners[j].x[1] == corners[k].x[1] ? corners[k].x[1] : middle[1]);
    trace_square(t, part, depth + 1);
  }
}

// The grid is shifted by no round share, so that its lines miss those of the user.
static sample grid_sample(const tracer *t, double spacing, int32_t i, int32_t j) {
  const double *low = t->probe->region->low;
  return sample_at(t, low[0] + (i - 0.3819660) * spacing, low[1] + (j - 0.5857864) * spacing);
}

static int32_t squares_along(const tracer *t, double spacing, int axis) {
  return (int32_t)((t->probe->region->high[axis] - t->probe->region->low[axis]) / spacing) + 2;
}

// Whether jumps are so dense that a side of a square may well hold two.
static bool is_crowded(const tracer *t, double spacing) {
  enum { TRIALS = 200 };
  const double steps[2] = {0.7548777, 0.5698403}; // of a sequence that fills a square evenly
  int crossed = 0;
  for (int k = 0; k < TRIALS; k++) {
    int32_t i = (int32_t)(fmod(k * steps[0], 1) * squares_along(t, spacing, 0)),
            j = (int32_t)(fmod(k * steps[1], 1) * squares_along(t, spacing, 1));
    double x[2];
    crossed += find_jump(t, grid_sample(t, spacing, i, j),
                         grid_sample(t, spacing, i + k % 2, j + 1 - k % 2), x);
  }
  return crossed > TRIALS / 8;
}

// A jump that the mesh ignores is an error of about a fiftieth of it, as found on a rod.
bool dc_trace_jumps(dc_formula_probe *probe, double accuracy, dc_pool *pool, dc_strokes *found,
                    dc_error *error) {
  enum { IN_A_TRIANGLE = 12, ALONG_THE_REGION = 64, MOST_SQUARES = 4000000 };
  const dc_region *region = probe->region;
  double width = region->high[0] - region->low[0], height = region->high[1] - region->low[1],
         extent = fmax(width, height),
         finest = fmax(sqrt(width * height / MOST_SQUARES), extent / 1e5),
         spacing = fmax(finest, fmin(region->size / IN_A_TRIANGLE, extent / ALONG_THE_REGION)),
         reach = extent + fabs(region->low[0]) + fabs(region->low[1]);
  tracer t = {.probe = probe,
              .least = 15 * accuracy,
              .precision = 1e-12 * reach,
              .sag = fmax(1e-7 * extent, 0.05 * accuracy * fmin(1 / region->wave_number, extent)),
              .pool = pool,
              .found = found};
  while (spacing > 2 * finest && is_crowded(&t, spacing))
    spacing /= 2;
  int32_t columns = squares_along(&t, spacing, 0), rows = squares_along(&t, spacing, 1);
  sample *lower = DC_NEW(pool, sample, columns + 1);
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t i = 0; i <= columns; i++)
    lower[i] = grid_sample(&t, spacing, i, 0);
  for (int32_t j = 1; j <= rows && found->count < DC_MAX_EDGES; j++) {
    sample left = grid_sample(&t, spacing, 0, j);
    for (int32_t i = 0; i < columns; i++) {
      sample right = grid_sample(&t, spacing, i + 1, j);
      trace_square(&t, (sample[]){lower[i], lower[i + 1], right, left}, 0);
      lower[i] = left;
      left = right;
    }
    lower[columns] = left;
  }
  return dc_pool_ok(pool, error);
}
