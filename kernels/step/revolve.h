// What a body of revolution needs beyond its masses; see axis.h. All of it acts on the forces in
// the work array, so the updates of the fields are those of the plane.
#ifndef DC_STEP_REVOLVE_H
#define DC_STEP_REVOLVE_H

#include "scalar.h"

STEP bool is_constrained(const batch_work *w) {
  return w->response && !w->even && w->response->axis_corners;
}
STEP bool swirls(const batch_work *w) {
  return w->response && !w->even && w->response->swirls;
}
STEP bool is_stretched(const batch_work *w) {
  return w->response && !w->even && w->response->stretched;
}

STEP int row_of_node(const batch_work *w, scalar_node node) {
  return node_row(w, node, w->n - 1);
}

// The node's own place in the work array.
STEP vec *work_at(const batch_work *w, scalar_node node) {
  return node.cell == 3 ? &WORK(0, 2, w->n - 1, w->n - 1) : &WORK(0, node.cell, node.i, node.j);
}

STEP vec table_at(const batch_work *w, int name, scalar_node node) {
  return splat(node.cell == 3 ? table(w, name, w->n - 1, w->n - 1)
                              : table(w, name, node.i, node.j));
}

// C e, with all that has been added to it.
STEP vec force_at(const batch_work *w, scalar_node node) {
  vec sum = node.cell == 3
                ? curl_at_centroid(w)
                : curl_at(w, node.cell, node.i, node.j, table_at(w, DC_TABLE_SCALAR_RATIO, node));
  return sum * table_at(w, DC_TABLE_SCALAR_FORCE, node);
}

STEP void add_force(const batch_work *w, scalar_node node, vec force) {
  *work_at(w, node) = madd(table_at(w, DC_TABLE_SCALAR_LOAD, node), force, *work_at(w, node));
}

// Gives what a dc_filter adds to x. An extra sweep only adds to the step's x, and so to the state.
STEP vec run_filter(const batch_work *w, const vec *filter, vec *state, vec x) {
  bool extra = w->stages & DC_CORRECT;
  vec old = *state;
  *state = madd(AT(filter, DC_FEED), x, extra ? old : AT(filter, DC_KEEP) * old);
  return extra ? splat(0) : old;
}

// ---- The constraints of constraints.h. Their multipliers wait in the places of e_η.

STEP const vec *constraint_at(const batch_work *w, int matrix, int k) {
  return &AT(w->gains, dc_constraint_gains(w->response, w->n, matrix, k));
}

STEP vec *multiplier(const batch_work *w, int k) {
  return &WORK(1, 0, k, 0);
}

// The product of a column with what the nodes have in the work array.
STEP vec product_with(const batch_work *w, const vec *column) {
  int last = w->n - 1;
  vec sums[DC_MAX_LINE], sum = AT(column, 3 * w->n * last) * *work_at(w, centroid());
  UNROLL_LINE
  for (int j = 0; j < last; j++)
    sums[j] = splat(0);
  ROLLED
  for (int line = 0; line < 3 * w->n; line++) {
    UNROLL_LINE
    for (int j = 0; j < last; j++)
      sums[j] = madd(AT(column, line * last + j), WORK(0, 0, line, j), sums[j]);
  }
  UNROLL_LINE
  for (int j = 0; j < last; j++)
    sum = sum + sums[j];
  return sum;
}

STEP void find_multipliers(batch_work *w, int matrix) {
  FOR_EACH_TURN ()
    FOR_EACH_CELL (cell)
      FOR_EACH_LINE (line) {
        int k = cell * w->n + line;
        if (k < dc_constraint_count(w->response, w->n))
          *multiplier(w, k) = product_with(w, constraint_at(w, matrix, k));
      }
  BARRIER();
}

// What the node has in the work array, less the columns times their multipliers.
STEP vec without_columns(const batch_work *w, int matrix, scalar_node node) {
  const vec *entry = &AT(constraint_at(w, matrix, 0), row_of_node(w, node));
  vec rest = *work_at(w, node);
  ROLLED
  for (int k = 0; k < dc_constraint_count(w->response, w->n); k++)
    rest = nmadd(AT(entry, k * dc_scalar_size(w->n)), *multiplier(w, k), rest);
  return rest;
}

// ---- The swirl of swirl.h

STEP vec *swirl_state(const batch_work *w, int array, scalar_node node) {
  return &AT(w->poles, dc_swirl_state(w->response, w->n, array) + row_of_node(w, node));
}

