// The state at step 0: the initial data, projected in the lumped inner product. The layers start at
// rest.
#include "fields.h"
#include "formulas.h"

static bool sample_scalar(const dc_simulation *sim, int32_t slot, dc_evaluator *formula,
                          dc_error *error) {
  const dc_plan *plan = &sim->layout.plan;
  const double *x = sim->basis.primal.x;
  int n = sim->basis.n, last = n - 1, size = dc_scalar_size(n);
  double h[DC_MAX_SCALARS];
  for (int node = 0; node < size; node++) {
    int line = node < size - 1 ? node / last : last, j = node < size - 1 ? node % last : last;
    dc_frame frame =
        dc_cell_frame(plan->domain, 3 * plan->triangle[slot] + line / n, x[line % n], x[j]);
    if (!dc_evaluate(formula, frame.x[0], frame.x[1], 0, &h[node], error)) return false;
  }
  dc_lane_put(plan, sim->backend->state.scalar, slot, size, h);
  return true;
}

static bool sample_vector(const dc_simulation *sim, int32_t slot, dc_evaluator formulas[2],
                          dc_error *error) {
  const dc_plan *plan = &sim->layout.plan;
  const double *y = sim->basis.dual.x, (*turn)[2] = sim->c.physics->turn;
  int n = sim->basis.n;
  double e[6 * DC_MAX_CELL];
  for (int node = 0; node < 3 * n * n; node++) {
    int k = node / (n * n), a = node / n % n, b = node % n;
    dc_frame frame = dc_cell_frame(plan->domain, 3 * plan->triangle[slot] + k, y[a], y[b]);
    double v[2];
    for (int d = 0; d < 2; d++)
      if (!dc_evaluate(&formulas[d], frame.x[0], frame.x[1], 0, &v[d], error)) return false;
    for (int c = 0; c < 2; c++)
      e[dc_vector_node(n, c, k, a, b)] =
          frame.tangent[c][0] * (turn[0][0] * v[0] + turn[0][1] * v[1]) +
          frame.tangent[c][1] * (turn[1][0] * v[0] + turn[1][1] * v[1]);
  }
  dc_lane_put(plan, sim->backend->state.vector, slot, dc_vector_size(n), e);
  return true;
}

static bool has_initial_vector(const dc_case *c) {
  return c->initial[1].text || c->initial[2].text;
}

static bool sample_triangle(void *context, int32_t slot, dc_evaluator formulas[3],
                            dc_error *error) {
  const dc_simulation *sim = context;
  int32_t triangle = sim->layout.plan.triangle[slot];
  if (triangle < 0 || triangle >= sim->mesh.domain.inner_count) return true;
  return (!sim->c.initial[0].text || sample_scalar(sim, slot, formulas, error)) &&
         (!has_initial_vector(&sim->c) || sample_vector(sim, slot, formulas + 1, error));
}

// So that a signal that fails late is refused before the run. Very long runs are checked at
// intervals.
static bool check_signals(dc_simulation *sim, dc_error *error) {
  int64_t stride = 1 + (int64_t)((double)sim->steps * sim->c.source_count / 2e7);
  double value, time;
  for (int source = 0; source < sim->c.source_count; source++)
    for (int64_t step = 0; step <= sim->steps; step += stride)
      if (!dc_signal(sim, source, step, &value, &time, error)) return false;
  return true;
}

bool dc_start(dc_simulation *sim, double dt, dc_error *error) {
  dc_plan *plan = &sim->layout.plan;
  plan->dt = sim->dt = dt;
  plan->absorb = true;
  plan->freeze_layers = false;
  sim->step = 0;
  if (!dc_renew_backend(sim, error)) return false;
  bool ok = check_signals(sim, error) &&
            dc_for_each_with_formulas(sim->c.initial, sim->threads, (int32_t)dc_plan_slots(plan),
                                      sample_triangle, sim, error) &&
            sim->type->upload(sim->backend, error);
  if (!dc_team_agree(sim->team, ok, error)) return false;
  if (has_initial_vector(&sim->c) &&
      !(dc_sweep_once(sim, DC_LIFT, error) && dc_sweep_once(sim, DC_PROJECT, error)))
    return false;
  return dc_record_start(sim, error);
}
