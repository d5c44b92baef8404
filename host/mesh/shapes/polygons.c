#include "polygons.h"

#include <stdlib.h>

static bool is_slanted(const double a[2], const double b[2]) {
  return a[0] != b[0] && a[1] != b[1];
}

static bool lies_on_grid(const dc_shape *polygon, double grid) {
  for (int k = 2; k < 2 * polygon->count; k++) {
    double steps = (polygon->points[k / 2][k % 2] - polygon->points[0][k % 2]) / grid;
    if (!(fabs(steps - round(steps)) < 1e-4)) return false;
  }
  return true;
}

// The polygon with the most slanted sides shows the grid best. If it also lies on a coarser one,
// its coordinates are round numbers that somebody chose.
double dc_rounding_of(const dc_geometry_case *g, double coarsest) {
  static const double steps[] = {10, 5, 2.5, 2};
  enum { STEPS = 4, DECADES = 6 };
  const dc_shape *best = NULL;
  int most = 0;
  for (const dc_shape *s = g->shapes; s < g->shapes + g->shape_count; s++) {
    int slanted = 0;
    for (int k = 0; s->kind == DC_POLYGON && k < s->count; k++)
      slanted += is_slanted(s->points[k], s->points[(k + 1) % s->count]);
    if (slanted > most) best = s;
    if (slanted > most) most = slanted;
  }
  for (int k = 0; best && k < STEPS * DECADES; k++) {
    int decade = k / STEPS;
    double grid = steps[k % STEPS] * pow(10, ceil(log10(coarsest)) - decade);
    if (lies_on_grid(best, grid)) return grid <= coarsest ? 1.001 * M_SQRT2 * grid : 0;
  }
  return 0;
}

typedef struct {
  double area, perimeter;
  double spread; // the area without the signs of its parts
} measures;

static measures measure(const dc_shape *polygon) {
  measures m = {0};
  const double *o = polygon->points[0];
  for (int k = 0; k < polygon->count; k++) {
    const double *a = polygon->points[k], *b = polygon->points[(k + 1) % polygon->count];
    double part = ((a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0])) / 2;
    m = (measures){m.area + part, m.perimeter + dc_distance(a, b), m.spread + fabs(part)};
  }
  return m;
}

static dc_arc side_of(const dc_shape *polygon, int32_t k) {
  return dc_arc_between(polygon->points[k], polygon->points[(k + 1) % polygon->count], 0);
}

static bool straddles(const dc_arc *a, const dc_arc *b, double slack) {
  double p = dc_arc_offset(a, b->ends[0]), q = dc_arc_offset(a, b->ends[1]);
  return fmin(p, q) < -slack && fmax(p, q) > slack;
}

// Whether another side runs back along this one.
static bool is_slit(const dc_shape *polygon, const dc_segment_tree *tree, const dc_arc *side) {
  dc_search search = dc_search_near(tree, side->middle, 0);
  for (int32_t k; (k = dc_next_found(&search)) >= 0;) {
    dc_arc other = side_of(polygon, k);
    if (dc_distance(other.ends[0], side->ends[1]) + dc_distance(other.ends[1], side->ends[0]) == 0)
      return true;
  }
  return false;
}

static bool check_crossings(const dc_shape *polygon, double slack, dc_pool *pool, dc_error *error) {
  dc_segment *boxes = DC_NEW(pool, dc_segment, polygon->count);
  dc_segment_tree tree;
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < polygon->count; k++) {
    dc_arc side = side_of(polygon, k);
    boxes[k] = dc_arc_box(&side, 0, k);
  }
  if (!dc_segment_tree_build(boxes, polygon->count, pool, &tree, error)) return false;
  for (int k = 0; k < polygon->count; k++) {
    dc_arc side = side_of(polygon, k);
    dc_search search = {&tree, dc_arc_box(&side, 0, k), 1};
    for (int32_t j; (j = dc_next_found(&search)) >= 0;) {
      dc_arc other = side_of(polygon, j);
      if (!straddles(&side, &other, slack) || !straddles(&other, &side, slack)) continue;
      if (is_slit(polygon, &tree, &side) || is_slit(polygon, &tree, &other)) continue;
      return dc_refuse(error,
                       "%s: the polygon crosses itself, on its side from (%.6g, %.6g) to "
                       "(%.6g, %.6g): list its vertices in order around it",
                       polygon->group.place, side.ends[0][0], side.ends[0][1], side.ends[1][0],
                       side.ends[1][1]);
    }
  }
  return true;
}

bool dc_check_polygon(const dc_shape *polygon, double rounding, dc_error *error) {
  measures m = measure(polygon);
  if (!(m.spread > 1e-13 * m.perimeter * m.perimeter))
    return dc_refuse(error,
                     "%s: the polygon has no area: give at least three points that are not in line",
                     polygon->group.place);
  dc_pool scratch = {0};
  bool ok = check_crossings(polygon, rounding + 1e-10 * m.perimeter, &scratch, error);
  dc_pool_free(&scratch);
  return ok;
}

typedef struct {
  const dc_arc *arc;
  int32_t shape, stroke;
} side;

