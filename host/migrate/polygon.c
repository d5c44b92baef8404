#include "polygon.h"

#include "mesh/segments.h"
#include "smooth.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  double x[2];
  int index;
} numbered_point;

typedef struct {
  const dc_shape *shape;
  dc_outlines *outlines;
  double tolerance;
  dc_pool pool;
  int *twin;  // [vertex]: the first at the same place
  int *depth; // [twin]: 1 + its place on the stack, or 0
  int *stack, height;
  double (*loop)[2];
  dc_segment *sides;
  int32_t side_count;
} splitter;

static int compare_points(const void *a, const void *b) {
  const numbered_point *p = a, *q = b;
  for (int d = 0; d < 2; d++)
    if (p->x[d] != q->x[d]) return p->x[d] < q->x[d] ? -1 : 1;
  return p->index - q->index;
}

static void find_twins(splitter *s, numbered_point *sorted) {
  for (int k = 0; k < s->shape->count; k++)
    sorted[k] = (numbered_point){{s->shape->points[k][0], s->shape->points[k][1]}, k};
  qsort(sorted, (size_t)s->shape->count, sizeof *sorted, compare_points);
  for (int k = 0; k < s->shape->count; k++) {
    bool repeats =
        k && sorted[k].x[0] == sorted[k - 1].x[0] && sorted[k].x[1] == sorted[k - 1].x[1];
    s->twin[sorted[k].index] = repeats ? s->twin[sorted[k - 1].index] : sorted[k].index;
  }
}

// The vertices on the stack from `first` up. A loop without area is only a way there and back.
static void take_loop(splitter *s, int first) {
  int count = s->height - first;
  double area = 0, extent = 0, (*x)[2] = s->loop;
  for (int k = 0; k < count; k++)
    memcpy(x[k], s->shape->points[s->stack[first + k]], sizeof *x);
  for (int k = 0; k < count && count > 2; k++) {
    const double *next = x[(k + 1) % count];
    s->sides[s->side_count++] = (dc_segment){.ends = {{x[k][0], x[k][1]}, {next[0], next[1]}}};
    area +=
        fabs((x[k][0] - x[0][0]) * (next[1] - x[0][1]) - (x[k][1] - x[0][1]) * (next[0] - x[0][0]));
    extent = fmax(extent, hypot(x[k][0] - x[0][0], x[k][1] - x[0][1]));
  }
  if (area > 1e-12 * extent * extent)
    dc_add_smoothed(s->outlines, count, x,
                    fmin(s->tolerance, fmin(extent / 200, area / extent / 50)));
}

static void split(splitter *s) {
  for (int k = 0; k < s->shape->count; k++) {
    int twin = s->twin[k], depth = s->depth[twin];
    if (depth == 0) {
      s->stack[s->height++] = twin;
      s->depth[twin] = s->height;
      continue;
    }
    take_loop(s, depth - 1);
    while (s->height > depth)
      s->depth[s->stack[--s->height]] = 0;
  }
  take_loop(s, 0);
}

static bool check_crossings(splitter *s, dc_error *error) {
  dc_segment_tree tree;
  if (!dc_segment_tree_build(s->sides, s->side_count, &s->pool, &tree, error)) return false;
  const dc_segment *side = dc_find_crossing(&tree);
  return !side || dc_refuse(error,
                            "%s: the polygon crosses itself, on its side from (%.6g, %.6g) to "
                            "(%.6g, %.6g): list its vertices in order around it",
                            s->shape->group.place, side->ends[0][0], side->ends[0][1],
                            side->ends[1][0], side->ends[1][1]);
}

bool dc_add_polygon(dc_outlines *outlines, const dc_shape *polygon, double tolerance,
                    dc_error *error) {
  splitter s = {.shape = polygon, .outlines = outlines, .tolerance = tolerance};
  int count = polygon->count, loops = outlines->loop_count;
  numbered_point *sorted = DC_NEW(&s.pool, numbered_point, count);
  s.twin = DC_NEW(&s.pool, int, count);
  s.depth = DC_NEW(&s.pool, int, count);
  s.stack = DC_NEW(&s.pool, int, count);
  s.loop = dc_pool_alloc(&s.pool, (size_t)count, sizeof *s.loop);
  s.sides = DC_NEW(&s.pool, dc_segment, count);
  bool ok = dc_pool_ok(&s.pool, error);
  if (ok) {
    find_twins(&s, sorted);
    split(&s);
  }
  ok = ok && check_crossings(&s, error) && dc_pool_ok(outlines->pool, error) &&
       (outlines->loop_count > loops ||
        dc_refuse(error,
                  "%s: the polygon has no area: give at least three points that are not in line",
                  polygon->group.place));
  dc_pool_free(&s.pool);
  return ok;
}