STEP const vec *swirl_gains(const batch_work *w, int array, scalar_node node) {
  return &AT(w->gains, dc_swirl_gains(w->response, w->n, array) + row_of_node(w, node));
}

// It meets the vector's medium.
STEP void respond_swirl(const batch_work *w, scalar_node node) {
  vec *swirl = swirl_state(w, DC_SWIRL, node), y = *swirl, sum;
  pole_list poles = poles_of(w, DC_VECTOR);
  poles.states = &AT(w->poles, dc_swirl_state(w->response, w->n, DC_SWIRL_POLES));
  node_line line = {DC_SCALAR, row_of_node(w, node), 1, 1};
  drive_poles(w, poles, line, &y, &sum);
  even_gains gains = {*swirl_gains(w, DC_SWIRL_DRAIN, node), *swirl_gains(w, DC_SWIRL_REACH, node)};
  *swirl = y + change_of(gains, y, sum);
}

STEP void drift_swirl(const batch_work *w, bool filtered, scalar_node node) {
  vec change = *swirl_gains(w, DC_SWIRL_DRIVE, node) * *operand_at(w, node);
  UNROLL
  for (int k = 0; filtered && k < 2; k++) {
    const vec *filter =
        &AT(w->gains, dc_swirl_filter_gains(w->response, w->n, 2 * row_of_node(w, node) + k));
    change =
        change +
        run_filter(w, filter, swirl_state(w, dc_swirl_filter_array(w->response, k), node), change);
  }
  *swirl_state(w, DC_SWIRL, node) += change;
}

// ---- The PML's stretch of the radius. The scalar's filter acts like a load, whose fall over
// the step is that of its state; see dc_load_part.

STEP vec *stretch_state(const batch_work *w, int array, scalar_node node) {
  return &AT(w->poles, dc_stretch_state(w->response, w->n, array) + row_of_node(w, node));
}

STEP void filter_scalar_force(const batch_work *w, scalar_node node) {
  const vec *filter =
      &AT(w->gains, dc_stretch_gains(w->response, w->n, DC_SCALAR, row_of_node(w, node)));
  vec *state = stretch_state(w, DC_OF_THE_SCALAR, node), gain = AT(filter, DC_FILTER_GAIN),
      force = force_at(w, node), old = run_filter(w, filter, state, force),
      added = madd(gain, force + old, -force), fall = LEVELLED ? gain * (old - *state) : splat(0);
  if (LEVELLED) *stretch_state(w, DC_LOAD_FALL, node) = fall;
  *stretch_state(w, DC_LOAD_REST, node) = added - fall;
}

// The work array has the η component with the other sign.
STEP void filter_vector_force(const batch_work *w, int cell) {
  if (!is_stretched(w)) return;
  int n = w->n;
  vec *states = &AT(w->poles, dc_stretch_state(w->response, n, DC_OF_THE_VECTOR));
  FOR_EACH_LINE (a) {
    const vec *filters =
        &AT(w->gains, dc_stretch_gains(w->response, n, DC_VECTOR, (cell * n + a) * n));
    UNROLL_LINE
    for (int b = 0; b < n; b++) {
      UNROLL
      for (int c = 0; c < 2; c++) {
        int along = c ? b : a, across = c ? a : b;
        real to_force = table(w, DC_TABLE_VECTOR_FORCE, along, across),
             to_work = table(w, DC_TABLE_VECTOR_LOAD, along, across);
        vec *entry = &WORK(c, cell, along, across);
        vec added = run_filter(w, &AT(filters, DC_FILTER_SIZE * b),
                               &AT(states, dc_vector_node(n, c, cell, a, b)),
                               *entry * splat(c ? -to_force : to_force));
        *entry = madd(splat(c ? -to_work : to_work), added, *entry);
      }
    }
  }
}

// ---- Passes over the scalar's nodes

typedef enum {
  COPY_SCALAR,
  CONSTRAIN_SCALAR,
  COPY_OPERAND,
  CONSTRAIN_OPERAND,
  GATHER_FORCE,
  CONSTRAIN_FORCE,
  ADD_SWIRL,
  CLEAR_SWIRL,
  RESPOND_SWIRL,
  DRIFT_SWIRL,
  DRIFT_FILTERED_SWIRL,
  FILTER_FORCE,
  ADD_STRETCH_FALL,
  ADD_STRETCH_REST,
} node_task;

