// The scalar's update. A node's kick is -dt/2 M⁻¹ C e, with C e summed over the micro-cells that
// share the node. The stages use it as follows.
//
//   DC_CLOSE, DC_OPEN   h += kick. With levels, DC_OPEN also sets operand = h.
//   DC_RECORD           The scalar between those two is left in the work array, for the taps.
//   DC_SAVE             saved[slot] = kick
//   DC_CORRECT          operand = 2 c[level - 1] (kick - saved[slot - 1]); h is left alone.
#ifndef DC_STEP_SCALAR_H
#define DC_STEP_SCALAR_H

#include "respond.h"
#include "work.h"

// The forms of the update. Each is compiled by itself, and is a set of stages and of these traits,
// whose bits follow the stages'. ANY leaves the metric, or the PML and losses, to the batch.
enum { CURVED = 2 * DC_CORRECT, ABSORBING = 2 * CURVED, LOSSY = 4 * CURVED };
enum { ANY_METRIC = 8 * CURVED, ANY_MEDIUM = 16 * CURVED };
typedef enum {
  PLAIN_STEP = DC_CLOSE | DC_OPEN,         // straight and lossless; it may have taps
  CURVED_STEP = PLAIN_STEP | CURVED,       // with a metric at each node
  ABSORBING_STEP = PLAIN_STEP | ABSORBING, // in the PML
  LOSSY_STEP = PLAIN_STEP | LOSSY,         // in an even medium
  PLAIN_CORRECTION = DC_CORRECT,           // an extra sweep, in which neither PML nor losses act
  CURVED_CORRECTION = DC_CORRECT | CURVED, // the same with a metric at each node
  SAVED_KICK = DC_SAVE | ANY_METRIC,       // before the rest of a load is added
  ANY_STEP = ANY_METRIC | ANY_MEDIUM,      // loads, pauses and all else
} scalar_form;

// Where the last four are constants, the loops have no branches.
typedef struct {
  vec straight; // the metric's part of the kick, unless the triangle is curved
  vec weight;   // of DC_CORRECT
  vec excess;   // how much of the centroid's mode the heavier mass takes out of the kicks
  vec *saved;   // the sweep's slot
  scalar_medium medium;
  unsigned stages;
  bool curved, absorbing, lossy;
} scalar_update;

// Node (i, j) of a micro-cell is number j of line n × cell + i. The centroid has line 3n to itself,
// as the node (0, 0) of a fourth micro-cell.
typedef struct {
  int cell, i, j;
  bool in_mode; // it is one of the nodes (P, j), or the centroid
} scalar_node;

STEP scalar_node centroid(void) {
  scalar_node node = {3, 0, 0, true};
  return node;
}

STEP int node_row(const batch_work *w, scalar_node node, int pitch) {
  return (node.cell * w->n + node.i) * pitch + node.j;
}

STEP vec *operand_at(const batch_work *w, scalar_node node) {
  return &AT(w->operand, node_row(w, node, w->operand_pitch));
}

STEP vec metric_at(const batch_work *w, const scalar_update *u, scalar_node node) {
  int row = dc_curved_scalar(w->n) + node_row(w, node, w->n - 1);
  return u->curved ? HELD(own[node.i], AT(w->metric, row)) : u->straight;
}

// With levels: the node's h, or in an extra sweep its saved kick. A GPU has put that in the
// operand, but for the nodes of the centroid's mode, whose places there are in use.
STEP vec before_at(const batch_work *w, scalar_node node, const vec *stored) {
  return node.in_mode ? HELD(before, *stored) : STAGED(*operand_at(w, node), *stored);
}

// What a lossy medium changes in each half step, at `count` nodes from `first` on.
STEP void respond_on_line(const batch_work *w, const scalar_medium *m, pole_list poles,
                          scalar_node first, int count) {
  int pitch = w->n - 1;
  node_line line = {DC_SCALAR, node_row(w, first, pitch), pitch, count};
  const vec *stored = &AT(w->scalar, node_row(w, first, w->scalar_pitch)),
            *gains = &AT(m->gains, line.first * m->stride);
  vec h[DC_MAX_LINE], sums[DC_MAX_LINE], *changes = &AT(m->changes, line.first);
  h[0] = read_once(stored);
  UNROLL_LINE
  for (int i = 1; i < count; i++)
    h[i] = read_once(&AT(stored, i * w->scalar_pitch));
  drive_poles(w, poles, line, h, sums);
  UNROLL_LINE
  for (int i = 0; i < count; i++, gains = &AT(gains, pitch * m->stride))
    AT(changes, i * pitch) = change_of(gains_of(w, gains), h[i], sums[i]);
}

