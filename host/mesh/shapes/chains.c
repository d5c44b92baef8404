#include "chains.h"

#include "columns.h"
#include "split.h"

typedef struct {
  dc_drawing *drawing;
  const dc_map *map;
  dc_chains *chains;
  dc_pool *pool;
  int32_t *regions;     // [face]
  bool *is_waiting;     // [edge]: it is kept, and in no chain yet
  int32_t *degrees;     // [vertex]
  int32_t (*halves)[2]; // [vertex]: the first two that leave it
  int32_t *work;        // room for all edges
  dc_piece *unused;
} tracer;

static bool paint_faces(const tracer *t, dc_error *error) {
  const dc_geometry_case *g = t->drawing->geometry;
  bool *is_inside = DC_NEW(t->pool, bool, g->shape_count), has_material = false;
  if (!dc_pool_ok(t->pool, error)) return false;
  for (int32_t f = 0; f < t->map->face_count; f++) {
    const dc_face *face = &t->map->faces[f];
    t->regions[f] = -1;
    if (face->count == 0 || t->map->covers[face->first] != 0) continue;
    for (int32_t k = 0; k < face->count; k++) {
      dc_drawn_shape shape = t->drawing->shapes[t->map->covers[face->first + k]];
      if (k) is_inside[shape.source] = true;
      t->regions[f] = shape.region;
    }
    if (t->drawing->heights && !dc_column_region(t->drawing, t->map->covers + face->first,
                                                 face->count, t->pool, &t->regions[f], error))
      return false;
    t->chains->areas[t->regions[f]] += face->area;
    has_material |= dc_is_meshed(t->drawing, t->regions[f]);
  }
  for (int k = 0; k < g->shape_count; k++)
    if (!is_inside[k])
      return dc_refuse(
          error,
          "%s: shape %d lies outside the box, or is thinner than %.2g: move it inside, "
          "or enlarge the box",
          g->shapes[k].group.place, k + 1, t->map->tolerance);
  return has_material ||
         dc_refuse(error, "%s: the holes cover the whole box: make them smaller", g->place);
}

// Whether what was found in the formulas of a region counts in a face's. A column may have any.
static bool follows(const tracer *t, int32_t region, int32_t face_region) {
  return region >= 0 && (region == face_region || (t->drawing->heights && face_region >= 0));
}

// The first line that runs along an edge, or -1.
static int32_t line_of(const dc_map *map, const dc_edge *edge) {
  return dc_origin(map, edge, 0)->line;
}

static bool is_kept(const tracer *t, const dc_edge *edge) {
  int32_t left = t->regions[edge->faces[0]], right = t->regions[edge->faces[1]];
  if (!dc_is_meshed(t->drawing, left) && !dc_is_meshed(t->drawing, right))
    return (left < 0) != (right < 0);
  for (int32_t k = 0; k < edge->count; k++)
    if (follows(t, dc_origin(t->map, edge, k)->contour, left)) return true;
  return left != right || line_of(t->map, edge) >= 0;
}

static bool has_same_lines(const dc_map *map, const dc_edge *a, const dc_edge *b) {
  for (int32_t k = 0;; k++) {
    int32_t p = k < a->count ? dc_origin(map, a, k)->line : -1,
            q = k < b->count ? dc_origin(map, b, k)->line : -1;
    if (p != q || p < 0) return p == q;
  }
}

static void find_junctions(const tracer *t) {
  const dc_map *map = t->map;
  for (int32_t e = 0; e < map->edge_count; e++) {
    t->is_waiting[e] = is_kept(t, &map->edges[e]);
    for (int end = 0; t->is_waiting[e] && end < 2; end++) {
      int32_t v = map->edges[e].vertices[end];
      if (t->degrees[v] < 2) t->halves[v][t->degrees[v]] = 2 * e + end;
      t->degrees[v]++;
    }
  }
  for (int32_t v = 0; v < map->vertex_count; v++) {
    const dc_edge *a = &map->edges[t->halves[v][0] / 2], *b = &map->edges[t->halves[v][1] / 2];
    int32_t p = t->halves[v][0] % 2, q = t->halves[v][1] % 2;
    t->chains->is_junction[v] = t->degrees[v] != 2 || !has_same_lines(map, a, b) ||
                                t->regions[a->faces[p]] != t->regions[b->faces[1 - q]] ||
                                t->regions[a->faces[1 - p]] != t->regions[b->faces[q]];
  }
}

// Of the halves in `work`, from `first` on and round to it again.
static void add_chain(tracer *t, int32_t count, int32_t first, bool is_loop) {
  dc_chain *chain = &t->chains->items[t->chains->count++];
  *chain = (dc_chain){.count = count, .pieces = t->unused, .is_loop = is_loop};
  t->unused += count;
  for (int32_t k = 0; k < count; k++) {
    int32_t half = t->work[(first + k) % count], end = half % 2;
    const dc_edge *edge = &t->map->edges[half / 2];
    chain->pieces[k] = (dc_piece){dc_half_arc(t->map, half),
                                  chain->length,
                                  edge->vertices[end],
                                  edge,
                                  {t->regions[edge->faces[end]], t->regions[edge->faces[1 - end]]}};
    chain->length += edge->arc.length;
    chain->last_vertex = edge->vertices[1 - end];
    t->is_waiting[half / 2] = false;
  }
}

