// The halves of the edges form cycles. Each connected part of the map has one cycle around its
// outside, which belongs to the face that holds the part, and its other cycles each begin a face.
#include "map.h"

#include <float.h>
#include <stdlib.h>

typedef struct {
  int32_t vertex, half;
  double heading;
} ray;

typedef struct {
  double area;
  int32_t half, part, face;
  bool is_outside, is_crossed;
} cycle;

typedef struct {
  dc_map *map;
  dc_pool *pool, scratch;
  int32_t cycle_count, cover_count;
  cycle *cycles;
  int32_t *cycle_of; // [half]
  int32_t *work;     // room for all halves
  dc_error *error;
} surveyor;

dc_arc dc_half_arc(const dc_map *map, int32_t half) {
  const dc_arc *arc = &map->edges[half / 2].arc;
  return half % 2 ? dc_arc_between(arc->ends[1], arc->ends[0], -arc->turn) : *arc;
}

static int compare_rays(const void *a, const void *b) {
  const ray *p = a, *q = b;
  if (p->vertex != q->vertex) return p->vertex - q->vertex;
  return p->heading != q->heading ? (p->heading > q->heading) - (p->heading < q->heading)
                                  : p->half - q->half;
}

// Edges that leave a vertex side by side are told apart by where they have gone further on.
static bool lies_left_of(const dc_map *map, const ray *a, const ray *b) {
  const double side_by_side = 0.05; // radians
  if (fabs(a->heading - b->heading) > side_by_side) return a->heading > b->heading;
  dc_arc p = dc_half_arc(map, a->half), q = dc_half_arc(map, b->half);
  return p.length < q.length ? dc_arc_offset(&q, p.middle) > 0 : dc_arc_offset(&p, q.middle) < 0;
}

// Orders the rays of one vertex counter-clockwise, from the widest gap between them.
static void link_rays(const dc_map *map, ray *rays, int32_t count) {
  int32_t start = 0;
  double widest = rays[0].heading + 2 * M_PI - rays[count - 1].heading;
  for (int32_t k = 1; k < count; k++)
    if (rays[k].heading - rays[k - 1].heading > widest) {
      widest = rays[k].heading - rays[k - 1].heading;
      start = k;
    }
  for (int32_t k = 0; k < start; k++)
    rays[k].heading += 2 * M_PI;
  qsort(rays, (size_t)count, sizeof *rays, compare_rays);
  for (int32_t k = 1; k < count; k++)
    for (int32_t j = k; j > 0 && lies_left_of(map, &rays[j - 1], &rays[j]); j--) {
      ray kept = rays[j];
      rays[j] = rays[j - 1];
      rays[j - 1] = kept;
    }
  for (int32_t k = 0; k < count; k++)
    map->next[rays[(k + 1) % count].half ^ 1] = rays[k].half;
}

static void link_halves(const dc_map *map, ray *rays) {
  int32_t halves = 2 * map->edge_count;
  for (int32_t h = 0; h < halves; h++) {
    const dc_edge *edge = &map->edges[h / 2];
    rays[h] = (ray){edge->vertices[h % 2], h,
                    remainder(dc_arc_heading(&edge->arc, h % 2) + h % 2 * M_PI, 2 * M_PI)};
  }
  qsort(rays, (size_t)halves, sizeof *rays, compare_rays);
  for (int32_t first = 0, end = 0; first < halves; first = end) {
    while (end < halves && rays[end].vertex == rays[first].vertex)
      end++;
    link_rays(map, rays + first, end - first);
  }
}

// That between the half and a point, which is positive if the point is on its left.
static double swept_area(const dc_map *map, int32_t half, const double x[2]) {
  const dc_arc *arc = &map->edges[half / 2].arc;
  const double *a = arc->ends[0], *b = arc->ends[1];
  double twice = (a[0] - x[0]) * (b[1] - x[1]) - (a[1] - x[1]) * (b[0] - x[0]);
  if (arc->turn != 0) twice += (arc->turn - sin(arc->turn)) / (arc->curvature * arc->curvature);
  return half % 2 ? -twice / 2 : twice / 2;
}

// Traces all the cycles of a connected part. The one of least area is its outside.
static void trace_part(surveyor *s, int32_t seed) {
  const dc_map *map = s->map;
  int32_t part = s->cycle_count, outside = part, waiting = 0;
  for (int32_t start = seed; start >= 0; start = waiting ? s->work[--waiting] : -1) {
    if (s->cycle_of[start] >= 0) continue;
    cycle c = {.half = start, .part = part};
    for (int32_t h = start; s->cycle_of[h] < 0; h = map->next[h]) {
      s->cycle_of[h] = s->cycle_count;
      s->work[waiting++] = h ^ 1;
      c.area += swept_area(map, h, map->edges[start / 2].arc.middle);
    }
    s->cycles[s->cycle_count] = c;
    if (c.area < s->cycles[outside].area) outside = s->cycle_count;
    s->cycle_count++;
  }
  s->cycles[outside].is_outside = true;
}

