// Thresholds here are not round numbers, so that drawings do not sit on them. A slight move of a
// vertex then moves the mesh slightly, and differences of results are derivatives.
#include "marks.h"

#include "field.h"

#define SHARP 0.44 // radians: a vertex that turns by more is a corner
#define LOOK 8     // tolerances: a turn is measured over this length, which hides a grid's rounding
#define LONG 0.37  // of a region's size: such a side costs no time step

// A place that should have a node.
typedef struct {
  dc_mark mark;
  double rank; // infinite if it must
  double room; // it gives way to one of a higher rank that is nearer than this
} stop;

typedef struct {
  const dc_chains *chains;
  const dc_segment_tree *features;
  const dc_chain *chain, *twin; // the second is a periodic side's translate, or null
  double tolerance;
  int32_t count;
  stop *stops;
  dc_pool *pool;
} marker;

double dc_chain_tolerance(const dc_drawing *drawing, const dc_chain *chain) {
  bool is_closed = chain->pieces[0].vertex == chain->last_vertex;
  return is_closed ? fmin(drawing->tolerance, chain->length / 200) : drawing->tolerance;
}

static double size_on(const marker *m, const dc_chain *chain, double place) {
  double x[2];
  dc_chain_point(chain, place, x);
  dc_demand demand = dc_demand_between(m->chains->drawing, dc_piece_at(chain, place)->regions);
  return dc_size_near(m->features, x, demand.size);
}

static double size_at(const marker *m, double place) {
  return fmin(size_on(m, m->chain, place), m->twin ? size_on(m, m->twin, place) : (double)INFINITY);
}

static void add_stop(marker *m, stop s) {
  for (; m->count > 0; m->count--) {
    const stop *last = &m->stops[m->count - 1];
    double gap = s.mark.place - last->mark.place;
    bool outranks = s.rank > 1.013 * last->rank;
    if (!outranks && gap < s.room) return;
    if (!outranks || gap >= last->room) break;
  }
  m->stops[m->count++] = s;
}

static const dc_piece *piece_before(const dc_chain *chain, const dc_piece *piece) {
  return piece == chain->pieces ? piece + chain->count - 1 : piece - 1;
}

static double kink_at(const dc_chain *chain, const dc_piece *piece) {
  double before = dc_arc_heading(&piece_before(chain, piece)->arc, 1);
  return fabs(remainder(dc_arc_heading(&piece->arc, 0) - before, 2 * M_PI));
}

// Whether the piece only continues the line or circle of the one before it.
static bool continues(const marker *m, const dc_piece *piece) {
  const dc_arc *a = &piece_before(m->chain, piece)->arc, *b = &piece->arc;
  double length = fmin(a->length, b->length),
         kink = kink_at(m->chain, piece) + fabs(a->curvature - b->curvature) * length;
  return kink * length < 1.3e-3 * m->tolerance && kink < 1.3e-3;
}

static double turn_at(const marker *m, const dc_piece *piece) {
  const double *x = piece->arc.ends[0];
  double a[2], b[2];
  dc_chain_point(m->chain, piece->start - LOOK * m->tolerance, a);
  dc_chain_point(m->chain, piece->start + LOOK * m->tolerance, b);
  double turn = atan2(b[1] - x[1], b[0] - x[0]) - atan2(x[1] - a[1], x[0] - a[0]);
  return fabs(remainder(turn, 2 * M_PI));
}

// The length of the side that starts with this piece.
static double side_from(const marker *m, const dc_piece *piece) {
  const dc_piece *last = piece;
  while (last + 1 < m->chain->pieces + m->chain->count && continues(m, last + 1))
    last++;
  return dc_piece_end(last) - piece->start;
}

// Whether the user put a vertex here, and it is not just where a covered outline crossed.
static bool is_drawn(const marker *m, const dc_piece *piece) {
  const dc_stroke *a = dc_origin(&m->chains->map, piece[-1].edge, 0),
                  *b = dc_origin(&m->chains->map, piece->edge, 0);
  return a != b && a->shape == b->shape && a->shape >= 0 && piece->arc.turn == 0;
}

// Corners outrank the ends of sides, and the sharper or the longer outranks the others.
static void stop_at_vertices(marker *m) {
  const dc_chain *chain = m->chain;
  double after = side_from(m, chain->pieces);
  for (const dc_piece *piece = chain->pieces + 1; piece < chain->pieces + chain->count; piece++) {
    stop s = {{piece->start, -1}, fmax(piece[-1].arc.length, piece->arc.length), 2 * m->tolerance};
    if (!continues(m, piece)) {
      double before = after, turn = turn_at(m, piece);
      after = side_from(m, piece);
      s.rank = fmax(before, after);
      if (turn > SHARP && kink_at(chain, piece) > SHARP / 2) {
        add_stop(m, (stop){s.mark, chain->length * (1 + turn), LOOK * m->tolerance / 2});
        continue;
      }
    } else if (!is_drawn(m, piece)) {
      continue;
    }
    double size = size_at(m, piece->start);
    if (s.rank < 0.97 * size) s.room = fmax(s.room, 0.23 * size);
    double usual = dc_demand_between(m->chains->drawing, piece->regions).size;
    if (s.rank > fmin(LONG * usual, 0.83 * size)) add_stop(m, s);
  }
}