STEP void respond_scalar(const batch_work *w) {
  scalar_medium medium = scalar_medium_of(w);
  pole_list poles = poles_of(w, DC_SCALAR);
  FOR_EACH_INNER_LINE (j)
    FOR_ALL_CELLS (cell) {
      scalar_node first = {cell, 0, j, false};
      respond_on_line(w, &medium, poles, first, w->n);
    }
  if (IS_SPARE_LINE) respond_on_line(w, &medium, poles, centroid(), 1);
}

// Half a step, which is DC_CLOSE or DC_OPEN. `change` is that of a lossy medium.
STEP vec half_step(const batch_work *w, const scalar_update *u, unsigned half, int row, vec *q,
                   vec h, vec change, vec scale, vec sum) {
  if (u->lossy)
    return madd(AT(u->medium.gains, row * u->medium.stride + DC_YIELD),
                u->absorbing ? stretched_kick(w, &u->medium, half, row, q, scale * sum)
                             : scale * sum,
                h + change);
  if (!u->absorbing) return madd(scale, sum, h);
  return half == DC_CLOSE ? absorb_closing(w, q, h, scale * sum)
                          : absorb_opening(w, q, h, scale * sum);
}

// The kick is scale × sum.
STEP void step_node(const batch_work *w, const scalar_update *u, scalar_node node, vec scale,
                    vec sum) {
  vec *stored = &AT(w->scalar, node_row(w, node, w->scalar_pitch)),
      h = LEVELLED ? before_at(w, node, stored) : *stored;
  int row = node_row(w, node, w->n - 1);
  vec *stored_q = &AT(w->layer, dc_vector_size(w->n) + row);
  vec q = u->absorbing ? HELD(own[node.i], *stored_q) : splat(0);
  vec change = u->lossy ? AT(u->medium.changes, row) : splat(0);
  if (u->stages & DC_CLOSE) h = half_step(w, u, DC_CLOSE, row, &q, h, change, scale, sum);
  if (u->stages & DC_RECORD)
    *(node.cell == 3 ? &WORK(0, 2, w->n - 1, w->n - 1) : &WORK(0, node.cell, node.i, node.j)) = h;
  if (u->stages & DC_OPEN) {
    vec whole = h;
    h = half_step(w, u, DC_OPEN, row, &q, h, change, scale, sum);
    if (LEVELLED && !w->scalar_is_operand)
      *operand_at(w, node) = u->absorbing ? absorbing_operand(w, whole, h) : h;
  }
  if (u->absorbing) *stored_q = q;
  *stored = h;
}

STEP void kick_node(const batch_work *w, const scalar_update *u, scalar_node node, vec scale,
                    vec sum) {
  int row = node_row(w, node, w->n - 1);
  if (u->stages & DC_CORRECT)
    *operand_at(w, node) =
        u->weight *
        madd(scale, sum, -before_at(w, node, &AT(u->saved, row - dc_scalar_size(w->n))));
  if (u->stages & DC_SAVE) AT(u->saved, row) = scale * sum;
  if (u->stages & (DC_CLOSE | DC_RECORD | DC_OPEN)) step_node(w, u, node, scale, sum);
}

// C e, but for the table's weight. Node (i, j < P) of a micro-cell is, with i = P, also the next
// micro-cell's (j, P).
STEP vec curl_at(const batch_work *w, int cell, int i, int j, vec ratio) {
  vec first = WORK(0, cell, i, j), second = WORK(1, cell, j, i);
  if (i < w->n - 1) return nmadd(ratio, second, first);
  return nmadd(ratio, second - WORK(0, dc_next(cell), j, i), first - WORK(1, dc_next(cell), i, j));
}

STEP vec curl_at_centroid(const batch_work *w) {
  int last = w->n - 1;
  vec parts[3];
  UNROLL
  for (int cell = 0; cell < 3; cell++)
    parts[cell] = WORK(0, cell, last, last) - WORK(1, cell, last, last);
  return parts[0] + parts[1] + parts[2];
}

