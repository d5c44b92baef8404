#include "formulas.h"

#include "mass.h"
#include "media.h"
#include "revolve.h"
#include "surfaces.h"

#include <string.h>

// scalar += C e, or cell_force += Cᵀ scalar.
static void apply_curl(const reference *r, bool transposed, double *scalar) {
  const dc_plan *plan = r->memory.base.plan;
  int n = plan->op.n;
  for (int64_t index = 0; index < node_count(plan); index++) {
    node at = node_at(plan, index);
    double *h = &scalar[dc_space_unknown(&r->scalars, at.cell, 0, at.i, at.j)];
    dc_phase_terms terms = dc_phase_terms_of(plan->domain, at.cell);
    for (int term = 0; term < terms.count; term++) {
      int64_t local = dc_space_local(&r->vectors, terms.cells[term], 0, 0, 0);
      for (int c = 0; c < 2; c++)
        for (int a = 0; a < n; a++)
          for (int b = 0; b < n; b++, local++) {
            double entry = terms.factors[term] * dc_curl_entry(plan->basis, at.i, at.j, c, a, b);
            if (transposed)
              r->cell_force[local] += entry * *h;
            else
              *h += entry * r->e[r->vectors.unknown[local]];
          }
    }
  }
}

// Loads and taps name the scalar's nodes by the places of e_ξ.
static int64_t unknown_at(const reference *r, dc_field field, int32_t batch, int32_t place) {
  const dc_plan *plan = r->memory.base.plan;
  int n = plan->op.n;
  return field == DC_VECTOR
             ? r->vector_unknown[(int64_t)batch * dc_vector_size(n) + place]
             : dc_space_unknown(&r->scalars, 3 * plan->triangle[batch] + place / (n * n), 0,
                                place / n % n, place % n);
}

static double *force_at(const reference *r, dc_field field, int32_t batch, int32_t place) {
  if (field == DC_SCALAR) return &r->scalar_force[unknown_at(r, field, batch, place)];
  const dc_plan *plan = r->memory.base.plan;
  int n = plan->op.n, c = place / (3 * n * n), along = place / n % n, across = place % n;
  int32_t cell = 3 * plan->triangle[batch] + place / (n * n) % 3;
  return &r->cell_force[dc_space_local(&r->vectors, cell, c, c ? across : along,
                                       c ? along : across)];
}

static void add_loads(const reference *r, dc_field field, const double *signals,
                      dc_load_part part) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_rows *loads = &plan->op.loads[field];
  for (int32_t b = 0; signals && b < plan->op.batch_count; b++)
    for (int64_t row = loads->first_row[b]; row < loads->first_row[b + 1]; row++)
      for (int64_t k = loads->first_entry[row]; k < loads->first_entry[row + 1]; k++)
        *force_at(r, field, b, loads->target[row]) +=
            loads->weight[k] * signals[DC_LOAD_PARTS * loads->column[k] + (int)part];
}

static void read_taps(const reference *r, dc_field field, double *samples) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_rows *taps = &plan->op.taps[field];
  const double *values = field == DC_SCALAR ? r->h : r->e;
  for (int32_t b = 0; b < plan->op.batch_count; b++)
    for (int64_t row = taps->first_row[b]; row < taps->first_row[b + 1]; row++)
      for (int64_t k = taps->first_entry[row]; k < taps->first_entry[row + 1]; k++)
        samples[taps->target[row]] +=
            taps->weight[k] * values[unknown_at(r, field, b, taps->column[k])];
}

// σ dt / 2
static double damping(const dc_plan *plan, int32_t batch, int axis) {
  return plan->stepping.absorb
             ? plan->domain->triangles[plan->triangle[batch]].sigma[axis] * plan->stepping.dt / 2
             : 0;
}

static double *layer_of(const reference *r, int32_t batch) {
  const dc_plan *plan = r->memory.base.plan;
  if (plan->op.batches[batch].zone != DC_ABSORBING) return NULL;
  return (double *)r->memory.base.state.block[DC_LAYER] +
         (int64_t)plan->op.batches[batch].state * dc_layer_size(plan->op.n);
}