// The junctions of a side, and those of its translate. The marks' vertices are filled in later.
static void stop_at_junctions(marker *m) {
  const dc_chain *sides[2] = {m->chain, m->twin ? m->twin : m->chain};
  for (int32_t next[2] = {1, 1}; next[0] < sides[0]->count || next[1] < sides[1]->count;) {
    int k = next[0] == sides[0]->count ||
            (next[1] < sides[1]->count &&
             sides[1]->pieces[next[1]].start < sides[0]->pieces[next[0]].start);
    const dc_piece *piece = &sides[k]->pieces[next[k]++];
    if (m->chains->is_junction[piece->vertex])
      add_stop(m, (stop){{piece->start, -1}, INFINITY, 2 * m->chains->map.tolerance});
  }
}

// Goes from one place towards another until so many sizes have passed. Gives how many did.
static double advance(const marker *m, double *place, double end, double sizes) {
  double passed = 0;
  for (double size = size_at(m, *place + 1e-6 * (end - *place)); *place < end;) {
    double step = fmin(size / 4, end - *place);
    size = size_at(m, *place + step / 2);
    if (passed + step / size >= sizes) {
      *place += (sizes - passed) * size;
      return sizes;
    }
    passed += step / size;
    *place = step == end - *place ? end : *place + step;
  }
  return passed;
}

static dc_marks fill_in(const marker *m) {
  dc_marks marks = {0};
  for (int32_t k = 0; k + 1 < m->count; k++) {
    double place = m->stops[k].mark.place, end = m->stops[k + 1].mark.place;
    double sizes = advance(m, &place, end, INFINITY), count = ceil(sizes - 0.013);
    if (m->count == 2 && m->stops[0].mark.vertex == m->stops[1].mark.vertex) count = fmax(count, 4);
    place = m->stops[k].mark.place;
    DC_APPEND(m->pool, marks.items, marks.count, m->stops[k].mark);
    for (int32_t j = 1; j < count; j++) {
      advance(m, &place, end, sizes / count);
      if (place < end) DC_APPEND(m->pool, marks.items, marks.count, (dc_mark){place, -1});
    }
  }
  DC_APPEND(m->pool, marks.items, marks.count, m->stops[m->count - 1].mark);
  return marks;
}

// Gives a side the marks, with its own junctions at the nearest of them.
static void mark_side(const marker *m, dc_chain *side, dc_marks given) {
  dc_mark *marks = NULL;
  int32_t count = 0, nearest = 0;
  for (int32_t k = 0; k < given.count && m->pool->refused == 0; k++)
    DC_APPEND(m->pool, marks, count, (dc_mark){given.items[k].place, -1});
  if (!marks || m->pool->refused != 0) return;
  for (const dc_piece *piece = side->pieces; piece < side->pieces + side->count; piece++) {
    while (nearest + 1 < count &&
           marks[nearest + 1].place + marks[nearest].place < 2 * piece->start)
      nearest++;
    if (m->chains->is_junction[piece->vertex]) marks[nearest].vertex = piece->vertex;
  }
  marks[count - 1] = (dc_mark){side->length, side->last_vertex};
  side->marks = (dc_marks){count, marks};
}

bool dc_mark_chains(dc_chains *chains, const dc_segment_tree *features, dc_pool *pool,
                    dc_error *error) {
  stop *stops = DC_NEW(pool, stop, chains->map.edge_count + 2);
  for (int32_t k = 0; k < chains->count && pool->refused == 0; k++) {
    dc_chain *chain = &chains->items[k];
    bool is_side = k < DC_BOX_SIDES, has_twin = is_side && chains->drawing->is_periodic[1 - k % 2];
    if (has_twin && k >= 2) continue;
    marker m = {.chains = chains,
                .features = features,
                .chain = chain,
                .twin = has_twin ? chain + 2 : NULL,
                .tolerance = dc_chain_tolerance(chains->drawing, chain),
                .stops = stops,
                .pool = pool};
    add_stop(&m, (stop){{0, chain->pieces[0].vertex}, INFINITY, 0});
    (is_side ? stop_at_junctions : stop_at_vertices)(&m);
    add_stop(&m, (stop){{chain->length, chain->last_vertex}, INFINITY, 0});
    dc_marks marks = chain->marks = fill_in(&m);
    if (is_side) mark_side(&m, chain, marks);
    if (has_twin) mark_side(&m, chain + 2, marks);
  }
  return dc_pool_ok(pool, error);
}
