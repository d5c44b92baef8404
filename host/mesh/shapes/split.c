// The strokes' ends and crossings become vertices, and then each stroke is led through every vertex
// that is within the tolerance of it. So strokes that coincide are cut alike, and become one edge.
#include "split.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  int32_t stroke, vertex;
  double t;
} cut;

typedef struct {
  int32_t vertices[2]; // ascending
  int32_t stroke, edge;
  int32_t earlier; // the last piece before this that began an edge at the same vertex, or -1
  double turn;
} piece;

typedef struct {
  dc_map *map;
  dc_pool *pool, scratch;
  dc_segment_tree tree; // of the strokes' boxes
  int32_t point_count, cut_count, piece_count;
  struct point {
    double x[2];
    int32_t vertex;
  } * points; // the two ends of each stroke, and then the crossings
  cut *cuts;
  piece *pieces;
  dc_error *error;
} splitter;

static bool check_count(const splitter *s, int32_t count) {
  if (count <= 2 * DC_MAX_EDGES) return dc_pool_ok(&s->scratch, s->error);
  return dc_refuse(s->error,
                   "%s: the outlines cut each other into more pieces than the limit of %d: use "
                   "fewer shapes, or let fewer overlap",
                   s->map->place, DC_MAX_EDGES);
}

static void add_crossings(splitter *s, const dc_arc *a, const dc_arc *b) {
  double t[2];
  for (int k = dc_arc_crossings(a, b, s->map->tolerance, t); k-- > 0;) {
    if (!(t[k] > 0 && t[k] < 1)) continue;
    struct point p = {0};
    dc_arc_point(a, t[k], p.x);
    double along_b = dc_arc_share(b, p.x);
    if (along_b > 0 && along_b < 1) DC_APPEND(&s->scratch, s->points, s->point_count, p);
  }
}

