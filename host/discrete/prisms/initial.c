#include "initial.h"

#include "bloch.h"
#include "engine/fields.h"
#include "engine/formulas.h"
#include "engine/initial_data.h"
#include "evaluate.h"
#include "plan/rows.h"

#include <math.h>

void dc_turn_column(const dc_domain *twins, dc_column_shape shape, int32_t triangle, int sign,
                    double *e, size_t gap) {
  for (int cell = 0; cell < 3; cell++) {
    double phase = sign * dc_cell_phase(twins, 3 * triangle + cell);
    for (int plane = 0; phase != 0 && plane < dc_plane_count(shape); plane++)
      for (int row = dc_cell_row(shape, DC_VECTOR, plane, cell);
           row < dc_cell_row(shape, DC_VECTOR, plane, cell + 1); row++)
        dc_turn(e + row, gap, phase);
  }
}

void dc_join_inner_lines(int n, int components, double *plane) {
  int size = components * n * n, last = n - 1;
  for (int cell = 2; cell >= 0; cell--)
    for (int along = 0; along < n; along++)
      plane[dc_previous(cell) * size + size - n + along] = plane[cell * size + along * n + last];
}

typedef struct {
  const dc_engine *engine;
  dc_field field;
  int part;
} sampling;

static lane_rows rows_in(const dc_plan *plan, const dc_state *state, int block, int32_t slot) {
  return rows_of(plan, state->block[block],
                 dc_batch_rows(&plan->op, slot / plan->op.lanes, block).first, slot);
}

// Whether the plane has any of the user's prisms that is no block.
static bool holds_field(const dc_plane_weights *w, int plane) {
  bool open = false;
  for (int k = 0; k < w->mixture.count; k++)
    open |= !w->mixture.fillings[k]->is_block;
  const dc_layers *layers = w->domain->layers;
  return open && !w->blocked && plane >= dc_plane_of(layers, layers->inner[0], 0) &&
         plane <= dc_plane_of(layers, layers->inner[1], 0);
}

// Adds a physical component to the values of a plane.
static bool sample_component(const dc_plan *plan, const dc_component_home *home, int plane,
                             const dc_frame *frames, dc_evaluator *formula, double *values,
                             dc_error *error) {
  int nodes = plan->op.n * plan->op.n;
  double z = dc_plane_height(plan->domain->layers, plane), value;
  for (int k = 0; k < 3 * nodes; k++) {
    const dc_frame *f = &frames[k];
    if (!dc_evaluate_at(formula, (double[]){f->x[0], f->x[1], z}, 0, &value, error)) return false;
    for (int c = 0; c < home->components; c++)
      values[(k / nodes * home->components + c) * nodes + k % nodes] +=
          value * (home->components == 1 ? 1
                                         : f->tangent[c][0] * home->direction[0] +
                                               f->tangent[c][1] * home->direction[1]);
  }
  return true;
}

static bool sample_column(void *context, int32_t slot, dc_evaluator *formulas, dc_error *error) {
  const sampling *s = context;
  const dc_problem *problem = &s->engine->part;
  const dc_plan *plan = &s->engine->sweeper.placement.plan;
  dc_column_shape shape = plan->op.columns.shape;
  int32_t triangle = plan->triangle[slot];
  if (triangle < 0 || triangle >= plan->domain->inner_count ||
      triangle % s->engine->sweeper.parts != s->part)
    return true;
  int n = shape.n, nodes = n * n;
  dc_frame frames[2][3 * DC_MAX_PRISM_CELL];
  for (int k = 0; k < 6 * nodes; k++)
    frames[k / (3 * nodes)][k % (3 * nodes)] =
        dc_node_at(plan->domain, plan->basis, k >= 3 * nodes, 3 * triangle + k / nodes % 3,
                   k / n % n, k % n)
            .frame;
  lane_rows rows = rows_in(plan, &s->engine->sweeper.backend->state, (int)s->field, slot);
  for (int plane = 0; plane < dc_plane_count(shape); plane++) {
    dc_plane_weights w = dc_weights_on(plan->domain, plan->basis, triangle, s->field, plane, 0);
    double values[6 * DC_MAX_PRISM_CELL] = {0};
    if (w.components == 0 || !holds_field(&w, plane)) continue;
    for (int c = 0; c < problem->physics->component_count; c++) {
      dc_component_home home = dc_home_of(problem, c);
      if (home.field == s->field && home.on_b_planes == dc_is_b_plane(plane) &&
          formulas[c].formula->text &&
          !sample_component(plan, &home, plane, frames[home.dual], &formulas[c], values, error))
        return false;
    }
    if (s->field == DC_SCALAR) dc_join_inner_lines(n, w.components, values);
    for (int row = 0; row < 3 * w.components * nodes; row++)
      put(rows, dc_plane_row(shape, s->field, plane) + row, values[row]);
  }
  return true;
}

