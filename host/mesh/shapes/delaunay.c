#include "delaunay.h"

#include <string.h>

static void set_side(dc_triangulation *t, int32_t side, dc_side value) {
  *dc_side_of(t, side) = value;
  t->nodes[value.from].side = side;
  if (value.across >= 0) dc_side_of(t, value.across)->across = side;
}

static const double *apex_of(const dc_triangulation *t, int32_t side) {
  return dc_side_start(t, dc_side_before(side));
}

// The triangles (a, b, c) and (b, a, d) become (a, d, c) and (d, b, c). Their first sides are then
// those that lie across from c.
static void flip(dc_triangulation *t, int32_t side) {
  int32_t other = dc_side_of(t, side)->across, p = side - side % 3, q = other - other % 3;
  dc_side bc = *dc_side_of(t, dc_side_after(side)), ca = *dc_side_of(t, dc_side_before(side)),
          ad = *dc_side_of(t, dc_side_after(other)), db = *dc_side_of(t, dc_side_before(other));
  set_side(t, p, ad);
  set_side(t, p + 1, (dc_side){db.from, q + 2, -1});
  set_side(t, p + 2, ca);
  set_side(t, q, db);
  set_side(t, q + 1, bc);
  set_side(t, q + 2, (dc_side){ca.from, p + 1, -1});
}

// The cosine and the sine of the angle across from a side, times the same factor. Drawings often
// put four nodes on one circle. A slight strain of the plane decides those ties, so rounding does
// not.
static void angle_across(const dc_triangulation *t, int32_t side, double angle[2]) {
  const double shear = 7.3e-4, stretch = 1.0011, *a = dc_side_start(t, side),
               *b = dc_side_start(t, dc_side_after(side)), *c = apex_of(t, side),
               p[2] = {a[0] - c[0], a[1] - c[1]}, q[2] = {b[0] - c[0], b[1] - c[1]};
  angle[0] = p[0] * q[0] + shear * (p[0] * q[1] + p[1] * q[0]) + stretch * p[1] * q[1];
  angle[1] = dc_twice_area(c, a, b);
}

// The two angles across from it add up to more than half a turn.
static bool should_flip(const dc_triangulation *t, int32_t side) {
  const dc_side *s = dc_side_of(t, side);
  if (s->edge >= 0 || s->across < 0) return false;
  double p[2], q[2];
  angle_across(t, side, p);
  angle_across(t, s->across, q);
  if (p[0] < 0 && q[0] < 0) return true;
  return p[0] * q[1] + p[1] * q[0] < -1e-9 * (fabs(p[0] * q[1]) + fabs(p[1] * q[0]));
}

// Of a side that lies across from a new node.
static void legalise(dc_triangulation *t, int32_t side) {
  if (!should_flip(t, side)) return;
  int32_t other = dc_side_of(t, side)->across;
  flip(t, side);
  legalise(t, side - side % 3);
  legalise(t, other - other % 3);
}

void dc_restore_delaunay(dc_triangulation *t) {
  enum { MOST_SWEEPS = 1000 };
  bool has_flipped = true;
  for (int sweep = 0; has_flipped && sweep < MOST_SWEEPS; sweep++) {
    has_flipped = false;
    for (int32_t side = 0; side < 3 * t->count; side++) {
      if (dc_side_of(t, side)->across < side || !should_flip(t, side)) continue;
      flip(t, side);
      has_flipped = true;
    }
  }
}

bool dc_insert_node(dc_triangulation *t, int32_t node, int32_t triangle) {
  dc_facet old = t->facets[triangle];
  const int32_t firsts[3] = {3 * triangle, 3 * t->count, 3 * t->count + 3};
  for (int k = 0; k < 2; k++)
    DC_APPEND(&t->pool, t->facets, t->count, old);
  if (t->pool.refused != 0) return false;
  for (int k = 0; k < 3; k++) {
    set_side(t, firsts[k], old.sides[k]);
    set_side(t, firsts[k] + 1, (dc_side){old.sides[(k + 1) % 3].from, firsts[(k + 1) % 3] + 2, -1});
    set_side(t, firsts[k] + 2, (dc_side){node, firsts[(k + 2) % 3] + 1, -1});
  }
  for (int k = 0; k < 3; k++)
    legalise(t, firsts[k]);
  return true;
}