// The heavier mass couples the nodes (P, j) and the centroid; see basis.h. This leaves their kicks
// with the plain mass in the operand, and gives β (g·kick) / (g·z).
STEP vec centroid_excess(const batch_work *w, const scalar_update *u) {
  int last = w->n - 1;
  FOR_EACH_INNER_LINE (j) {
    vec weight = splat(table(w, DC_TABLE_SCALAR, last, j)),
        ratio = splat(table(w, DC_TABLE_SCALAR_RATIO, last, j));
    FOR_ALL_CELLS (cell) {
      scalar_node node = {cell, last, j, true};
      *operand_at(w, node) = weight * metric_at(w, u, node) * curl_at(w, cell, last, j, ratio);
    }
  }
  if (IS_SPARE_LINE)
    *operand_at(w, centroid()) = splat(table(w, DC_TABLE_SCALAR, last, last)) *
                                 metric_at(w, u, centroid()) * curl_at_centroid(w);
  BARRIER();
  vec sum = *operand_at(w, centroid());
  UNROLL_LINE
  for (int j = 0; j < last; j++) {
    scalar_node nodes[3] = {{0, last, j, true}, {1, last, j, true}, {2, last, j, true}};
    sum = madd(splat(table(w, DC_TABLE_LINES, DC_MODE, j)),
               *operand_at(w, nodes[0]) + *operand_at(w, nodes[1]) + *operand_at(w, nodes[2]), sum);
  }
  BARRIER();
  return sum * HELD(mass_scaling, AT(pace_of(w), DC_MASS_SCALING));
}

// `entry` is the node's place in the centroid's mode.
STEP void kick_mode_node(const batch_work *w, const scalar_update *u, scalar_node node, int entry) {
  vec z = splat(table(w, DC_TABLE_LINES, DC_MODE_OVER_MASS, entry)) * metric_at(w, u, node);
  kick_node(w, u, node, splat(1), nmadd(z, u->excess, *operand_at(w, node)));
}

// The form's own stages are taken, and `more_stages` too.
STEP void update_scalar(const batch_work *w, scalar_form form, unsigned more_stages) {
  unsigned stages = (form & (CURVED - 1)) | more_stages;
  bool curved = form & ANY_METRIC ? w->batch.geometry == DC_CURVED : form & CURVED;
  bool lossy = form & ANY_MEDIUM ? is_lossy(w, DC_SCALAR) : form & LOSSY;
  bool absorbing = form & ANY_MEDIUM ? w->batch.zone == DC_ABSORBING : form & ABSORBING;
  int last = w->n - 1;
  scalar_update u = {HELD(scalar_metric, AT(w->metric, DC_SCALAR_METRIC)),
                     splat(0),
                     splat(0),
                     NULL,
                     {NULL, NULL, NULL, 0},
                     stages,
                     curved,
                     absorbing,
                     lossy};
  if (lossy) u.medium = scalar_medium_of(w);
  if (LEVELLED) {
    u.saved = saved_of(w);
    if (stages & DC_CORRECT)
      u.weight = HELD(weight, AT(pace_of(w), DC_WEIGHTS + w->sweep->level - 1));
    u.excess = centroid_excess(w, &u);
  }
  FOR_EACH_INNER_LINE (j) {
    fetch_ahead(w->ahead, DC_IN_SCALAR);
    UNROLL_LINE
    for (int i = 0; i < w->n; i++) {
      vec weight = splat(table(w, DC_TABLE_SCALAR, i, j)),
          ratio = splat(table(w, DC_TABLE_SCALAR_RATIO, i, j));
      FOR_ALL_CELLS (cell) {
        scalar_node node = {cell, i, j, i == last};
        if (LEVELLED && node.in_mode)
          kick_mode_node(w, &u, node, j);
        else
          kick_node(w, &u, node, weight * metric_at(w, &u, node), curl_at(w, cell, i, j, ratio));
      }
    }
  }
  if (IS_SPARE_LINE && LEVELLED)
    kick_mode_node(w, &u, centroid(), last);
  else if (IS_SPARE_LINE)
    kick_node(w, &u, centroid(),
              splat(table(w, DC_TABLE_SCALAR, last, last)) * metric_at(w, &u, centroid()),
              curl_at_centroid(w));
  BARRIER();
}

#endif
