#include "start.h"

#include "axis.h"
#include "constraints.h"
#include "engine/fields.h"
#include "engine/formulas.h"
#include "gains.h"
#include "phases.h"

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
  dc_constrain_scalar(plan->domain, plan->basis, plan->triangle[slot], 0, h);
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

static bool sample_triangle(void *context, int32_t slot, dc_evaluator *formulas, dc_error *error) {
  const sampling *s = context;
  const dc_plan *plan = &s->engine->sweeper.placement.plan;
  if (plan->triangle[slot] < 0 || plan->triangle[slot] >= plan->domain->inner_count ||
      plan->triangle[slot] % s->engine->sweeper.parts != s->part)
    return true;
  return s->field == DC_SCALAR ? sample_scalar(s->engine, slot, formulas, error)
                               : sample_vector(s->engine, slot, formulas + 1, error);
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

static bool sample(const dc_engine *e, dc_field field, dc_error *error) {
  const dc_sweeper *s = &e->sweeper;
  bool ok = true;
  for (int part = 0; ok && part < s->parts; part++)
    ok = dc_for_each_with_formulas((dc_formula_set){e->problem->experiment.initial + 3 * part, 3},
                                   s->hardware->threads, (int32_t)dc_plan_slots(&s->placement.plan),
                                   sample_triangle, &(sampling){e, field, part}, error);
  if (ok && field == DC_VECTOR && s->placement.plan.has_phases)
    hide_phases(&s->placement.plan, &s->backend->state);
  return ok;
}

// A swirl starts from zero, less a sixth of its change in the trial step.
static void copy_swirls(const dc_plan *plan, const dc_state *state, bool to_state, void *swirls) {
  size_t count = (size_t)dc_scalar_size(plan->op.n) * (size_t)plan->op.lanes;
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

const dc_starter dc_plane_starter = {sample, dc_start_response, start_layer, copy_swirls};