// Both sides of an edge agree on this, whatever the rounding.
static bool lies_beyond(const dc_triangulation *t, int32_t side, const double x[2]) {
  int32_t a = dc_side_of(t, side)->from, b = dc_side_of(t, dc_side_after(side))->from;
  return a < b ? dc_twice_area(t->nodes[a].x, t->nodes[b].x, x) < 0
               : dc_twice_area(t->nodes[b].x, t->nodes[a].x, x) > 0;
}

int32_t dc_walk_to(const dc_triangulation *t, int32_t triangle, const double x[2]) {
  for (int32_t step = 0; step < 3 * t->count; step++) {
    int32_t next = triangle;
    for (int32_t k = 0; k < 3 && (next == triangle || next < 0); k++) {
      int32_t side = 3 * triangle + (k + step) % 3;
      const dc_side *s = dc_side_of(t, side);
      if (lies_beyond(t, side, x)) next = s->edge >= 0 || s->across < 0 ? -1 : s->across / 3;
    }
    if (next == triangle || next < 0) return next;
    triangle = next;
  }
  return -1;
}

int32_t dc_find_side(const dc_triangulation *t, int32_t from, int32_t to) {
  int32_t first = t->nodes[from].side, side = first;
  do {
    if (dc_side_of(t, dc_side_after(side))->from == to) return side;
    side = dc_side_around(t, side);
  } while (side != first && side >= 0);
  return -1;
}

// Two triangles that hold the box with room to spare.
static bool start(const dc_border *border, dc_triangulation *t) {
  const dc_drawing *drawing = border->chains->drawing;
  const double *x = border->nodes[0], reach = 2.1 * drawing->extent;
  int32_t far = border->node_count;
  for (int32_t k = 0; k < far; k++)
    DC_APPEND(&t->pool, t->nodes, t->node_count,
              (dc_point){.x = {border->nodes[k][0], border->nodes[k][1]}});
  for (int k = 0; k < 4; k++) {
    double angle = 0.1 + k * M_PI / 2;
    DC_APPEND(&t->pool, t->nodes, t->node_count,
              (dc_point){.x = {x[0] + reach * cos(angle), x[1] + reach * sin(angle)}});
  }
  t->first_inner = t->node_count;
  for (int32_t k = 0; k < 4; k += 2)
    DC_APPEND(&t->pool, t->facets, t->count,
              (dc_facet){{{far + k, -1, -1}, {far + k + 1, -1, -1}, {far + 2 - k, k ? 2 : 5, -1}},
                         -1,
                         false});
  return t->pool.refused == 0;
}

// Ever more finely along the border, which keeps both the walks and the flips few.
static bool insert_border(dc_triangulation *t, int32_t count) {
  int32_t widest = 1, triangle = 0;
  while (widest <= count / 2)
    widest *= 2;
  for (int32_t stride = widest; stride > 0; stride /= 2)
    for (int32_t node = stride - 1; node < count; node += 2 * stride) {
      triangle = dc_walk_to(t, triangle, t->nodes[node].x);
      if (triangle < 0 || !dc_insert_node(t, node, triangle)) return false;
    }
  return true;
}

// The sides that a missing edge crosses, each by its nodes.
typedef struct {
  int32_t (*pairs)[2], count;
} crossings;

static bool list_crossings(const dc_triangulation *t, const int32_t ends[2], crossings *c) {
  const double *a = t->nodes[ends[0]].x, *b = t->nodes[ends[1]].x;
  int32_t first = t->nodes[ends[0]].side, side = first;
  while (!(dc_twice_area(a, b, dc_side_start(t, dc_side_after(side))) < 0 &&
           dc_twice_area(a, b, apex_of(t, side)) >= 0)) {
    side = dc_side_around(t, side);
    if (side == first) return false;
  }
  for (side = dc_side_after(side), c->count = 0; c->count < t->count;) {
    const dc_side *s = dc_side_of(t, side);
    if (s->edge >= 0 || s->across < 0) return false;
    c->pairs[c->count][0] = s->from;
    c->pairs[c->count++][1] = dc_side_of(t, s->across)->from;
    if (dc_side_of(t, dc_side_before(s->across))->from == ends[1]) return true;
    side = dc_twice_area(a, b, apex_of(t, s->across)) < 0 ? dc_side_before(s->across)
                                                          : dc_side_after(s->across);
  }
  return false;
}