// Half a step of (s + σx) q = M⁻¹(load - C e) and (s + σy) h = s q: backward Euler up to a whole
// step, and forward Euler from it. Outside the layers that is h += kick. A lossy medium takes the
// change that this gives as its kick.
static void kick_scalar(const reference *r, bool backward) {
  const dc_plan *plan = r->memory.base.plan;
  int size = dc_scalar_size(plan->op.n);
  for (int32_t b = 0; b < plan->op.batch_count; b++) {
    double *layer = layer_of(r, b), sx = damping(plan, b, 0), sy = damping(plan, b, 1);
    bool frozen = plan->stepping.freeze_layers && plan->triangle[b] >= plan->domain->inner_count;
    for (int k = 0; k < size && !frozen; k++) {
      int64_t unknown = r->scalar_unknown[(int64_t)b * size + k];
      double *h = &r->h[unknown], change = r->kick[unknown];
      if (layer) {
        double *q = &layer[dc_vector_size(plan->op.n) + k];
        change = backward ? (change - sx * *q) / (1 + sx) : change - sx * *q;
        *q += change;
      }
      if (dc_batch_kind(&plan->op, b)->lossy[DC_SCALAR])
        dc_reference_relax_scalar(r, b, k, backward, sy, change, h);
      else
        *h = stretch(*h, change, sy, backward);
    }
  }
}

// force += M v at one node, for covariant v.
static void add_mass_times(const reference *r, node at, const double v[2], double *force) {
  const dc_plan *plan = r->memory.base.plan;
  double mass[2][2];
  dc_space_node_mass(&r->vectors, at.cell, at.i, at.j, dc_lossy_step(plan), mass);
  for (int c = 0; c < 2; c++)
    force[dc_space_unknown(&r->vectors, at.cell, c, at.i, at.j)] +=
        mass[c][0] * v[0] + mass[c][1] * v[1];
}

// In a layer d = κ (u + φ). The trapezoidal rule for (s + σx) d_x = (s + σy) u_x gives the next φ,
// and then M_κ (u' - u) = dt Cᵀh + M_κ (φ - φ').
static void absorb_node(const reference *r, node at, double *layer) {
  const dc_plan *plan = r->memory.base.plan;
  int n = plan->op.n;
  dc_frame frame =
      dc_cell_frame(plan->domain, at.cell, plan->basis->dual.x[at.i], plan->basis->dual.x[at.j]);
  double e[2], u[2], rate[2] = {0, 0};
  for (int c = 0; c < 2; c++)
    e[c] = r->e[r->vector_unknown[vector_place(n, at, c)]];
  dc_frame_push(&frame, e, u);
  for (int axis = 0; axis < 2; axis++) {
    double own = damping(plan, at.batch, axis), other = damping(plan, at.batch, 1 - axis),
           kappa = (1 + other) / (1 + own);
    double *phi = &layer[dc_vector_node(n, axis, at.k, at.i, at.j)], d = kappa * (u[axis] + *phi);
    double next = ((1 - own) * d - (1 - other) * u[axis]) / (1 + other);
    for (int c = 0; c < 2; c++)
      rate[c] += frame.tangent[c][axis] * (*phi - next) / plan->stepping.dt;
    *phi = next;
  }
  add_mass_times(r, at, rate, r->vector_force);
}

// e += dt M⁻¹ (Cᵀ operand + load). Layers and losses act in the first sweep of a step alone.
static void drift_vector(const reference *r, double *operand, bool first, const double *signals) {
  const dc_plan *plan = r->memory.base.plan;
  memset(r->vector_force, 0, (size_t)r->vectors.size * sizeof(double));
  memset(r->cell_force, 0, dc_plan_values(plan, DC_VECTOR) * sizeof(double));
  apply_curl(r, true, operand);
  add_loads(r, DC_VECTOR, signals, DC_LOAD_REST);
  dc_reference_filter_vector_force(r, first);
  for (size_t local = 0; local < dc_plan_values(plan, DC_VECTOR); local++)
    r->vector_force[r->vectors.unknown[local]] += r->cell_force[local];
  dc_reference_drift_swirl(r, operand, first);
  for (int64_t index = 0; first && index < node_count(plan); index++) {
    node at = node_at(plan, index);
    if (dc_batch_kind(&plan->op, at.batch)->lossy[DC_VECTOR])
      dc_reference_relax_vector(r, at, layer_of(r, at.batch));
    dc_reference_drive_surfaces(r, at);
    if (layer_of(r, at.batch)) absorb_node(r, at, layer_of(r, at.batch));
  }
  dc_blocks_apply(&r->vector_inverse, plan->stepping.dt, r->vector_force, r->e);
}

