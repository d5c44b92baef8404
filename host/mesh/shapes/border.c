#include "border.h"

#include "field.h"
#include "marks.h"

#include <string.h>

#define MOST_EXCESS 1.25
#define LEAST_EXCESS (1 / 1.5) // beside a short edge, triangles are at most so much longer
#define CLEARANCE 4            // bulges, between a curved edge and its neighbours
#define LEAST_OPENING 0.4      // of the angle between two chords, that their curves keep

static int32_t node_for(dc_border *b, const dc_chain *chain, dc_mark mark, int32_t *numbers) {
  if (mark.vertex >= 0 && numbers[mark.vertex]) return numbers[mark.vertex] - 1;
  dc_chain_point(chain, mark.place, b->nodes[b->node_count]);
  if (mark.vertex >= 0) numbers[mark.vertex] = b->node_count + 1;
  return b->node_count++;
}

static bool list_edges(dc_border *b, dc_error *error) {
  const dc_chains *chains = b->chains;
  size_t marks = 0;
  for (int32_t k = 0; k < chains->count; k++)
    marks += (size_t)chains->items[k].marks.count;
  if (marks > DC_MAX_EDGES)
    return dc_refuse(error,
                     "%s: the outlines need more edges than the limit of %d: raise mesh.size or "
                     "'tolerance', or widen the gaps between round shapes",
                     chains->map.place, DC_MAX_EDGES);
  dc_pool_free(&b->pool);
  b->node_count = b->edge_count = 0;
  b->nodes = dc_pool_alloc(&b->pool, marks, sizeof *b->nodes);
  b->edges = DC_NEW(&b->pool, dc_border_edge, marks);
  dc_segment *chords = DC_NEW(&b->pool, dc_segment, marks);
  int32_t *numbers = DC_NEW(&b->pool, int32_t, chains->map.vertex_count); // 1 + a node
  if (!dc_pool_ok(&b->pool, error)) return false;
  for (const dc_chain *chain = chains->items; chain < chains->items + chains->count; chain++) {
    const dc_mark *mark = chain->marks.items;
    int32_t from = node_for(b, chain, *mark, numbers);
    for (mark++; mark < chain->marks.items + chain->marks.count; mark++) {
      int32_t to = node_for(b, chain, *mark, numbers);
      dc_stretch s = {chain, mark[-1].place, mark->place};
      dc_curve curve = dc_fit_curve(s, b->nodes[from], b->nodes[to], DC_MAX_ORDER);
      chords[b->edge_count].owner = b->edge_count;
      memcpy(chords[b->edge_count].ends, curve.chord.ends, sizeof curve.chord.ends);
      b->edges[b->edge_count++] = (dc_border_edge){.stretch = s,
                                                   .piece = dc_piece_at(chain, (s.from + s.to) / 2),
                                                   .nodes = {from, to},
                                                   .curve = curve,
                                                   .excess = LEAST_EXCESS};
      from = to;
    }
  }
  return dc_segment_tree_build(chords, b->edge_count, &b->pool, &b->chords, error);
}

static void raise_excess(dc_border_edge *e, double excess, double cut) {
  if (!(excess > e->excess)) return;
  e->excess = excess;
  e->cut = cut;
}

// The share at which the vertex nearest to the middle lies, if it is near enough. So a polygon that
// cannot be smoothed ends up as it was drawn.
static double middle_vertex(dc_stretch s) {
  const dc_piece *piece = dc_piece_at(s.chain, (s.from + s.to) / 2);
  double length = s.to - s.from, before = (piece->start - s.from) / length,
         after = (dc_piece_end(piece) - s.from) / length,
         nearest = 0.5 - before < after - 0.5 + 1e-3 ? before : after;
  return piece->arc.turn == 0 && fabs(nearest - 0.5) < 0.499 ? nearest : 0.5;
}

// So much of its bulge may be noise.
static double turn_of(const dc_curve *curve, double noise) {
  double bulge = 0;
  for (int k = 1; k < 4; k++)
    bulge = fmax(bulge, fabs(dc_curve_bulge(curve, k / 4.0)));
  return 4 * atan2(2 * fmax(0.8 * bulge, bulge - noise), curve->chord.length);
}