// A twin has the lane after the real part's.
static void hide_phases(const dc_plan *plan, const dc_state *state, double *room) {
  size_t gap = (size_t)plan->block_width[DC_VECTOR];
  for (int32_t slot = 0; slot < (int32_t)dc_plan_slots(plan); slot++) {
    if (plan->triangle[slot] % 2 || !dc_batch_kind(&plan->op, slot / plan->op.lanes)->has_phases)
      continue;
    for (int twin = 0; twin < 2; twin++)
      dc_slot_get(plan, state, DC_VECTOR, slot + twin, room + (size_t)twin * gap);
    dc_turn_column(plan->domain, plan->op.columns.shape, plan->triangle[slot], -1, room, gap);
    for (int twin = 0; twin < 2; twin++)
      dc_slot_put(plan, state, DC_VECTOR, slot + twin, room + (size_t)twin * gap);
  }
}

static bool sample(const dc_engine *e, dc_field field, dc_error *error) {
  const dc_sweeper *s = &e->sweeper;
  const dc_plan *plan = &s->placement.plan;
  int count = e->problem->physics->component_count;
  for (int part = 0; part < s->parts; part++)
    if (!dc_for_each_with_formulas(
            (dc_formula_set){e->problem->experiment.initial + count * part, count},
            s->hardware->threads, (int32_t)dc_plan_slots(plan), sample_column,
            &(sampling){e, field, part}, error))
      return false;
  if (field == DC_SCALAR || !plan->has_phases) return true;
  dc_pool pool = {0};
  double *room = DC_NEW(&pool, double, 2 * plan->block_width[DC_VECTOR]);
  bool ok = dc_pool_ok(&pool, error);
  if (ok) hide_phases(plan, &s->backend->state, room);
  dc_pool_free(&pool);
  return ok;
}

// The poles of e start at rest. The first half step of h is backward Euler's, after which its
// poles' states are zero.
static void start_media(const dc_plan *plan, const dc_state *state, int32_t slot) {
  dc_column_shape shape = plan->op.columns.shape;
  int planes = dc_plane_count(shape);
  lane_rows states = rows_in(plan, state, DC_RESPONSE, slot);
  for (int k = 0; k < 2 * planes; k++) {
    dc_field field = (dc_field)(k % 2);
    int first =
        plan->op.columns.planes[(int64_t)(slot / plan->op.lanes) * planes + k / 2].poles[field];
    if (first < 0) continue;
    dc_plane_weights w = dc_weights_on(plan->domain, plan->basis, plan->triangle[slot], field,
                                       k / 2, plan->stepping.dt);
    lane_rows values = rows_in(plan, state, (int)field, slot);
    int size = 3 * w.components * shape.n * shape.n;
    for (int array = field == DC_SCALAR ? 2 * w.pole_count : 0;
         array < 2 * w.pole_count + (field == DC_SCALAR); array++) {
      double factor = field == DC_SCALAR ? -w.beta / (w.beta + w.base.xx)
                                         : dc_plane_pole(&w, array / 2).start[array % 2];
      for (int row = 0; row < size; row++)
        put(states, first + array * size + row,
            factor * get(values, dc_plane_row(shape, field, k / 2) + row));
    }
  }
}

