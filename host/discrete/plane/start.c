#include "start.h"

#include "axis.h"
#include "constraints.h"
#include "engine/fields.h"
#include "engine/formulas.h"
#include "gains.h"
#include "phases.h"

#include <stdlib.h>
#include <string.h>

static bool sample_scalar(const dc_engine *engine, int32_t slot, dc_evaluator *formula,
                          dc_error *error) {
  const dc_plan *plan = &engine->sweeper.placement.plan;
  const double *x = plan->basis->primal.x;
  int n = plan->basis->n, size = dc_scalar_size(n);
  double h[DC_MAX_SCALARS];
  for (int node = 0; node < size; node++) {
    dc_scalar_place at = dc_place_of_scalar(n, node);
    dc_frame frame = dc_cell_frame(plan->domain, 3 * plan->triangle[slot] + at.k, x[at.i], x[at.j]);
    if (!dc_evaluate(formula, frame.x[0], frame.x[1], 0, &h[node], error)) return false;
    h[node] *= dc_field_scale(plan->domain, DC_SCALAR, frame.x[1]);
  }
  dc_constrain_scalar(plan->domain, plan->basis, plan->triangle[slot], h);
  dc_slot_put(plan, &engine->sweeper.backend->state, DC_SCALAR, slot, h);
  return true;
}

static bool sample_vector(const dc_engine *engine, int32_t slot, dc_evaluator formulas[2],
                          dc_error *error) {
  const dc_plan *plan = &engine->sweeper.placement.plan;
  const double *y = plan->basis->dual.x, (*turn)[2] = engine->problem->physics->turn;
  int n = plan->basis->n;
  double e[6 * DC_MAX_CELL];
  for (int node = 0; node < 3 * n * n; node++) {
    int k = node / (n * n), a = node / n % n, b = node % n;
    dc_frame frame = dc_cell_frame(plan->domain, 3 * plan->triangle[slot] + k, y[a], y[b]);
    double v[2] = {0, 0};
    for (int d = 0; d < 2 && !dc_is_on_axis(plan->domain, plan->triangle[slot], frame.x[1]); d++) {
      if (!dc_evaluate(&formulas[d], frame.x[0], frame.x[1], 0, &v[d], error)) return false;
      v[d] *= dc_field_scale(plan->domain, DC_VECTOR, frame.x[1]);
    }
    for (int c = 0; c < 2; c++)
      e[dc_vector_node(n, c, k, a, b)] =
          frame.tangent[c][0] * (turn[0][0] * v[0] + turn[0][1] * v[1]) +
          frame.tangent[c][1] * (turn[1][0] * v[0] + turn[1][1] * v[1]);
  }
  dc_slot_put(plan, &engine->sweeper.backend->state, DC_VECTOR, slot, e);
  return true;
}

typedef struct {
  const dc_engine *engine;
  dc_field field;
  int part;
} sampling;

static bool sample_triangle(void *context, int32_t slot, dc_evaluator formulas[3],
                            dc_error *error) {
  const sampling *s = context;
  const dc_plan *plan = &s->engine->sweeper.placement.plan;
  if (plan->triangle[slot] < 0 || plan->triangle[slot] >= plan->domain->inner_count ||
      plan->triangle[slot] % s->engine->sweeper.parts != s->part)
    return true;
  return s->field == DC_SCALAR ? sample_scalar(s->engine, slot, formulas, error)
                               : sample_vector(s->engine, slot, formulas + 1, error);
}

static bool is_given(const dc_engine *e, dc_field field) {
  return dc_gives_field(e->problem->experiment.initial, field);
}

// A twin has the slot after the real part's.
static void hide_phases(const dc_plan *plan, const dc_state *state) {
  enum { GAP = 6 * DC_MAX_CELL };
  double e[2 * GAP];
  for (int32_t slot = 0; slot < (int32_t)dc_plan_slots(plan); slot++) {
    if (plan->triangle[slot] % 2 || !dc_batch_kind(&plan->op, slot / plan->op.lanes)->has_phases)
      continue;
    dc_slot_get(plan, state, DC_VECTOR, slot, e);
    dc_slot_get(plan, state, DC_VECTOR, slot + 1, e + GAP);
    dc_turn_vector(plan->domain, plan->op.n, plan->triangle[slot], true, e, GAP);
    dc_slot_put(plan, state, DC_VECTOR, slot, e);
    dc_slot_put(plan, state, DC_VECTOR, slot + 1, e + GAP);
  }
}