// The ripple that is allowed was tuned on Bragg gratings in silicon. Along an outline of many
// wavelengths, the edges' errors add up as a random walk does.
static void judge_shape(const dc_drawing *drawing, dc_border_edge *e) {
  const double ripple = 0.2, long_outline = 70; // in radians of the wave
  dc_demand demand = dc_demand_between(drawing, e->piece->regions);
  dc_misfit misfit = dc_measure_misfit(e->stretch, &e->curve, demand.wave_number);
  double walk = sqrt(fmax(1, demand.wave_number * e->stretch.chain->length / long_outline)),
         share = fmax(misfit.greatest / dc_chain_tolerance(drawing, e->stretch.chain),
                      misfit.ripple * demand.wave_number * walk / (ripple * drawing->accuracy)),
         cut = middle_vertex(e->stretch);
  raise_excess(e, fmin(2, MOST_EXCESS * pow(share, 0.25)), cut);
  raise_excess(e, turn_of(&e->curve, misfit.greatest) / demand.most_turn, cut);
}

// The angle by which a curve leaves its chord at one end, to the left as seen from there.
static double departure(const dc_curve *curve, int end) {
  return (end ? -1 : 1) * atan2(dc_curve_lean(curve, end), curve->chord.length);
}

// In a lattice of touching holes, the error goes as the cube of this turn, times the contrast.
static double cusp_turn(const dc_drawing *drawing, const int32_t regions[2]) {
  const double most_contrast = 30;
  if (!dc_is_meshed(drawing, regions[0]) || !dc_is_meshed(drawing, regions[1]))
    return drawing->cusp_turn;
  double ratio = drawing->regions[regions[0]].weight / drawing->regions[regions[1]].weight;
  return drawing->cusp_turn / cbrt(fmin(most_contrast, fmax(ratio, 1 / ratio)));
}

// Curves that touch would leave the triangle between them without an angle. So they are turned
// apart there, and kept short enough for that to do no harm.
static void judge_cusp(const dc_drawing *drawing, dc_border_edge *e, int end,
                       const dc_border_edge *other, int other_end) {
  double between = remainder(dc_arc_heading(&other->curve.chord, 0) + M_PI * (other_end - end) -
                                 dc_arc_heading(&e->curve.chord, 0),
                             2 * M_PI),
         own = departure(&e->curve, end), theirs = departure(&other->curve, other_end),
         lack = LEAST_OPENING * between - (between + theirs - own);
  if (lack * between <= 0) return;
  double opening = -lack / (other->curve.is_curved ? 2 : 1);
  if (fabs(opening) > fabs(e->openings[end])) e->openings[end] = opening;
  raise_excess(e, turn_of(&e->curve, 0) / cusp_turn(drawing, e->piece->regions), 0.5);
}

// A node across from a neighbour's makes the triangles in a narrow gap right-angled.
static void judge_neighbour(const dc_border *b, dc_border_edge *e, const dc_border_edge *other) {
  const dc_arc *chord = &e->curve.chord;
  int shared = 0;
  for (int k = 0; k < 4; k++) {
    if (e->nodes[k / 2] != other->nodes[k % 2]) continue;
    judge_cusp(b->chains->drawing, e, k / 2, other, k % 2);
    shared++;
  }
  if (shared == 2) raise_excess(e, 2, 0.5);
  double margin = shared ? 0.02 : 0.25;
  for (int end = 0; end < 2; end++) {
    const double *x = b->nodes[other->nodes[end]];
    double u = dc_arc_share(chord, x);
    if (other->nodes[end] == e->nodes[0] || other->nodes[end] == e->nodes[1]) continue;
    if (u <= 0 || u >= 1) continue;
    double crowding = CLEARANCE * fabs(dc_curve_bulge(&e->curve, u) / dc_arc_offset(chord, x));
    raise_excess(e, fmin(2, sqrt(crowding)), fmax(margin, fmin(1 - margin, u)));
  }
  if (shared) return;
  dc_segment own, theirs;
  memcpy(own.ends, chord->ends, sizeof own.ends);
  memcpy(theirs.ends, other->curve.chord.ends, sizeof theirs.ends);
  if (dc_segments_cross(&own, &theirs)) raise_excess(e, 2.1, 0.5);
  double gap = dc_arc_distance(&other->curve.chord, chord->middle);
  raise_excess(e, fmin(2, sqrt(CLEARANCE * fabs(dc_curve_bulge(&e->curve, 0.5)) / gap)), 0.5);
}