// A vertex through which a side is to pass.
typedef struct {
  int32_t shape, stroke;
  double t, x[2];
} detour;

typedef struct {
  double rounding;
  dc_pool scratch;
  int32_t side_count, detour_count;
  side *sides;
  dc_segment *boxes;
  detour *detours;
} mender;

// A polygon that is no thicker than the rounding is a film, and was meant.
static void list_sides(mender *m, const dc_geometry_case *g, const dc_strokes *outlines) {
  for (int32_t s = 0; s < g->shape_count; s++) {
    if (g->shapes[s].kind != DC_POLYGON) continue;
    measures whole = measure(&g->shapes[s]);
    if (fabs(whole.area) < m->rounding * whole.perimeter) continue;
    for (int32_t k = 0; k < outlines[s].count; k++) {
      const dc_arc *arc = &outlines[s].items[k].arc;
      int32_t count = m->side_count;
      DC_APPEND(&m->scratch, m->boxes, count, dc_arc_box(arc, m->rounding, m->side_count));
      DC_APPEND(&m->scratch, m->sides, m->side_count, (side){arc, s, k});
    }
  }
}

// The part that two sides have in common ends at a vertex of one or the other, on each hand.
static void pair_sides(mender *m, const side *a, const side *b) {
  const double shortest = 3 * m->rounding;
  bool is_reversed = dc_arc_share(a->arc, b->arc->ends[0]) > dc_arc_share(a->arc, b->arc->ends[1]);
  detour found[2];
  double reach[2];
  for (int end = 0; end < 2; end++) {
    const double *x = b->arc->ends[end != is_reversed];
    double t = dc_arc_share(a->arc, x);
    const side *led = (end ? t < 1 : t > 0) ? a : b;
    if (led == b) x = a->arc->ends[end];
    if (fabs(dc_arc_offset(led->arc, x)) > m->rounding) return;
    found[end] = (detour){led->shape, led->stroke, dc_arc_share(led->arc, x), {x[0], x[1]}};
    reach[end] = led == a ? t : end;
  }
  if ((reach[1] - reach[0]) * a->arc->length < shortest) return;
  for (int end = 0; end < 2; end++)
    DC_APPEND(&m->scratch, m->detours, m->detour_count, found[end]);
}

static int compare_detours(const void *a, const void *b) {
  const detour *p = a, *q = b;
  if (p->shape != q->shape) return p->shape - q->shape;
  return p->stroke != q->stroke ? p->stroke - q->stroke : (p->t > q->t) - (p->t < q->t);
}

static bool find_detours(mender *m, dc_error *error) {
  dc_segment_tree tree;
  if (!dc_pool_ok(&m->scratch, error)) return false;
  if (!dc_segment_tree_build(m->boxes, m->side_count, &m->scratch, &tree, error)) return false;
  for (int32_t k = 0; k < m->side_count; k++) {
    const dc_arc *a = m->sides[k].arc;
    dc_search search = {&tree, dc_arc_box(a, 0, k), 1};
    for (int32_t j; (j = dc_next_found(&search)) >= 0;) {
      const dc_arc *b = m->sides[j].arc;
      if (j > k && (is_slanted(a->ends[0], a->ends[1]) || is_slanted(b->ends[0], b->ends[1])))
        pair_sides(m, &m->sides[k], &m->sides[j]);
    }
  }
  if (m->detours) qsort(m->detours, (size_t)m->detour_count, sizeof *m->detours, compare_detours);
  return dc_pool_ok(&m->scratch, error);
}

// Takes the detours of one shape, from `*next` on.
static dc_strokes take_detours(const mender *m, dc_strokes old, int32_t *next, dc_pool *pool) {
  dc_strokes mended = {0};
  int32_t shape = m->detours[*next].shape;
  for (int32_t k = 0; k < old.count; k++) {
    dc_stroke stroke = old.items[k];
    const double *from = old.items[k].arc.ends[0];
    for (; *next < m->detour_count; ++*next) {
      const detour *d = &m->detours[*next];
      if (d->shape != shape || d->stroke != k) break;
      stroke.arc = dc_arc_between(from, d->x, 0);
      if (stroke.arc.length > 0) dc_add_stroke(&mended, stroke, pool);
      from = d->x;
    }
    stroke.arc = dc_arc_between(from, old.items[k].arc.ends[1], 0);
    if (stroke.arc.length > 0) dc_add_stroke(&mended, stroke, pool);
  }
  return mended;
}

bool dc_close_slivers(const dc_geometry_case *geometry, double rounding, dc_pool *pool,
                      dc_strokes *outlines, dc_error *error) {
  if (rounding == 0) return true;
  mender m = {.rounding = rounding};
  list_sides(&m, geometry, outlines);
  bool ok = find_detours(&m, error);
  for (int32_t next = 0; ok && next < m.detour_count;) {
    dc_strokes *outline = &outlines[m.detours[next].shape];
    *outline = take_detours(&m, *outline, &next, pool);
  }
  dc_pool_free(&m.scratch);
  return ok && dc_pool_ok(pool, error);
}