static bool separates(const double *a, const double *b, const double *c, const double *d) {
  return dc_twice_area(a, b, c) * dc_twice_area(a, b, d) < 0;
}

// Sloan's method: flip each crossing side whose quadrilateral is convex, until none is left.
static void clear_crossings(dc_triangulation *t, const int32_t ends[2], crossings *c) {
  for (int32_t sweep = 0, most = 10 * c->count; c->count > 0 && sweep < most; sweep++) {
    int32_t kept = 0;
    for (int32_t k = 0; k < c->count; k++) {
      int32_t pair[2] = {c->pairs[k][0], c->pairs[k][1]}, lower = pair[1] < pair[0],
              side = dc_find_side(t, pair[lower], pair[1 - lower]);
      if (side < 0) return;
      int32_t p = dc_side_of(t, dc_side_before(side))->from,
              q = dc_side_of(t, dc_side_before(dc_side_of(t, side)->across))->from;
      if (separates(t->nodes[p].x, t->nodes[q].x, t->nodes[pair[0]].x, t->nodes[pair[1]].x)) {
        flip(t, side);
        if (p == ends[0] || p == ends[1] || q == ends[0] || q == ends[1]) continue;
        if (!separates(t->nodes[ends[0]].x, t->nodes[ends[1]].x, t->nodes[p].x, t->nodes[q].x))
          continue;
        pair[0] = p;
        pair[1] = q;
      }
      memcpy(c->pairs[kept++], pair, sizeof pair);
    }
    c->count = kept;
  }
}

static bool recover_edge(dc_triangulation *t, const int32_t ends[2], int32_t edge, crossings *c) {
  if (dc_find_side(t, ends[0], ends[1]) < 0 && list_crossings(t, ends, c))
    clear_crossings(t, ends, c);
  int32_t side = dc_find_side(t, ends[0], ends[1]);
  if (side < 0 || dc_side_of(t, side)->edge >= 0) return false;
  dc_side_of(t, side)->edge = 2 * edge;
  dc_side_of(t, dc_side_of(t, side)->across)->edge = 2 * edge + 1;
  return true;
}

// Each region spreads from the border. Gives an edge whose regions do not agree with that, or -1.
static int32_t paint(const dc_border *border, dc_triangulation *t, int32_t *waiting) {
  for (int32_t side = 0; side < 3 * t->count; side++) {
    int32_t edge = dc_side_of(t, side)->edge, count = 0;
    if (edge < 0) continue;
    int32_t region = border->edges[edge / 2].piece->regions[edge % 2];
    if (!dc_is_meshed(border->chains->drawing, region)) region = -1;
    if (t->facets[side / 3].is_done && t->facets[side / 3].region != region) return edge / 2;
    for (waiting[count++] = side / 3; count > 0;) {
      dc_facet *f = &t->facets[waiting[--count]];
      if (f->is_done) continue;
      f->is_done = true;
      f->region = region;
      for (int k = 0; k < 3; k++)
        if (f->sides[k].edge < 0 && f->sides[k].across >= 0)
          waiting[count++] = f->sides[k].across / 3;
    }
  }
  return -1;
}

static bool refuse_near(const dc_border *border, int32_t edge, dc_error *error) {
  return dc_refuse_outlines(&border->chains->map, border->edges[edge].curve.chord.middle, error);
}

bool dc_triangulate(const dc_border *border, dc_triangulation *t, dc_error *error) {
  dc_pool_free(&t->pool);
  *t = (dc_triangulation){0};
  if (!start(border, t) || !insert_border(t, border->node_count))
    return dc_pool_ok(&t->pool, error) && refuse_near(border, 0, error);
  crossings c = {dc_pool_alloc(&t->pool, (size_t)t->count, sizeof *c.pairs), 0};
  int32_t *waiting = DC_NEW(&t->pool, int32_t, 3 * t->count);
  if (!dc_pool_ok(&t->pool, error)) return false;
  for (int32_t k = 0; k < border->edge_count; k++)
    if (!recover_edge(t, border->edges[k].nodes, k, &c)) return refuse_near(border, k, error);
  dc_restore_delaunay(t);
  int32_t stray = paint(border, t, waiting);
  return stray < 0 || refuse_near(border, stray, error);
}