// Into the back end's `state`, if the case has data for this field.
static bool sample(const dc_engine *e, dc_field field, dc_error *error) {
  const dc_sweeper *s = &e->sweeper;
  if (!is_given(e, field)) return true;
  bool ok = true;
  for (int part = 0; ok && part < s->parts; part++)
    ok = dc_for_each_with_formulas(e->problem->experiment.initial + 3 * part, s->hardware->threads,
                                   (int32_t)dc_plan_slots(&s->placement.plan), sample_triangle,
                                   &(sampling){e, field, part}, error);
  if (ok && field == DC_VECTOR && s->placement.plan.has_phases)
    hide_phases(&s->placement.plan, &s->backend->state);
  return dc_team_agree(dc_team_of(e), ok, error);
}

static bool start_responses(dc_engine *e, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  const dc_plan *plan = &s->placement.plan;
  if (!plan->block_width[DC_RESPONSE] || !dc_any_formula(e->problem->experiment.initial))
    return true;
  if (!dc_state_receive(s, error)) return false;
#pragma omp parallel for num_threads(s->hardware->threads)
  for (int32_t slot = 0; slot < (int32_t)dc_plan_slots(plan); slot++)
    if (plan->triangle[slot] >= 0 && plan->op.batches[slot / plan->op.lanes].response)
      dc_start_response(plan, &s->backend->state, slot);
  return dc_state_send(s, error);
}

// Uploads the state, and makes its vector tangentially continuous.
static bool lift(dc_engine *e, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  return dc_state_send(s, error) &&
         (!is_given(e, DC_VECTOR) ||
          (dc_sweep_once(s, DC_LIFT, error) && dc_sweep_once(s, DC_PROJECT, error)));
}

static bool start_plain(dc_engine *e, dc_error *error) {
  return dc_sweeper_renew(&e->sweeper, (dc_stepping){.dt = e->dt, .absorb = true}, error) &&
         sample(e, DC_SCALAR, error) && sample(e, DC_VECTOR, error) && lift(e, error);
}

// A swirl starts from zero, less a sixth of its change in the trial step of prepare_vector. The
// copy of that change is laid out like the scalar.
static void copy_swirls(const dc_plan *plan, const dc_state *state, bool to_state, void *swirls) {
  size_t count = (size_t)(dc_scalar_size(plan->op.n) * plan->op.lanes);
  for (int32_t b = 0; plan->domain->axis.m && b < plan->op.batch_count; b++) {
    size_t first = (size_t)((dc_batch_rows(&plan->op, b, DC_RESPONSE).first +
                             dc_swirl_state(dc_batch_kind(&plan->op, b), plan->op.n, DC_SWIRL)) *
                            plan->op.lanes);
    void *block = state->block[DC_RESPONSE];
    for (size_t k = 0, own = (size_t)b * count; k < count; k++, own++)
      if (to_state)
        dc_real_set(block, plan->precision, first + k,
                    -dc_real_get(swirls, plan->precision, own) / 6);
      else
        dc_real_set(swirls, plan->precision, own, dc_real_get(block, plan->precision, first + k));
  }
}

// A levelled step must start from the vector less a twelfth of its second difference in time. With
// no scalar and no losses, one step changes the vector by half that difference. This also projects
// the data with the physical masses, where those of the layers would make an error of first order.
static bool prepare_vector(dc_engine *e, size_t count, void *start, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  dc_precision precision = s->hardware->precision;
  if (!dc_sweeper_renew(s, (dc_stepping){.dt = e->dt}, error) || !sample(e, DC_VECTOR, error) ||
      !lift(e, error) || !dc_state_receive(s, error))
    return false;
  const void *vector = s->backend->state.block[DC_VECTOR];
  memcpy(e->initial_vector, vector, count * precision);
  if (!dc_sweep_once(s, DC_DEPART, error) || !dc_sweep_once(s, DC_PROJECT, error) ||
      !dc_state_receive(s, error))
    return false;
  for (size_t k = 0; k < count; k++) {
    double given = dc_real_get(e->initial_vector, precision, k);
    dc_real_set(start, precision, k, given - (dc_real_get(vector, precision, k) - given) / 6);
  }
  return true;
}