// The map numbers the edges of its first strokes in their order.
static bool trace_side(tracer *t, int32_t side, int32_t *edge) {
  const double *along = t->drawing->periods[side % 2];
  int32_t first = *edge;
  while (*edge < t->map->edge_count && line_of(t->map, &t->map->edges[*edge]) == side)
    ++*edge;
  for (int32_t k = 0; k < *edge - first; k++) {
    int32_t e = side < 2 ? first + k : *edge - 1 - k;
    const double *own = t->map->edges[e].arc.along;
    t->work[k] = 2 * e + (own[0] * along[0] + own[1] * along[1] < 0);
  }
  add_chain(t, *edge - first, 0, false);
  return *edge > first;
}

// A loop starts with its longest piece, whose ends are the likeliest to need nodes anyway.
static void trace_from(tracer *t, int32_t start) {
  const dc_edge *edges = t->map->edges;
  int32_t count = 0, longest = 0, half = start, vertex;
  do {
    t->work[count++] = half;
    if (edges[half / 2].arc.length > 1.013 * edges[t->work[longest] / 2].arc.length)
      longest = count - 1;
    vertex = edges[half / 2].vertices[1 - half % 2];
    half = t->halves[vertex][t->halves[vertex][0] == (half ^ 1)];
  } while (!t->chains->is_junction[vertex] && half != start);
  bool is_loop = !t->chains->is_junction[vertex];
  add_chain(t, count, is_loop ? longest : 0, is_loop);
}

bool dc_find_chains(dc_drawing *drawing, dc_pool *pool, dc_chains *chains, dc_error *error) {
  const char *place = drawing->geometry->place;
  *chains = (dc_chains){
      .drawing = drawing,
      .map = {.place = place, .tolerance = drawing->resolution, .strokes = drawing->strokes}};
  const dc_map *map = &chains->map;
  if (!dc_split_strokes(&chains->map, pool, error)) return false;
  if (!dc_find_faces(&chains->map, pool, error)) return false;
  tracer t = {drawing,
              map,
              chains,
              pool,
              DC_NEW(pool, int32_t, map->face_count),
              DC_NEW(pool, bool, map->edge_count),
              DC_NEW(pool, int32_t, map->vertex_count),
              dc_pool_alloc(pool, (size_t)map->vertex_count, sizeof *t.halves),
              DC_NEW(pool, int32_t, map->edge_count),
              DC_NEW(pool, dc_piece, map->edge_count)};
  chains->items = DC_NEW(pool, dc_chain, map->edge_count + DC_BOX_SIDES);
  chains->is_junction = DC_NEW(pool, bool, map->vertex_count);
  chains->areas = DC_NEW(pool, double, drawing->region_count + map->face_count);
  if (!dc_pool_ok(pool, error)) return false;
  if (map->face_count < 2)
    return dc_refuse(error, "%s: the box is too thin for its length: check its corners", place);
  if (!paint_faces(&t, error)) return false;
  find_junctions(&t);
  for (int32_t side = 0, edge = 0; side < DC_BOX_SIDES; side++)
    if (!trace_side(&t, side, &edge))
      return dc_refuse(error, "%s: the box is too thin for its length: check its corners", place);
  for (int32_t half = 0; half < 2 * map->edge_count; half++)
    if (t.is_waiting[half / 2] && chains->is_junction[map->edges[half / 2].vertices[half % 2]])
      trace_from(&t, half);
  for (int32_t e = 0; e < map->edge_count; e++)
    if (t.is_waiting[e]) trace_from(&t, 2 * e);
  for (int32_t k = 0; k < drawing->detail_count; k++)
    if (drawing->details[k].owner < 0 ||
        follows(&t, drawing->details[k].owner,
                t.regions[dc_face_at(map, drawing->details[k].ends[0])]))
      DC_APPEND(pool, chains->details, chains->detail_count, drawing->details[k]);
  return dc_pool_ok(pool, error);
}

const dc_piece *dc_piece_at(const dc_chain *chain, double place) {
  int32_t low = 0;
  for (int32_t high = chain->count; high - low > 1;) {
    int32_t middle = (low + high) / 2;
    *(chain->pieces[middle].start <= place ? &low : &high) = middle;
  }
  return &chain->pieces[low];
}

void dc_chain_point(const dc_chain *chain, double place, double x[2]) {
  if (chain->is_loop) place -= chain->length * floor(place / chain->length);
  const dc_piece *piece = dc_piece_at(chain, place);
  double t = place >= chain->length ? 1 : (place - piece->start) / piece->arc.length;
  dc_arc_point(&piece->arc, fmax(0, t), x);
}