// kick = -dt/2 M⁻¹ (C e - load), with levels for the mass that is heavier at the centroids. The
// kick that is saved, with DC_SAVE, has only the load's fall, and that of DC_CORRECT has none.
static void take_kicks(const reference *r, const double *signals, unsigned stages, double *kick) {
  const dc_plan *plan = r->memory.base.plan;
  int size = dc_scalar_size(plan->op.n);
  memset(r->scalar_force, 0, (size_t)r->scalars.size * sizeof(double));
  memset(kick, 0, (size_t)r->scalars.size * sizeof(double));
  apply_curl(r, false, r->scalar_force);
  dc_reference_complete_force(r, stages);
  add_loads(r, DC_SCALAR, signals, DC_LOAD_FALL);
  if (stages & (DC_CLOSE | DC_OPEN)) add_loads(r, DC_SCALAR, signals, DC_LOAD_REST);
  dc_reference_constrain(r, true, r->scalar_force);
  dc_blocks_apply(&r->scalar_inverse, -plan->stepping.dt / 2, r->scalar_force, kick);
  for (int32_t b = 0; plan->op.deepest && b < plan->op.batch_count; b++) {
    const int64_t *unknown = r->scalar_unknown + (int64_t)b * size;
    double mass[DC_MAX_SCALARS], own[DC_MAX_SCALARS];
    dc_scalar_masses(plan->domain, plan->basis, plan->triangle[b], mass);
    for (int k = 0; k < size; k++)
      own[k] = kick[unknown[k]];
    dc_weigh_centroid(plan->basis, mass, own);
    for (int k = 0; k < size; k++)
      kick[unknown[k]] = own[k];
  }
}

// Sets the operand of sweep j of a levelled step, and saves the kicks that later sweeps need.
static void set_operand(const reference *r, int j, const double *signals) {
  const dc_plan *plan = r->memory.base.plan;
  int size = dc_scalar_size(plan->op.n), level = dc_sweep_level(plan->op.deepest, j);
  double *saved = r->saved + __builtin_popcount((unsigned)j) * r->scalars.size;
  take_kicks(r, signals, j ? DC_CORRECT : DC_SAVE, saved);
  for (int32_t b = 0; b < plan->op.batch_count; b++) {
    dc_pace pace = plan->domain->paces[plan->triangle[b]];
    double sx = 2 * damping(plan, b, 0), sy = 2 * damping(plan, b, 1); // σ dt
    for (int k = 0; k < size; k++) {
      int64_t u = r->scalar_unknown[(int64_t)b * size + k];
      double change = 2 * (r->h[u] - r->whole[u]);
      r->operand[u] =
          j == 0 ? r->h[u] - dc_pace_sum(pace) * ((sx + sy) * change + sx * sy * r->h[u])
          : pace.level >= level
              ? 2 * dc_pace_weight(pace, level - 1) * (saved[u] - saved[u - r->scalars.size])
              : 0;
    }
  }
}

// e = M⁻¹ Σ M_cell e_cell, from the values that were uploaded.
static void lift_vector(const reference *r) {
  const dc_plan *plan = r->memory.base.plan;
  const double *sampled = r->memory.base.state.block[DC_VECTOR];
  memset(r->vector_force, 0, (size_t)r->vectors.size * sizeof(double));
  for (int64_t index = 0; index < node_count(plan); index++) {
    node at = node_at(plan, index);
    add_mass_times(r, at,
                   (double[]){sampled[vector_place(plan->op.n, at, 0)],
                              sampled[vector_place(plan->op.n, at, 1)]},
                   r->vector_force);
  }
  memset(r->e, 0, (size_t)r->vectors.size * sizeof(double));
  dc_blocks_apply(&r->vector_inverse, 1, r->vector_force, r->e);
}

// DC_PROJECT has nothing to do, since every update of the vector is whole.
void dc_reference_step(const reference *r, unsigned stages, const double *signals,
                       double *samples) {
  const dc_operator *op = &r->memory.base.plan->op;
  if (stages & (DC_CLOSE | DC_OPEN)) take_kicks(r, signals, stages, r->kick);
  if (stages & DC_CLOSE) kick_scalar(r, true);
  if ((stages & DC_RECORD) && samples) {
    memset(samples, 0, (size_t)r->memory.base.plan->tap_count * sizeof *samples);
    read_taps(r, DC_SCALAR, samples);
    read_taps(r, DC_VECTOR, samples);
  }
  memcpy(r->whole, r->h, (size_t)r->scalars.size * sizeof(double));
  if (stages & DC_OPEN) kick_scalar(r, false);
  if (stages & DC_OPEN) dc_reference_constrain(r, false, r->h);
  if (stages & DC_CLEAR) memset(r->e, 0, (size_t)r->vectors.size * sizeof(double));
  if (stages & DC_CLEAR) dc_reference_clear_swirl(r);
  for (int j = 0; (stages & DC_DRIFT) && j < 1 << op->deepest; j++) {
    if (op->deepest) set_operand(r, j, j ? NULL : signals);
    if (op->deepest && j == 0) dc_reference_constrain(r, false, r->operand);
    drift_vector(r, op->deepest ? r->operand : r->h, j == 0, j ? NULL : signals);
  }
  if (stages & DC_LIFT) lift_vector(r);
}
