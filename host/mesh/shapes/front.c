// Rebay's frontal Delaunay method. The front is the sides between triangles that are done and those
// that are too large, and each gets the node that makes a good triangle on it. The order of work
// follows from the border alone, so a drawing always gets the same mesh.
#include "front.h"

#include "field.h"

#include <stdlib.h>
#include <string.h>

#define MOST_RADIUS 0.713 // of a finished triangle's circle, in sizes; an equilateral one has 0.577

typedef struct {
  const dc_border *border;
  const dc_segment_tree *features;
  dc_triangulation *t;
  int32_t count;
  struct front_side {
    int32_t from, to;
  } * front;
} filler;

static double size_in(const filler *f, int32_t region, const double x[2]) {
  return dc_size_near(f->features, x, f->border->chains->drawing->regions[region].size);
}

static bool is_small(const dc_triangulation *t, int32_t triangle) {
  if (t->facets[triangle].region < 0) return true;
  const dc_point *p[3];
  for (int k = 0; k < 3; k++)
    p[k] = &t->nodes[t->facets[triangle].sides[k].from];
  double product = dc_distance(p[0]->x, p[1]->x) * dc_distance(p[1]->x, p[2]->x) *
                   dc_distance(p[2]->x, p[0]->x),
         size = (p[0]->size + p[1]->size + p[2]->size) / 3;
  return product < 2 * MOST_RADIUS * size * dc_twice_area(p[0]->x, p[1]->x, p[2]->x);
}

static bool is_on_front(const dc_triangulation *t, int32_t side) {
  const dc_side *s = dc_side_of(t, side);
  return !t->facets[side / 3].is_done && (s->edge >= 0 || t->facets[s->across / 3].is_done);
}

static void push(filler *f, int32_t side) {
  struct front_side s = {dc_side_of(f->t, side)->from, dc_side_of(f->t, dc_side_after(side))->from};
  if (is_on_front(f->t, side)) DC_APPEND(&f->t->pool, f->front, f->count, s);
}

static void push_edge(filler *f, int32_t side) {
  push(f, side);
  push(f, dc_side_of(f->t, side)->across);
}

static int compare_sides(const void *a, const void *b) {
  const struct front_side *p = a, *q = b;
  return p->from != q->from ? p->from - q->from : p->to - q->to;
}

// By the nodes' numbers, as those of the triangles depend on rounding.
static void start_front(filler *f) {
  for (int32_t side = 0; side < 3 * f->t->count; side++)
    push(f, side);
  if (f->front) qsort(f->front, (size_t)f->count, sizeof *f->front, compare_sides);
}

// The node lies on the side's bisector, and no farther than the centre of its triangle's circle, so
// no other node is nearer to it. Gives false if there is no room.
static bool propose(const filler *f, int32_t side, double x[2]) {
  const double *a = dc_side_start(f->t, side), *b = dc_side_start(f->t, dc_side_after(side)),
               *c = dc_side_start(f->t, dc_side_before(side));
  dc_arc base = dc_arc_between(a, b, 0);
  double half = base.length / 2, height = 1.73 * half,
         centre =
             (pow(dc_distance(c, base.middle), 2) - half * half) / (2 * dc_arc_offset(&base, c));
  for (int trial = 0;; trial++) {
    double reach = trial ? height : height / 2;
    x[0] = base.middle[0] - reach * base.along[1];
    x[1] = base.middle[1] + reach * base.along[0];
    if (trial) break;
    double size = size_in(f, f->t->facets[side / 3].region, x);
    height = fmin(fmin(centre, 3.7 * half), sqrt(fmax(size * size - half * half, half * half)));
    if (!(height > 0.31 * half)) return false;
  }
  double room = 0.47 * height;
  dc_segment_query query = {.point = {x[0], x[1]}, .slope = 1};
  return dc_least_over_segments(&f->border->chords, &query, room) >= room;
}