const dc_starter dc_prism_starter = {.sample = sample, .start_media = start_media};

// ---- What the data holds

typedef struct {
  const dc_problem *problem;
  int32_t stride;
  dc_data_squares *sums;
} survey;

// Along the line from the middle of a side to the centroid, and along z through that.
static void survey_prism(const dc_problem *p, int32_t cell, int layer, dc_evaluator *formula,
                         double weight, dc_data_squares *sums) {
  const dc_layers *layers = p->mesh.domain.layers;
  const dc_filling *filling =
      dc_filling_of(layers, p->mesh.domain.triangles[cell / 3].stack, layer);
  const dc_rule *flat = &p->basis.primal, *tall = &dc_z_basis_of(layers->degree)->rules[1];
  const double *z = layers->heights + layer;
  dc_frame side = dc_cell_frame(&p->mesh.domain, cell, 1, 0);
  double values[2][DC_MAX_LINE + 1], speed = 1 / sqrt(filling->weights[0] * filling->weights[1]);
  dc_error ignored;
  for (int way = 0; way < 2; way++)
    for (int k = 0; k <= (way ? tall : flat)->n; k++) {
      double place = k ? (way ? tall : flat)->x[k - 1] : 0;
      dc_frame f = dc_cell_frame(&p->mesh.domain, cell, 1, way ? 0.5 : place);
      const double x[3] = {f.x[0], f.x[1], z[0] + (z[1] - z[0]) * (way ? place : 0.5)};
      if (filling->is_block || !dc_evaluate_at(formula, x, 0, &values[way][k], &ignored)) return;
    }
  dc_data_squares across = dc_squares_on_line(
                      flat, values[0], hypot(side.tangent[1][0], side.tangent[1][1]) / speed),
                  up = dc_squares_on_line(tall, values[1], (z[1] - z[0]) / speed);
  weight *= side.jacobian * (z[1] - z[0]);
  sums->value += weight * across.value;
  sums->rate += weight * (across.rate + up.rate / 2);
  sums->error += weight * (across.error + up.error);
}

static bool survey_column(void *context, int32_t index, dc_evaluator *formulas, dc_error *error) {
  (void)error;
  const survey *s = context;
  const dc_problem *p = s->problem;
  const dc_layers *layers = p->mesh.domain.layers;
  int32_t triangle = index * s->stride;
  for (int c = 0; c < p->physics->component_count; c++)
    for (int layer = layers->inner[0]; formulas[c].formula->text && layer < layers->inner[1];
         layer++)
      survey_prism(p, 3 * triangle + layer % 3, layer, &formulas[c],
                   dc_filling_of(layers, p->mesh.domain.triangles[triangle].stack, layer)
                       ->weights[dc_field_of(p->physics, c)],
                   &s->sums[index]);
  return true;
}

bool dc_survey_prism_initial(const dc_problem *problem, int threads, dc_band *band,
                             dc_error *error) {
  enum { MOST_PRISMS = 200000 };
  const dc_domain *domain = &problem->mesh.domain;
  dc_pool pool = {0};
  int components = problem->physics->component_count;
  int32_t stride =
              1 + (int32_t)((int64_t)domain->inner_count * domain->layers->count / MOST_PRISMS),
          count = (domain->inner_count - 1) / stride + 1;
  survey s = {problem, stride, DC_NEW(&pool, dc_data_squares, count)};
  bool ok = dc_pool_ok(&pool, error);
  for (int part = 0; ok && part < problem->parts; part++)
    ok = dc_for_each_with_formulas(
        (dc_formula_set){problem->experiment.initial + components * part, components}, threads,
        count, survey_column, &s, error);
  if (ok) dc_note_initial_data(s.sums, count, stride, band);
  dc_pool_free(&pool);
  return ok;
}