static int compare_integers(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

static bool find_points(splitter *s) {
  const dc_strokes *strokes = &s->map->strokes;
  dc_segment *boxes = DC_NEW(&s->scratch, dc_segment, strokes->count);
  int32_t *near = DC_NEW(&s->scratch, int32_t, strokes->count);
  if (!dc_pool_ok(&s->scratch, s->error)) return false;
  for (int32_t k = 0; k < strokes->count; k++) {
    const dc_arc *arc = &strokes->items[k].arc;
    boxes[k] = dc_arc_box(arc, 2 * s->map->tolerance, k);
    for (int end = 0; end < 2; end++)
      DC_APPEND(&s->scratch, s->points, s->point_count,
                (struct point){.x = {arc->ends[end][0], arc->ends[end][1]}});
  }
  if (!dc_segment_tree_build(boxes, strokes->count, &s->scratch, &s->tree, s->error)) return false;
  for (int32_t k = 0; k < strokes->count; k++) {
    const dc_arc *arc = &strokes->items[k].arc;
    dc_search search = {&s->tree, dc_arc_box(arc, 0, k), 1};
    size_t count = 0;
    for (int32_t other; (other = dc_next_found(&search)) >= 0;)
      if (other > k) near[count++] = other;
    qsort(near, count, sizeof *near, compare_integers);
    for (size_t j = 0; j < count; j++)
      add_crossings(s, arc, &strokes->items[near[j]].arc);
    if (!check_count(s, s->point_count)) return false;
  }
  return true;
}

// Of a hash table over squares as wide as the tolerance.
static size_t slot_of(const dc_map *map, const double x[2], int neighbour, size_t size) {
  int64_t i = (int64_t)floor((x[0] - map->vertices[0][0]) / map->tolerance) + neighbour % 3 - 1,
          j = (int64_t)floor((x[1] - map->vertices[0][1]) / map->tolerance) + neighbour / 3 - 1;
  return (((uint64_t)i * 0x9E3779B97F4A7C15U + (uint64_t)j * 0xC2B2AE3D27D4EB4FU) >> 24) % size;
}

// A point joins an earlier vertex that is within the tolerance.
static bool merge_points(splitter *s) {
  enum { NEIGHBOURS = 9, OWN = 4 };
  dc_map *map = s->map;
  size_t size = 2 * (size_t)s->point_count + 1;
  int32_t *last = DC_NEW(&s->scratch, int32_t, size), // 1 + a vertex
      *earlier = DC_NEW(&s->scratch, int32_t, s->point_count);
  map->vertices = dc_pool_alloc(s->pool, (size_t)s->point_count + 1, sizeof *map->vertices);
  if (!dc_pool_ok(&s->scratch, s->error) || !dc_pool_ok(s->pool, s->error)) return false;
  for (struct point *p = s->points; p < s->points + s->point_count; p++) {
    p->vertex = map->vertex_count;
    memcpy(map->vertices[p->vertex], p->x, sizeof p->x);
    for (int k = 0; k < NEIGHBOURS; k++)
      for (int32_t v = last[slot_of(map, p->x, k, size)]; v; v = earlier[v - 1])
        if (v - 1 < p->vertex && dc_distance(map->vertices[v - 1], p->x) <= map->tolerance)
          p->vertex = v - 1;
    if (p->vertex < map->vertex_count) continue;
    size_t slot = slot_of(map, p->x, OWN, size);
    earlier[p->vertex] = last[slot];
    last[slot] = ++map->vertex_count;
  }
  return true;
}

static int compare_cuts(const void *a, const void *b) {
  const cut *p = a, *q = b;
  if (p->stroke != q->stroke) return p->stroke - q->stroke;
  return p->t != q->t ? (p->t > q->t) - (p->t < q->t) : p->vertex - q->vertex;
}

static bool find_cuts(splitter *s) {
  dc_map *map = s->map;
  for (int32_t k = 0; k < 2 * map->strokes.count; k++)
    DC_APPEND(&s->scratch, s->cuts, s->cut_count, (cut){k / 2, s->points[k].vertex, k % 2});
  for (int32_t v = 0; v < map->vertex_count; v++) {
    dc_search search = dc_search_near(&s->tree, map->vertices[v], 0);
    for (int32_t k; (k = dc_next_found(&search)) >= 0;) {
      if (v == s->points[2 * k].vertex || v == s->points[2 * k + 1].vertex) continue;
      const dc_arc *arc = &map->strokes.items[k].arc;
      double t = dc_arc_share(arc, map->vertices[v]);
      if (t > 0 && t < 1 && fabs(dc_arc_offset(arc, map->vertices[v])) <= 2 * map->tolerance)
        DC_APPEND(&s->scratch, s->cuts, s->cut_count, (cut){k, v, t});
    }
    if (!check_count(s, s->cut_count)) return false;
  }
  if (s->cuts) qsort(s->cuts, (size_t)s->cut_count, sizeof *s->cuts, compare_cuts);
  return true;
}

// A straight line stays exactly straight, and the first lines have the last word.
static void move_onto_lines(const splitter *s) {
  for (int32_t k = s->cut_count; k-- > 0;) {
    const dc_stroke *stroke = &s->map->strokes.items[s->cuts[k].stroke];
    if (stroke->line >= 0 && stroke->arc.turn == 0)
      dc_arc_point(&stroke->arc, s->cuts[k].t, s->map->vertices[s->cuts[k].vertex]);
  }
}

// Gives each piece its edge, which is an earlier piece's if the two coincide.
static bool find_pieces(splitter *s) {
  dc_map *map = s->map;
  int32_t *last = DC_NEW(&s->scratch, int32_t, map->vertex_count); // 1 + a piece
  s->pieces = DC_NEW(&s->scratch, piece, s->cut_count);
  if (!dc_pool_ok(&s->scratch, s->error)) return false;
  for (int32_t k = 1; k < s->cut_count; k++) {
    const cut *from = &s->cuts[k - 1], *to = &s->cuts[k];
    if (from->stroke != to->stroke || from->vertex == to->vertex) continue;
    if (from->vertex > to->vertex) {
      from++;
      to--;
    }
    piece p = {{from->vertex, to->vertex},
               from->stroke,
               map->edge_count,
               last[from->vertex] - 1,
               (to->t - from->t) * map->strokes.items[from->stroke].arc.turn};
    double chord = dc_distance(map->vertices[from->vertex], map->vertices[to->vertex]);
    for (int32_t other = p.earlier; other >= 0; other = s->pieces[other].earlier)
      if (s->pieces[other].vertices[1] == to->vertex &&
          fabs(s->pieces[other].turn - p.turn) * chord / 8 <= 4 * map->tolerance)
        p.edge = s->pieces[other].edge;
    s->pieces[s->piece_count++] = p;
    if (p.edge < map->edge_count) continue;
    map->edge_count++;
    last[from->vertex] = s->piece_count;
  }
  return true;
}

static bool make_edges(const splitter *s) {
  dc_map *map = s->map;
  map->edges = DC_NEW(s->pool, dc_edge, map->edge_count);
  map->origins = DC_NEW(s->pool, int32_t, s->piece_count);
  if (!dc_pool_ok(s->pool, s->error)) return false;
  for (const piece *p = s->pieces; p < s->pieces + s->piece_count; p++) {
    dc_edge *edge = &map->edges[p->edge];
    if (edge->count++) continue;
    edge->arc =
        dc_arc_between(map->vertices[p->vertices[0]], map->vertices[p->vertices[1]], p->turn);
    memcpy(edge->vertices, p->vertices, sizeof edge->vertices);
  }
  for (int32_t e = 0, first = 0; e < map->edge_count; e++) {
    map->edges[e].first = first;
    first += map->edges[e].count;
    map->edges[e].count = 0;
  }
  for (const piece *p = s->pieces; p < s->pieces + s->piece_count; p++)
    map->origins[map->edges[p->edge].first + map->edges[p->edge].count++] = p->stroke;
  return true;
}

static bool split(splitter *s) {
  s->map->vertex_count = s->map->edge_count = 0;
  if (!find_points(s) || !merge_points(s) || !find_cuts(s)) return false;
  move_onto_lines(s);
  return find_pieces(s) && make_edges(s);
}

bool dc_split_strokes(dc_map *map, dc_pool *pool, dc_error *error) {
  enum { TRIALS = 3, CLEARANCE = 5 };
  for (int trial = 1;; trial++) {
    splitter s = {.map = map, .pool = pool, .error = error};
    bool ok = split(&s), is_clear = true;
    dc_pool_free(&s.scratch);
    for (int32_t e = 0; ok && e < map->edge_count; e++)
      is_clear &= map->edges[e].arc.length > CLEARANCE * map->tolerance;
    if (is_clear || trial == TRIALS) return ok;
    map->tolerance *= CLEARANCE;
  }
}
