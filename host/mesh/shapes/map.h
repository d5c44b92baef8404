// The plane as a set of strokes divides it: into vertices, edges that meet only there, and faces.
#ifndef DC_MESH_MAP_H
#define DC_MESH_MAP_H

#include "arc.h"

enum { DC_MAX_EDGES = 4000000 };

// A shape is what lies within an odd number of its strokes. A straight line stays exactly so. A
// contour is where the formula of a region jumps.
typedef struct {
  dc_arc arc;
  int32_t shape, line, contour; // the last is a region; each is -1 for none
} dc_stroke;

typedef struct {
  int32_t count;
  dc_stroke *items;
} dc_strokes;

// If the memory runs out, the pool says so.
static inline void dc_add_stroke(dc_strokes *strokes, dc_stroke stroke, dc_pool *pool) {
  DC_APPEND(pool, strokes->items, strokes->count, stroke);
}

// Edge e has the halves 2e, which runs from vertices[0] to vertices[1], and 2e + 1, which runs
// back.
typedef struct {
  dc_arc arc;
  int32_t vertices[2];
  int32_t faces[2];     // on the left of each half
  int32_t first, count; // in `origins`
} dc_edge;

// Face 0 is the one without bounds.
typedef struct {
  double area;
  int32_t first, count; // in `covers`
} dc_face;

typedef struct {
  const char *place; // for messages
  double tolerance;  // points that are nearer are one
  dc_strokes strokes;
  int32_t vertex_count, edge_count, face_count;
  double (*vertices)[2];
  dc_edge *edges;
  int32_t *origins; // the strokes that run along each edge, ascending
  int32_t *next;    // [half]: the one that follows it around its face
  dc_face *faces;
  int32_t *covers;      // the shapes that cover each face, ascending
  dc_segment_tree tree; // of the edges' boxes
} dc_map;

// Completes a map that has its vertices and edges from split.h.
bool dc_find_faces(dc_map *map, dc_pool *pool, dc_error *error);

static inline const dc_stroke *dc_origin(const dc_map *map, const dc_edge *edge, int32_t k) {
  return &map->strokes.items[map->origins[edge->first + k]];
}

// Refuses outlines that contradict each other near a point.
bool dc_refuse_outlines(const dc_map *map, const double x[2], dc_error *error);

int32_t dc_face_at(const dc_map *map, const double x[2]);

dc_arc dc_half_arc(const dc_map *map, int32_t half);

#endif