// Whether the arc crosses the ray from x to the left an odd number of times. The point counts as
// moved a little to the right, and less still upwards.
static bool crosses_ray(const dc_arc *arc, const double x[2]) {
  const double *a = arc->ends[0], *b = arc->ends[1];
  double side = (b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0]);
  if (side == 0) side = a[1] != b[1] ? a[1] - b[1] : b[0] - a[0];
  bool crosses_chord = (a[1] > x[1]) != (b[1] > x[1]) && (side < 0) == (b[1] > a[1]),
       is_in_bulge = side * arc->turn < 0 && dc_arc_offset(arc, x) * arc->turn > 0;
  return crosses_chord != is_in_bulge;
}

// The ray leaves each face that it enters, except this one and face 0.
int32_t dc_face_at(const dc_map *map, const double x[2]) {
  dc_search search = {&map->tree, {.ends = {{-DBL_MAX, x[1]}, {x[0], x[1]}}}, 1};
  int32_t face = 0;
  for (int32_t e; (e = dc_next_found(&search)) >= 0;)
    if (crosses_ray(&map->edges[e].arc, x)) face ^= map->edges[e].faces[0] ^ map->edges[e].faces[1];
  return face;
}

// The face of the smallest cycle of another part that lies around this one.
static int32_t face_around(const surveyor *s, const cycle *own) {
  const double *x = s->map->edges[own->half / 2].arc.ends[0];
  dc_search search = {&s->map->tree, {.ends = {{-DBL_MAX, x[1]}, {x[0], x[1]}}}, 1};
  int32_t count = 0;
  for (int32_t e; (e = dc_next_found(&search)) >= 0;) {
    if (!crosses_ray(&s->map->edges[e].arc, x)) continue;
    for (int32_t h = 2 * e; h < 2 * e + 2; h++) {
      s->work[count++] = s->cycle_of[h];
      s->cycles[s->cycle_of[h]].is_crossed ^= true;
    }
  }
  const cycle *best = NULL;
  while (count-- > 0) {
    cycle *c = &s->cycles[s->work[count]];
    if (c->is_crossed && !c->is_outside && c->part != own->part && (!best || c->area < best->area))
      best = c;
    c->is_crossed = false;
  }
  return best ? best->face : 0;
}

static void number_faces(surveyor *s) {
  dc_map *map = s->map;
  for (int32_t h = 0; h < 2 * map->edge_count; h++)
    s->cycle_of[h] = -1;
  for (int32_t h = 0; h < 2 * map->edge_count; h++)
    if (s->cycle_of[h] < 0) trace_part(s, h);
  map->face_count = 1;
  for (cycle *c = s->cycles; c < s->cycles + s->cycle_count; c++)
    if (!c->is_outside) c->face = map->face_count++;
  for (cycle *c = s->cycles; c < s->cycles + s->cycle_count; c++) {
    if (c->is_outside) c->face = face_around(s, c);
    map->faces[c->face].area += c->area;
  }
  for (int32_t h = 0; h < 2 * map->edge_count; h++)
    map->edges[h / 2].faces[h % 2] = s->cycles[s->cycle_of[h]].face;
}

// Adds the shape to the cover that was begun last, or takes it out.
static void toggle(surveyor *s, dc_face *face, int32_t shape) {
  dc_map *map = s->map;
  if (shape < 0) return;
  if (face->first + face->count == s->cover_count)
    DC_APPEND(s->pool, map->covers, s->cover_count, 0);
  if (s->pool->refused != 0) return;
  int32_t *cover = map->covers + face->first, at = face->count;
  while (at > 0 && cover[at - 1] > shape)
    at--;
  if (at > 0 && cover[at - 1] == shape) {
    for (face->count--; at <= face->count; at++)
      cover[at - 1] = cover[at];
    return;
  }
  for (int32_t k = face->count++; k > at; k--)
    cover[k] = cover[k - 1];
  cover[at] = shape;
}