static void add_node(filler *f, int32_t first, int32_t triangle, const double x[2]) {
  dc_triangulation *t = f->t;
  dc_point point = {{x[0], x[1]}, size_in(f, t->facets[triangle].region, x), -1};
  int32_t node = t->node_count;
  DC_APPEND(&t->pool, t->nodes, t->node_count, point);
  if (t->pool.refused != 0 || !dc_insert_node(t, node, triangle)) return;
  int32_t start = dc_find_side(t, node, first);
  if (start < 0) start = t->nodes[node].side;
  for (int32_t side = start, lap = 0; lap < 2; lap += side == start) {
    if (lap == 0) t->facets[side / 3].is_done = is_small(t, side / 3);
    if (lap == 1) push_edge(f, side);
    if (lap == 1) push_edge(f, dc_side_after(side));
    side = dc_side_around(t, side);
  }
}

static void advance(filler *f, struct front_side s) {
  dc_triangulation *t = f->t;
  int32_t side = dc_find_side(t, s.from, s.to);
  if (side < 0 || !is_on_front(t, side)) return;
  double x[2];
  int32_t triangle = propose(f, side, x) ? dc_walk_to(t, side / 3, x) : -1;
  if (triangle >= 0) {
    add_node(f, s.from, triangle, x);
    return;
  }
  t->facets[side / 3].is_done = true;
  push_edge(f, dc_side_after(side));
  push_edge(f, dc_side_before(side));
}

// The least altitude of the triangles about a node, which sets their time step.
static double least_altitude(const dc_triangulation *t, int32_t node, const double x[2]) {
  double least = INFINITY;
  int32_t side = t->nodes[node].side;
  do {
    const double *a = dc_side_start(t, dc_side_after(side)),
                 *b = dc_side_start(t, dc_side_before(side));
    double longest = fmax(dc_distance(a, b), fmax(dc_distance(x, a), dc_distance(x, b)));
    least = fmin(least, dc_twice_area(x, a, b) / longest);
    side = dc_side_around(t, side);
  } while (side != t->nodes[node].side);
  return least;
}

// Moves a node towards the mean of its neighbours, if that does not thin its thinnest triangle.
static void relax(dc_triangulation *t, int32_t node) {
  double mean[2] = {0, 0}, count = 0, *x = t->nodes[node].x;
  int32_t side = t->nodes[node].side;
  do {
    for (int d = 0; d < 2; d++)
      mean[d] += dc_side_start(t, dc_side_after(side))[d] - x[d];
    count++;
    side = dc_side_around(t, side);
  } while (side != t->nodes[node].side);
  double least = 0.993 * least_altitude(t, node, x);
  for (int parts = 1; parts <= 2; parts++) {
    const double moved[2] = {x[0] + mean[0] / count / parts, x[1] + mean[1] / count / parts};
    if (least_altitude(t, node, moved) < least) continue;
    memcpy(x, moved, sizeof moved);
    return;
  }
}

bool dc_fill_regions(const dc_border *border, const dc_segment_tree *features, dc_triangulation *t,
                     dc_error *error) {
  enum { SMOOTHINGS = 4 };
  filler f = {.border = border, .features = features, .t = t};
  for (int32_t k = 0; k < border->node_count; k++)
    t->nodes[k].size = dc_size_near(features, t->nodes[k].x, border->chains->drawing->extent);
  for (int32_t k = 0; k < t->count; k++)
    t->facets[k].is_done = is_small(t, k);
  start_front(&f);
  for (int32_t next = 0; next < f.count && t->pool.refused == 0; next++)
    advance(&f, f.front[next]);
  if (!dc_pool_ok(&t->pool, error)) return false;
  for (int pass = 0; pass < SMOOTHINGS; pass++) {
    for (int32_t node = t->first_inner; node < t->node_count; node++)
      relax(t, node);
    dc_restore_delaunay(t);
  }
  return true;
}
