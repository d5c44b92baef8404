#include "formulas.h"

#include "jumps.h"

enum { MOST_POINTS = 12, DEEPEST = 5 };

typedef struct {
  dc_drawing *drawing;
  dc_formula_goal goal;
  dc_pool *pool, scratch;
  int32_t region;
  dc_formula_probe probe;
  dc_segment_tree jumps;
  int count;                                        // of Chebyshev points on a line
  double points[MOST_POINTS], last[2][MOST_POINTS]; // and the two highest polynomials at them
} follower;

static bool box_strokes(dc_strokes strokes, dc_pool *pool, dc_segment_tree *tree, dc_error *error) {
  dc_segment *boxes = DC_NEW(pool, dc_segment, strokes.count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t k = 0; k < strokes.count; k++)
    boxes[k] = dc_arc_box(&strokes.items[k].arc, 0, k);
  return dc_segment_tree_build(boxes, strokes.count, pool, tree, error);
}

// A jump that runs along an arc would cut it at every stroke.
static bool runs_along_arc(const follower *f, const dc_segment_tree *drawn, const dc_arc *jump) {
  double near = f->drawing->tolerance / 10;
  dc_search search = dc_search_near(drawn, jump->middle, near);
  for (int32_t k; (k = dc_next_found(&search)) >= 0;) {
    const dc_arc *arc = &f->drawing->strokes.items[k].arc;
    double from = dc_arc_offset(arc, jump->ends[0]), to = dc_arc_offset(arc, jump->ends[1]);
    if (arc->turn != 0 && fabs(from) < near && fabs(to - from) < jump->length / 100) return true;
  }
  return false;
}

// What a polynomial of the degree misses along one line of a square. A line that meets a jump says
// nothing.
static double miss_along(const follower *f, const double *values, size_t stride, dc_segment line) {
  dc_search search = {&f->jumps, line, 1};
  if (dc_next_found(&search) >= 0) return 0;
  double sums[2] = {0, 0};
  for (int k = 0; k < f->count; k++)
    for (int j = 0; j < 2; j++)
      sums[j] += f->last[j][k] * values[(size_t)k * stride] * 2 / f->count;
  return hypot(sums[0], sums[1]);
}

// A square is as wide as a micro-cell, which is half a triangle. The error goes as the square of
// what the degree misses there; the factor was tuned on sinusoidal layers.
static void refine_square(follower *f, const double centre[2], double half, int depth) {
  const double allowed = 0.15 * sqrt(f->goal.accuracy);
  double values[MOST_POINTS][MOST_POINTS], miss = 0, x = centre[0], y = centre[1];
  const dc_region *region = f->probe.region;
  for (int j = 0; j < f->count; j++)
    for (int i = 0; i < f->count; i++)
      values[j][i] =
          dc_probe_at(&f->probe, (double[]){x + half * f->points[i], y + half * f->points[j]});
  for (int k = 0; k < f->count; k++) {
    double at = half * f->points[k];
    miss = fmax(miss, miss_along(f, values[k], 1,
                                 (dc_segment){.ends = {{x - half, y + at}, {x + half, y + at}}}));
    miss = fmax(miss, miss_along(f, &values[0][k], MOST_POINTS,
                                 (dc_segment){.ends = {{x + at, y - half}, {x + at, y + half}}}));
  }
  for (int k = 0; miss > allowed && depth < DEEPEST && k < 4; k++)
    refine_square(f, (double[]){x + (k % 2 ? half : -half) / 2, y + (k / 2 ? half : -half) / 2},
                  half / 2, depth + 1);
  if (miss > allowed && depth < DEEPEST) return;
  double size = 4 * half * fmax(1, pow(allowed / miss, 1.0 / (f->count - 2)));
  if (size < region->size)
    DC_APPEND(f->pool, f->drawing->details, f->drawing->detail_count,
              (dc_segment){{{x, y}, {x, y}}, size, f->region});
}

// The squares lie inside the region's box, and overlap rather than reach out of it.
static void find_details(follower *f) {
  enum { MOST_SQUARES = 250000 };
  const dc_region *region = f->probe.region;
  const double spans[2] = {region->high[0] - region->low[0], region->high[1] - region->low[1]};
  double width = fmax(fmin(region->size / 2, fmin(spans[0], spans[1])),
                      fmax(sqrt(spans[0] * spans[1] / MOST_SQUARES), (spans[0] + spans[1]) / 1e4));
  const int32_t counts[2] = {(int32_t)ceil(spans[0] / width), (int32_t)ceil(spans[1] / width)};
  f->count = (int)fmax(5, fmin(MOST_POINTS, f->goal.degree + 3));
  for (int k = 0; k < f->count; k++) {
    double angle = M_PI * (k + 0.5) / f->count;
    f->points[k] = cos(angle);
    f->last[0][k] = cos((f->count - 2) * angle);
    f->last[1][k] = cos((f->count - 1) * angle);
  }
  for (int32_t k = 0; k < counts[0] * counts[1] && f->drawing->detail_count < DC_MAX_EDGES; k++) {
    const int32_t index[2] = {k % counts[0], k / counts[0]};
    double centre[2];
    for (int d = 0; d < 2; d++)
      centre[d] = region->low[d] + fmin((index[d] + 0.5) * width, spans[d] - width / 2);
    refine_square(f, centre, width / 2, 0);
  }
}

static bool follow_region(follower *f, dc_error *error) {
  dc_strokes jumps = {0};
  dc_segment_tree drawn;
  if (!dc_trace_jumps(&f->probe, f->goal.accuracy, &f->scratch, &jumps, error)) return false;
  if (!box_strokes(jumps, &f->scratch, &f->jumps, error)) return false;
  if (!box_strokes(f->drawing->strokes, &f->scratch, &drawn, error)) return false;
  for (int32_t k = 0; k < jumps.count && f->pool->refused == 0; k++) {
    jumps.items[k].contour = f->region;
    if (!runs_along_arc(f, &drawn, &jumps.items[k].arc))
      dc_add_stroke(&f->drawing->strokes, jumps.items[k], f->pool);
  }
  if (f->goal.chooses_sizes) find_details(f);
  return dc_pool_ok(f->pool, error);
}

bool dc_follow_formulas(dc_drawing *drawing, dc_formula_goal goal, dc_pool *pool, dc_error *error) {
  bool ok = true;
  for (int32_t k = 0; ok && k < drawing->region_count; k++) {
    const dc_region *region = &drawing->regions[k];
    const dc_material *m = region->material;
    if (!m || !(region->low[0] < region->high[0] && region->low[1] < region->high[1])) continue;
    if (!dc_weight_varies(&m->weights[DC_SCALAR]) && !dc_weight_varies(&m->weights[DC_VECTOR]))
      continue;
    follower f = {.drawing = drawing, .goal = goal, .pool = pool, .region = k};
    dc_open_probe(&f.probe, region);
    ok = follow_region(&f, error);
    dc_close_probe(&f.probe);
    dc_pool_free(&f.scratch);
  }
  return ok;
}