static void cover_across(surveyor *s, int32_t half) {
  const dc_map *map = s->map;
  const dc_edge *edge = &map->edges[half / 2];
  const dc_face *near = &map->faces[edge->faces[half % 2]];
  dc_face *far = &map->faces[edge->faces[1 - half % 2]];
  far->first = s->cover_count;
  for (int32_t k = 0; k < near->count && s->pool->refused == 0; k++)
    toggle(s, far, map->covers[near->first + k]);
  for (int32_t k = 0; k < edge->count; k++)
    toggle(s, far, dc_origin(map, edge, k)->shape);
}

// Spreads from face 0. Across an edge, the cover changes by the shapes of the edge's strokes.
static bool find_covers(surveyor *s) {
  const dc_map *map = s->map;
  int32_t *last = DC_NEW(&s->scratch, int32_t, map->face_count), // 1 + a half
      *earlier = DC_NEW(&s->scratch, int32_t, 2 * map->edge_count), *queue = s->work;
  bool *reached = DC_NEW(&s->scratch, bool, map->face_count);
  if (!dc_pool_ok(&s->scratch, s->error)) return false;
  for (int32_t h = 0; h < 2 * map->edge_count; h++) {
    earlier[h] = last[map->edges[h / 2].faces[h % 2]];
    last[map->edges[h / 2].faces[h % 2]] = h + 1;
  }
  reached[0] = true;
  queue[0] = 0;
  for (int32_t done = 0, count = 1; done < count; done++)
    for (int32_t h = last[queue[done]] - 1; h >= 0; h = earlier[h] - 1) {
      int32_t far = map->edges[h / 2].faces[1 - h % 2];
      if (reached[far]) continue;
      reached[far] = true;
      queue[count++] = far;
      cover_across(s, h);
    }
  return dc_pool_ok(s->pool, s->error);
}

static uint64_t sign_of(int32_t shape) {
  uint64_t mixed = (uint64_t)(shape + 1) * 0x9E3779B97F4A7C15U;
  return (mixed ^ mixed >> 29) * 0xC2B2AE3D27D4EB4FU;
}

// The covers must agree across every edge, and not only across those by which they were spread.
static bool check_covers(surveyor *s) {
  const dc_map *map = s->map;
  uint64_t *signs = DC_NEW(&s->scratch, uint64_t, map->face_count);
  if (!dc_pool_ok(&s->scratch, s->error)) return false;
  for (int32_t f = 0; f < map->face_count; f++)
    for (int32_t k = 0; k < map->faces[f].count; k++)
      signs[f] ^= sign_of(map->covers[map->faces[f].first + k]);
  for (const dc_edge *edge = map->edges; edge < map->edges + map->edge_count; edge++) {
    uint64_t change = signs[edge->faces[0]] ^ signs[edge->faces[1]];
    for (int32_t k = 0; k < edge->count; k++)
      change ^= sign_of(dc_origin(map, edge, k)->shape);
    if (change) return dc_refuse_outlines(map, edge->arc.middle, s->error);
  }
  return true;
}

bool dc_refuse_outlines(const dc_map *map, const double x[2], dc_error *error) {
  return dc_refuse(error,
                   "%s: the outlines near (%.6g, %.6g) cannot be meshed: move shapes and lines "
                   "that only just touch or overlap there",
                   map->place, x[0], x[1]);
}

static bool survey(surveyor *s) {
  dc_map *map = s->map;
  int32_t halves = 2 * map->edge_count;
  ray *rays = DC_NEW(&s->scratch, ray, halves);
  s->cycles = DC_NEW(&s->scratch, cycle, halves);
  s->cycle_of = DC_NEW(&s->scratch, int32_t, halves);
  s->work = DC_NEW(&s->scratch, int32_t, halves + 1);
  dc_segment *boxes = DC_NEW(s->pool, dc_segment, map->edge_count);
  map->next = DC_NEW(s->pool, int32_t, halves);
  map->faces = DC_NEW(s->pool, dc_face, halves + 1);
  map->covers = NULL;
  if (!dc_pool_ok(&s->scratch, s->error) || !dc_pool_ok(s->pool, s->error)) return false;
  for (int32_t e = 0; e < map->edge_count; e++)
    boxes[e] = dc_arc_box(&map->edges[e].arc, 0, e);
  if (!dc_segment_tree_build(boxes, map->edge_count, s->pool, &map->tree, s->error)) return false;
  link_halves(map, rays);
  number_faces(s);
  return find_covers(s) && check_covers(s);
}

bool dc_find_faces(dc_map *map, dc_pool *pool, dc_error *error) {
  surveyor s = {.map = map, .pool = pool, .error = error};
  bool ok = survey(&s);
  dc_pool_free(&s.scratch);
  return ok;
}