// The task is a constant.
STEP void do_at_node(const batch_work *w, node_task task, scalar_node node) {
  vec *h = &AT(w->scalar, node_row(w, node, w->scalar_pitch)), *own = work_at(w, node);
  switch (task) {
  case COPY_SCALAR: *own = *h; break;
  case CONSTRAIN_SCALAR: *h = without_columns(w, DC_REACTIONS, node); break;
  case COPY_OPERAND: *own = *operand_at(w, node); break;
  case CONSTRAIN_OPERAND: *operand_at(w, node) = without_columns(w, DC_REACTIONS, node); break;
  case GATHER_FORCE: *own = force_at(w, node); break;
  case CONSTRAIN_FORCE:
    *own = without_columns(w, DC_COLUMNS, node) * table_at(w, DC_TABLE_SCALAR_LOAD, node);
    break;
  case ADD_SWIRL: add_force(w, node, *swirl_state(w, DC_SWIRL, node)); break;
  case CLEAR_SWIRL: *swirl_state(w, DC_SWIRL, node) = splat(0); break;
  case RESPOND_SWIRL: respond_swirl(w, node); break;
  case DRIFT_SWIRL: drift_swirl(w, false, node); break;
  case DRIFT_FILTERED_SWIRL: drift_swirl(w, true, node); break;
  case FILTER_FORCE: filter_scalar_force(w, node); break;
  case ADD_STRETCH_FALL: add_force(w, node, *stretch_state(w, DC_LOAD_FALL, node)); break;
  case ADD_STRETCH_REST: add_force(w, node, *stretch_state(w, DC_LOAD_REST, node)); break;
  }
}

STEP void at_each_node(batch_work *w, node_task task) {
  FOR_EACH_TURN ()
    FOR_EACH_CELL (cell)
      FOR_EACH_INNER_LINE (j) {
        if (task == DRIFT_SWIRL) fetch_states(w->ahead, 1, w->n);
        UNROLL_LINE
        for (int i = 0; i < w->n; i++) {
          scalar_node node = {cell % 3, i, j, false}; // so that it is known to be no centroid
          do_at_node(w, task, node);
        }
      }
  if (IS_SPARE_LINE) do_at_node(w, task, centroid());
  BARRIER();
}

// Round-off would build up in Zᵀh, where it drives a static vector for ever. A medium that varies
// moves the scalar off the constraints in every step.
STEP void constrain_scalar(batch_work *w) {
  at_each_node(w, COPY_SCALAR);
  find_multipliers(w, DC_COLUMNS);
  at_each_node(w, CONSTRAIN_SCALAR);
  if (!LEVELLED || w->scalar_is_operand || !w->response->nodal[DC_SCALAR]) return;
  at_each_node(w, COPY_OPERAND);
  find_multipliers(w, DC_COLUMNS);
  at_each_node(w, CONSTRAIN_OPERAND);
}

// Each node's force ends up in its own place, so the other terms of its sum are cleared.
STEP void constrain_force(batch_work *w) {
  int last = w->n - 1;
  at_each_node(w, GATHER_FORCE);
  find_multipliers(w, DC_WEIGHTED_COLUMNS);
  at_each_node(w, CONSTRAIN_FORCE);
  FOR_EACH_TURN ()
    FOR_EACH_CELL (cell)
      FOR_EACH_LINE (a) {
        UNROLL_LINE
        for (int b = 0; b < w->n; b++)
          WORK(1, cell, a, b) = splat(0);
        if (cell < 2 || a < last) WORK(0, cell, a, last) = splat(0);
      }
  BARRIER();
}

// After the curl, and before any loads.
STEP void complete_force(batch_work *w) {
  if (is_constrained(w)) constrain_force(w);
  if (swirls(w)) at_each_node(w, ADD_SWIRL);
  if (is_stretched(w) && (w->stages & DC_CLOSE)) at_each_node(w, FILTER_FORCE);
}

STEP void advance_swirl(batch_work *w) {
  if (w->stages & DC_CLEAR) at_each_node(w, CLEAR_SWIRL);
  if (!(w->stages & DC_DRIFT)) return;
  if (is_lossy(w, DC_VECTOR) && !(w->stages & DC_CORRECT)) at_each_node(w, RESPOND_SWIRL);
  if (dc_filters_swirl(w->response))
    at_each_node(w, DRIFT_FILTERED_SWIRL);
  else
    at_each_node(w, DRIFT_SWIRL);
}

#endif
