#include "export.h"

#include "mesh/elements.h"
#include "mesh/folds.h"

#include <stdio.h>
#include <string.h>

// The edge along a side, if that is curved.
static dc_border_edge *curved_edge(const dc_border *border, dc_side side) {
  dc_border_edge *edge = side.edge < 0 ? NULL : &border->edges[side.edge / 2];
  return edge && edge->curve.is_curved ? edge : NULL;
}

static bool is_curved(const dc_border *border, const dc_facet *f) {
  return f->region >= 0 && (curved_edge(border, f->sides[0]) || curved_edge(border, f->sides[1]) ||
                            curved_edge(border, f->sides[2]));
}

// Szabo's blending, which is a polynomial of the curves' order, and leaves the other sides alone.
static dc_bend bend_of(const dc_border *border, const dc_facet *f, int order) {
  dc_bend bend = {.order = order};
  for (int k = 0; k < 3; k++) {
    const dc_border_edge *edge = curved_edge(border, f->sides[k]);
    for (int j = 0; edge && j <= order; j++)
      for (int i = 0; i + j <= order; i++) {
        const int counts[3] = {order - i - j, i, j};
        double from = (double)counts[k] / order, to = (double)counts[(k + 1) % 3] / order,
               factor[2];
        dc_curve_factor(&edge->curve, (1 + (f->sides[k].edge % 2 ? from - to : to - from)) / 2,
                        factor);
        for (int d = 0; d < 2; d++)
          bend.shift[dc_lattice_node(order, i, j)][d] += from * to * factor[d];
      }
  }
  return bend;
}

static bool folds(const dc_border *border, const dc_triangulation *t, int32_t index, int order) {
  dc_triangle triangle = {.bend = 0};
  dc_bend bend = bend_of(border, &t->facets[index], order);
  for (int k = 0; k < 3; k++)
    memcpy(triangle.corner[k], dc_side_start(t, 3 * index + k), sizeof triangle.corner[k]);
  return dc_nearly_folds(&(dc_domain){.count = 1, .triangles = &triangle, .bends = &bend}, 0);
}

int32_t dc_find_folds(dc_border *border, const dc_triangulation *t, int order) {
  int32_t count = 0;
  for (int32_t k = 0; k < border->edge_count; k++)
    border->edges[k].is_cut = false;
  for (int32_t k = 0; k < t->count; k++) {
    if (!is_curved(border, &t->facets[k]) || !folds(border, t, k, order)) continue;
    count++;
    for (int side = 0; side < 3; side++) {
      dc_border_edge *edge = curved_edge(border, t->facets[k].sides[side]);
      if (edge) edge->is_cut = true;
      if (edge) edge->cut = 0.5;
    }
  }
  return count;
}

// The triangles or the edges of a group, of one order.
typedef struct {
  int32_t count;
  int32_t *members;
} block;

// The groups are the regions, of which a hole is a curve, and then the lines.
typedef struct {
  const dc_border *border;
  const dc_triangulation *t;
  const dc_drawing *drawing;
  int order;
  int32_t group_count;
  block (*blocks)[2]; // [group]: the straight and the curved
  dc_elements_header header;
  dc_pool scratch;
  dc_bytes out;
} writer;

static void enlist(writer *w, int32_t group, bool curved, int32_t member) {
  block *b = &w->blocks[group][curved];
  w->header.group_count += w->blocks[group][0].count + w->blocks[group][1].count == 0;
  w->header.block_count += b->count == 0;
  w->header.node_count += curved ? dc_lattice_size(w->order) : 0;
  DC_APPEND(&w->scratch, b->members, b->count, member);
}

static int32_t first_of_name(const dc_geometry_case *g, int32_t line) {
  for (int32_t k = DC_BOX_SIDES; k < line; k++)
    if (!strcmp(g->lines[k - DC_BOX_SIDES].group.name, g->lines[line - DC_BOX_SIDES].group.name))
      return k;
  return line;
}

// The region inside the translate of an edge on a periodic side, or else -1. The border begins with
// the box's sides, and periodic ones are divided alike.
static int32_t region_opposite(const dc_border *border, int32_t edge) {
  const dc_chain *sides = border->chains->items;
  ptrdiff_t side = border->edges[edge].stretch.chain - sides;
  if (side >= DC_BOX_SIDES || !border->chains->drawing->is_periodic[1 - side % 2]) return -1;
  int32_t between = sides[side % 2].marks.count + sides[side % 2 + 1].marks.count - 2;
  const int32_t *regions = border->edges[side < 2 ? edge + between : edge - between].piece->regions;
  return regions[regions[0] < 0];
}

// Where a hole ends on a periodic side, the opposite side is a part of its outline.
static void sort_into_groups(writer *w) {
  const dc_map *map = &w->border->chains->map;
  for (int32_t k = 0; k < w->t->count; k++) {
    const dc_facet *f = &w->t->facets[k];
    if (f->region >= 0) enlist(w, f->region, is_curved(w->border, f), k);
  }
  for (int32_t k = 0; k < w->border->edge_count; k++) {
    const dc_piece *piece = w->border->edges[k].piece;
    bool is_left = dc_is_meshed(w->drawing, piece->regions[0]);
    if (!is_left && !dc_is_meshed(w->drawing, piece->regions[1])) continue;
    int32_t beyond = piece->regions[is_left];
    if (beyond < 0) beyond = region_opposite(w->border, k);
    bool is_hole = beyond >= 0 && !dc_is_meshed(w->drawing, beyond);
    if (is_hole) enlist(w, beyond, false, k);
    for (int32_t j = 0; j < piece->edge->count; j++) {
      int32_t line = dc_origin(map, piece->edge, j)->line;
      if (line >= (is_hole ? DC_BOX_SIDES : 0))
        enlist(w, w->drawing->region_count + first_of_name(w->drawing->geometry, line), false, k);
    }
  }
}