// Gives whether any edge is to be cut.
static bool judge_edges(const dc_border *b) {
  bool any = false;
  for (int32_t k = 0; k < b->edge_count; k++) {
    dc_border_edge *e = &b->edges[k];
    if (!e->curve.is_curved) continue;
    judge_shape(b->chains->drawing, e);
    double reach = CLEARANCE * turn_of(&e->curve, 0) * e->curve.chord.length / 3;
    dc_search search = {&b->chords, dc_arc_box(&e->curve.chord, reach, k), 1};
    for (int32_t other; (other = dc_next_found(&search)) >= 0;)
      if (other != k) judge_neighbour(b, e, &b->edges[other]);
    e->is_cut =
        e->excess > MOST_EXCESS && e->stretch.to - e->stretch.from > 20 * b->chains->map.tolerance;
    any |= e->is_cut;
  }
  return any;
}

static double place_of_cut(const dc_border_edge *e) {
  double place = e->stretch.from + e->cut * (e->stretch.to - e->stretch.from);
  const dc_piece *piece = dc_piece_at(e->stretch.chain, place + 1e-9 * e->curve.chord.length);
  return fabs(piece->start - place) < 1e-9 * e->curve.chord.length ? piece->start : place;
}

static bool cut_edges(const dc_border *b, dc_pool *pool, dc_error *error) {
  for (int32_t k = 0, first = 0; first < b->edge_count; k++) {
    dc_marks *marks = &b->chains->items[k].marks, more = {0};
    const dc_border_edge *edges = b->edges + first;
    bool any = false;
    first += marks->count - 1;
    for (int32_t j = 0; j + 1 < marks->count; j++)
      any |= edges[j].is_cut;
    for (int32_t j = 0; any && j < marks->count; j++) {
      DC_APPEND(pool, more.items, more.count, marks->items[j]);
      if (j + 1 < marks->count && edges[j].is_cut)
        DC_APPEND(pool, more.items, more.count, (dc_mark){place_of_cut(&edges[j]), -1});
    }
    if (any) *marks = more;
  }
  return dc_pool_ok(pool, error);
}

bool dc_settle_border(dc_border *b, dc_pool *pool, dc_error *error) {
  enum { MOST_ROUNDS = 40 };
  for (int round = 0; round < MOST_ROUNDS; round++) {
    if (!cut_edges(b, pool, error) || !list_edges(b, error)) return false;
    if (!judge_edges(b)) break;
  }
  return true;
}

bool dc_border_features(const dc_border *b, dc_pool *pool, dc_segment_tree *features,
                        dc_error *error) {
  const dc_drawing *drawing = b->chains->drawing;
  dc_segment *items = DC_NEW(pool, dc_segment, b->edge_count + b->chains->detail_count);
  if (!dc_pool_ok(pool, error)) return false;
  int32_t count = 0;
  for (; count < b->chains->detail_count; count++)
    items[count] = b->chains->details[count];
  for (const dc_border_edge *e = b->edges; e < b->edges + b->edge_count; e++) {
    const int32_t *regions = e->piece->regions;
    if (!dc_is_meshed(drawing, regions[0]) && !dc_is_meshed(drawing, regions[1])) continue;
    double length = e->stretch.to - e->stretch.from;
    memcpy(items[count].ends, e->curve.chord.ends, sizeof items->ends);
    items[count++].size =
        fmin(dc_demand_between(drawing, regions).size, 1.007 * length / fmin(2, e->excess));
  }
  return dc_segment_tree_build(items, count, pool, features, error);
}

// Each end's correction keeps the area, and the other end's direction. That takes order 4.
void dc_finish_curves(dc_border *b, int order) {
  static const double shape[3] = {-0.125, -0.5, 0.625}; // it is 1 at end 0, by powers of 2u - 1
  for (dc_border_edge *e = b->edges; e < b->edges + b->edge_count; e++) {
    dc_curve *curve = &e->curve;
    if (order < DC_MAX_ORDER)
      *curve = dc_fit_curve(e->stretch, b->nodes[e->nodes[0]], b->nodes[e->nodes[1]], order);
    for (int j = 0; j < 3 && curve->is_curved && order >= 4; j++) {
      double lean = shape[j] * (e->openings[0] - (j % 2 ? -1 : 1) * e->openings[1]);
      curve->terms[j][0] -= lean * curve->chord.length * curve->chord.along[1];
      curve->terms[j][1] += lean * curve->chord.length * curve->chord.along[0];
    }
  }
}