// A layer holds d = κ (u + φ), and d starts as u; see step/absorb.h.
static void start_layer(const dc_plan *plan, const dc_state *state, int32_t slot) {
  const double *sigma = plan->domain->triangles[plan->triangle[slot]].sigma,
               *y = plan->basis->dual.x;
  double kappa = (2 + sigma[1] * plan->stepping.dt) / (2 + sigma[0] * plan->stepping.dt);
  double e[6 * DC_MAX_CELL], layer[6 * DC_MAX_CELL + DC_MAX_SCALARS] = {0};
  int n = plan->op.n;
  dc_slot_get(plan, state, DC_VECTOR, slot, e);
  for (int node = 0; node < 3 * n * n; node++) {
    int k = node / (n * n), a = node / n % n, b = node % n;
    const int places[2] = {dc_vector_node(n, 0, k, a, b), dc_vector_node(n, 1, k, a, b)};
    dc_frame frame = dc_cell_frame(plan->domain, 3 * plan->triangle[slot] + k, y[a], y[b]);
    double u[2];
    dc_frame_push(&frame, (double[]){e[places[0]], e[places[1]]}, u);
    layer[places[0]] = (1 / kappa - 1) * u[0];
    layer[places[1]] = (kappa - 1) * u[1];
  }
  dc_slot_put(plan, state, DC_LAYER, slot, layer);
}

// Uploads the state with this vector in it.
static bool send_vector(dc_engine *e, const void *vector, dc_error *error) {
  const dc_plan *plan = &e->sweeper.placement.plan;
  const dc_state *state = &e->sweeper.backend->state;
  memcpy(state->block[DC_VECTOR], vector, dc_plan_values(plan, DC_VECTOR) * plan->precision);
  for (int32_t slot = 0; slot < (int32_t)dc_plan_slots(plan); slot++)
    if (plan->triangle[slot] >= 0 && plan->op.batches[slot / plan->op.lanes].zone == DC_ABSORBING)
      start_layer(plan, state, slot);
  return dc_state_send(&e->sweeper, error);
}

static bool start_levelled(dc_engine *e, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  size_t count = dc_plan_values(&s->placement.plan, DC_VECTOR);
  size_t swirl_count =
      e->problem->mesh.domain.axis.m ? dc_plan_values(&s->placement.plan, DC_SCALAR) : 0;
  char *start = calloc(count + swirl_count + 1, s->hardware->precision);
  e->initial_vector = calloc(count + 1, s->hardware->precision);
  bool ok = dc_team_agree(
      dc_team_of(e),
      (start && e->initial_vector) || dc_fail(error, "out of memory for the initial data"), error);
  ok = ok && start && prepare_vector(e, count, start, error);
  char *swirls = ok ? start + count * s->hardware->precision : NULL;
  if (ok) copy_swirls(&s->placement.plan, &s->backend->state, false, swirls);
  ok = ok && dc_sweeper_renew(s, (dc_stepping){.dt = e->dt, .absorb = true}, error) &&
       sample(e, DC_SCALAR, error);
  ok = ok && send_vector(e, e->initial_vector, error) && dc_read_taps(e, error);
  if (ok && dc_is_root(dc_team_of(e))) dc_sum_probes(&e->monitors, e->samples, e->monitors.initial);
  if (ok) copy_swirls(&s->placement.plan, &s->backend->state, true, swirls);
  ok = ok && send_vector(e, start, error);
  free(start);
  return ok;
}

bool dc_start(dc_engine *e, int64_t steps, dc_error *error) {
  if (!dc_team_agree(dc_team_of(e), dc_check_signals(&e->signals, steps, error), error))
    return false;
  if (!(e->levelled && is_given(e, DC_VECTOR) ? start_levelled : start_plain)(e, error) ||
      !start_responses(e, error))
    return false;
  if (!dc_reserve_steps(e, steps, error) || !dc_read_taps(e, error)) return false;
  if (dc_is_root(dc_team_of(e))) dc_monitors_add(&e->monitors, 0, 1, e->samples);
  if (dc_take_norm(e, error)) return true;
  return e->overflowed &&
         dc_refuse(error, "%s: initial: the data is too large for the precision: scale it down",
                   e->problem->source);
}