// Counts, and writes if there is somewhere to write.
static void put(writer *w, const void *data, size_t size) {
  if (w->out.data) memcpy(w->out.data + w->out.size, data, size);
  w->out.size += size;
}

static void put_number(writer *w, int64_t number) {
  put(w, &number, sizeof number);
}

// A curved triangle has a lattice of its own, of which only the corners are shared.
static void put_lattice(writer *w, int32_t triangle) {
  dc_bend bend = bend_of(w->border, &w->t->facets[triangle], w->order);
  const double *a = dc_side_start(w->t, 3 * triangle), *b = dc_side_start(w->t, 3 * triangle + 1),
               *c = dc_side_start(w->t, 3 * triangle + 2);
  for (int j = 0, node = 0; j <= w->order; j++)
    for (int i = 0; i + j <= w->order; i++, node++) {
      double x[3] = {0};
      for (int d = 0; d < 2; d++)
        x[d] = a[d] + (i * (b[d] - a[d]) + j * (c[d] - a[d])) / w->order + bend.shift[node][d];
      put(w, x, sizeof x);
    }
}

static int dimension_of(const writer *w, int32_t group) {
  return group < w->drawing->region_count && dc_is_meshed(w->drawing, group) ? 2 : 1;
}

static void put_groups(writer *w) {
  static const char *const sides[DC_BOX_SIDES] = {"bottom", "right", "top", "left"};
  for (int32_t k = 0, number = 0; k < w->group_count; k++) {
    if (w->blocks[k][0].count + w->blocks[k][1].count == 0) continue;
    dc_elements_group group = {dimension_of(w, k), ++number, ""};
    int32_t line = k - w->drawing->region_count;
    snprintf(group.name, sizeof group.name, "%s",
             line < 0              ? w->drawing->regions[k].name
             : line < DC_BOX_SIDES ? sides[line]
                                   : w->drawing->geometry->lines[line - DC_BOX_SIDES].group.name);
    put(w, &group, sizeof group);
  }
}

static void put_triangle(writer *w, int32_t triangle, int order, int64_t *next_node) {
  const dc_side *sides = w->t->facets[triangle].sides;
  int size = dc_lattice_size(order);
  for (int node = 0; node < size; node++) {
    int corner = node == 0 ? 0 : node == order ? 1 : node == size - 1 ? 2 : -1;
    put_number(w, corner < 0 ? *next_node + node : sides[corner].from);
  }
  if (order > 1) *next_node += size;
}

static void put_blocks(writer *w) {
  int64_t next_node = w->t->node_count, tag = 0, group = 0;
  for (int32_t k = 0; k < w->group_count; k++) {
    for (int curved = 0; curved < 2; curved++) {
      const block *b = &w->blocks[k][curved];
      dc_elements_block head = {dimension_of(w, k), curved ? w->order : 1, b->count, 1};
      if (b->count == 0) continue;
      put(w, &head, sizeof head);
      put_number(w, group);
      for (int32_t j = 0; j < b->count; j++) {
        put_number(w, ++tag);
        if (head.dimension == 2) put_triangle(w, b->members[j], (int)head.order, &next_node);
        for (int end = 0; head.dimension == 1 && end < 2; end++)
          put_number(w, w->border->edges[b->members[j]].nodes[end]);
      }
    }
    group += w->blocks[k][0].count + w->blocks[k][1].count > 0;
  }
}

static void put_all(writer *w) {
  put(w, &w->header, sizeof w->header);
  for (const dc_point *p = w->t->nodes; p < w->t->nodes + w->t->node_count; p++)
    put(w, (double[]){p->x[0], p->x[1], 0}, 3 * sizeof(double));
  for (int32_t k = 0; k < w->group_count; k++)
    for (int32_t j = 0; j < w->blocks[k][1].count; j++)
      put_lattice(w, w->blocks[k][1].members[j]);
  put_groups(w);
  put_blocks(w);
}

static bool write_elements(writer *w, dc_pool *pool, dc_error *error) {
  w->blocks = dc_pool_alloc(&w->scratch, (size_t)w->group_count, sizeof *w->blocks);
  if (!dc_pool_ok(&w->scratch, error)) return false;
  sort_into_groups(w);
  if (!dc_pool_ok(&w->scratch, error)) return false;
  put_all(w);
  w->out = (dc_bytes){DC_NEW(pool, char, w->out.size + 1), 0};
  if (!dc_pool_ok(pool, error)) return false;
  put_all(w);
  return true;
}

bool dc_export_triangles(const dc_border *border, const dc_triangulation *t, int order,
                         dc_pool *pool, dc_bytes *elements, dc_error *error) {
  const dc_drawing *drawing = border->chains->drawing;
  writer w = {.border = border,
              .t = t,
              .drawing = drawing,
              .order = order,
              .group_count = drawing->region_count + DC_BOX_SIDES + drawing->geometry->line_count,
              .header = {.node_count = t->node_count, .flattens_folds = true}};
  bool ok = write_elements(&w, pool, error);
  dc_pool_free(&w.scratch);
  *elements = w.out;
  return ok;
}
