// The reference back end: the formulas as they stand, on globally numbered unknowns, with the true
// blocks of the masses. It uses none of the plan's coefficients, and works in double precision on
// one thread. With one lane, a batch is a triangle.
//
// The scalar lives in `state`. The vector is copied there and back on request.
#include "in_memory.h"
#include "space.h"

#include <string.h>

typedef struct {
  dc_in_memory memory;
  dc_space scalars, vectors;
  dc_blocks scalar_inverse, vector_inverse;
  int64_t *scalar_unknown, *vector_unknown; // for each number of the state
  double *h, *e;
  double *scalar_force, *kick, *vector_force;
} reference;

// One node of one micro-cell.
typedef struct {
  int32_t batch, cell;
  int k, i, j;
} node;

static int64_t node_count(const dc_plan *plan) {
  return (int64_t)plan->op.batch_count * 3 * plan->op.n * plan->op.n;
}

static node node_at(const dc_plan *plan, int64_t index) {
  int n = plan->op.n, k = (int)(index / n / n % 3);
  int32_t batch = (int32_t)(index / n / n / 3);
  return (node){batch, 3 * plan->triangle[batch] + k, k, (int)(index / n % n), (int)(index % n)};
}

static int64_t vector_place(int n, node at, int component) {
  return (int64_t)at.batch * dc_vector_size(n) + dc_vector_node(n, component, at.k, at.i, at.j);
}

// scalar += C e, or vector += Cᵀ h.
static void apply_curl(const reference *r, bool transposed, double *scalar, double *vector) {
  const dc_plan *plan = r->memory.base.plan;
  int n = plan->op.n;
  for (int64_t index = 0; index < node_count(plan); index++) {
    node at = node_at(plan, index);
    double *h = &scalar[dc_space_unknown(&r->scalars, at.cell, 0, at.i, at.j)];
    const int64_t *unknown = r->vectors.unknown + dc_space_local(&r->vectors, at.cell, 0, 0, 0);
    for (int c = 0; c < 2; c++)
      for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++) {
          double entry = dc_curl_entry(plan->basis, at.i, at.j, c, a, b), *e = &vector[*unknown++];
          if (transposed)
            *e += entry * *h;
          else
            *h += entry * *e;
        }
  }
}

static void add_loads(const reference *r, dc_field field, const double *signals, double *force) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_rows *loads = &plan->op.loads[field];
  int n = plan->op.n;
  for (int32_t b = 0; signals && b < plan->op.batch_count; b++)
    for (int64_t row = loads->first_row[b]; row < loads->first_row[b + 1]; row++) {
      int32_t target = loads->target[row];
      int64_t unknown =
          field == DC_VECTOR
              ? r->vector_unknown[(int64_t)b * dc_vector_size(n) + target]
              : dc_space_unknown(&r->scalars, 3 * plan->triangle[b] + target / (n * n), 0,
                                 target / n % n, target % n);
      for (int64_t k = loads->first_entry[row]; k < loads->first_entry[row + 1]; k++)
        force[unknown] += loads->weight[k] * signals[loads->column[k]];
    }
}

static void read_taps(const reference *r, dc_field field, double *samples) {
  const dc_plan *plan = r->memory.base.plan;
  const dc_rows *taps = &plan->op.taps[field];
  const double *values = field == DC_SCALAR ? r->h : r->e;
  for (int64_t b = 0; b < plan->op.batch_count; b++) {
    const int64_t *unknown = field == DC_SCALAR
                                 ? r->scalar_unknown + b * dc_scalar_size(plan->op.n)
                                 : r->vector_unknown + b * dc_vector_size(plan->op.n);
    for (int64_t row = taps->first_row[b]; row < taps->first_row[b + 1]; row++) {
      samples[taps->target[row]] = 0;
      for (int64_t k = taps->first_entry[row]; k < taps->first_entry[row + 1]; k++)
        samples[taps->target[row]] += taps->weight[k] * values[unknown[taps->column[k]]];
    }
  }
}

// σ dt / 2
static double damping(const dc_plan *plan, int32_t batch, int axis) {
  return plan->absorb ? plan->domain->triangles[plan->triangle[batch]].sigma[axis] * plan->dt / 2
                      : 0;
}

static double *layer_of(const reference *r, int32_t batch) {
  const dc_plan *plan = r->memory.base.plan;
  if (plan->op.batches[batch].kind != DC_ABSORBING) return NULL;
  return (double *)r->memory.base.state.layer +
         (int64_t)plan->op.batches[batch].layer * dc_layer_size(plan->op.n);
}

// Half a step of (s + σx) q = M⁻¹(load - C e) and (s + σy) h = s q: backward Euler up to a whole
// step, and forward Euler from it. Outside the layers that is h += kick.
static void kick_scalar(const reference *r, bool backward) {
  const dc_plan *plan = r->memory.base.plan;
  int size = dc_scalar_size(plan->op.n);
  for (int32_t b = 0; b < plan->op.batch_count; b++) {
    double *layer = layer_of(r, b), sx = damping(plan, b, 0), sy = damping(plan, b, 1);
    for (int k = 0; k < size && !(layer && plan->freeze_layers); k++) {
      int64_t unknown = r->scalar_unknown[(int64_t)b * size + k];
      double *h = &r->h[unknown], change = r->kick[unknown];
      if (layer) {
        double *q = &layer[dc_vector_size(plan->op.n) + k];
        change = backward ? (change - sx * *q) / (1 + sx) : change - sx * *q;
        *q += change;
      }
      *h = backward ? (*h + change) / (1 + sy) : *h * (1 - sy) + change;
    }
  }
}

// force += M v at one node, for covariant v.
static void add_mass_times(const reference *r, node at, const double v[2], double *force) {
  const dc_plan *plan = r->memory.base.plan;
  double mass[2][2];
  dc_space_node_mass(&r->vectors, at.cell, at.i, at.j, plan->absorb ? plan->dt : 0, mass);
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
      rate[c] += frame.tangent[c][axis] * (*phi - next) / plan->dt;
    *phi = next;
  }
  add_mass_times(r, at, rate, r->vector_force);
}

static void drift_vector(const reference *r, const double *signals) {
  const dc_plan *plan = r->memory.base.plan;
  memset(r->vector_force, 0, (size_t)r->vectors.size * sizeof(double));
  apply_curl(r, true, r->h, r->vector_force);
  add_loads(r, DC_VECTOR, signals, r->vector_force);
  for (int64_t index = 0; plan->layer_batch_count && index < node_count(plan); index++) {
    node at = node_at(plan, index);
    if (layer_of(r, at.batch)) absorb_node(r, at, layer_of(r, at.batch));
  }
  dc_blocks_apply(&r->vector_inverse, plan->dt, r->vector_force, r->e);
}

// e = M⁻¹ Σ M_cell e_cell, from the values that were uploaded.
static void lift_vector(const reference *r) {
  const dc_plan *plan = r->memory.base.plan;
  const double *sampled = r->memory.base.state.vector;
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
static void sweep(const reference *r, unsigned stages, const double *signals, double *samples) {
  if (stages & (DC_CLOSE | DC_OPEN)) {
    memset(r->scalar_force, 0, (size_t)r->scalars.size * sizeof(double));
    memset(r->kick, 0, (size_t)r->scalars.size * sizeof(double));
    apply_curl(r, false, r->scalar_force, r->e);
    add_loads(r, DC_SCALAR, signals, r->scalar_force);
    dc_blocks_apply(&r->scalar_inverse, -r->memory.base.plan->dt / 2, r->scalar_force, r->kick);
  }
  if (stages & DC_CLOSE) kick_scalar(r, true);
  if (stages & DC_RECORD) {
    read_taps(r, DC_SCALAR, samples);
    read_taps(r, DC_VECTOR, samples);
  }
  if (stages & DC_OPEN) kick_scalar(r, false);
  if (stages & DC_CLEAR) memset(r->e, 0, (size_t)r->vectors.size * sizeof(double));
  if (stages & DC_DRIFT) drift_vector(r, signals);
  if (stages & DC_LIFT) lift_vector(r);
}

static bool launch(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error) {
  (void)error;
  reference *r = (reference *)backend;
  const dc_plan *plan = backend->plan;
  double *scalar = backend->state.scalar;
  for (size_t k = 0; k < dc_plan_scalars(plan); k++)
    r->h[r->scalar_unknown[k]] = scalar[k];
  for (int64_t k = 0; k < sweeps->count; k++)
    sweep(r, sweeps->stages, sweeps->signals ? sweeps->signals + k * plan->signal_count : NULL,
          r->memory.samples + k * plan->tap_count);
  for (size_t k = 0; k < dc_plan_scalars(plan); k++)
    scalar[k] = r->h[r->scalar_unknown[k]];
  dc_in_memory_collect(&r->memory, sweeps);
  return true;
}

static bool upload(dc_backend *backend, dc_error *error) {
  (void)error;
  const reference *r = (reference *)backend;
  for (size_t k = 0; k < dc_plan_vectors(backend->plan); k++)
    r->e[r->vector_unknown[k]] = ((const double *)backend->state.vector)[k];
  return true;
}

static bool download(dc_backend *backend, dc_error *error) {
  (void)error;
  const reference *r = (reference *)backend;
  for (size_t k = 0; k < dc_plan_vectors(backend->plan); k++)
    ((double *)backend->state.vector)[k] = r->e[r->vector_unknown[k]];
  return true;
}

static bool invert_mass(const dc_space *space, double dt, dc_pool *pool, dc_blocks *inverse,
                        dc_error *error) {
  dc_pool scratch = {0};
  dc_triplets mass;
  bool ok = dc_space_lumped_mass(space, dt, &scratch, &mass, error) &&
            dc_blocks_build(&mass, space->pinned, pool, inverse, error);
  dc_pool_free(&scratch);
  if (ok) dc_blocks_invert(inverse);
  return ok;
}

static bool assemble(reference *r, const dc_plan *plan, dc_error *error) {
  dc_pool *pool = &r->memory.pool;
  if (!dc_space_build(plan->domain, plan->basis, DC_GRAD, DC_PRIMAL, pool, &r->scalars, error) ||
      !dc_space_build(plan->domain, plan->basis, DC_CURL, DC_DUAL, pool, &r->vectors, error) ||
      !invert_mass(&r->scalars, 0, pool, &r->scalar_inverse, error) ||
      !invert_mass(&r->vectors, plan->absorb ? plan->dt : 0, pool, &r->vector_inverse, error))
    return false;
  r->scalar_unknown = DC_NEW(pool, int64_t, dc_plan_scalars(plan));
  r->vector_unknown = DC_NEW(pool, int64_t, dc_plan_vectors(plan));
  r->h = DC_NEW(pool, double, r->scalars.size);
  r->scalar_force = DC_NEW(pool, double, r->scalars.size);
  r->kick = DC_NEW(pool, double, r->scalars.size);
  r->e = DC_NEW(pool, double, r->vectors.size);
  r->vector_force = DC_NEW(pool, double, r->vectors.size);
  if (!dc_pool_ok(pool, error)) return false;
  int n = plan->op.n;
  for (int64_t index = 0; index < node_count(plan); index++) {
    node at = node_at(plan, index);
    r->scalar_unknown[(int64_t)at.batch * dc_scalar_size(n) + dc_scalar_node(n, at.k, at.i, at.j)] =
        dc_space_unknown(&r->scalars, at.cell, 0, at.i, at.j);
    for (int c = 0; c < 2; c++)
      r->vector_unknown[vector_place(n, at, c)] =
          dc_space_unknown(&r->vectors, at.cell, c, at.i, at.j);
  }
  return true;
}

static dc_backend *create(const dc_plan *plan, const dc_backend_options *options, dc_error *error) {
  reference *r =
      (reference *)dc_in_memory_create(sizeof *r, &dc_reference_backend, plan, options, error);
  if (!r) return NULL;
  if (assemble(r, plan, error)) return &r->memory.base;
  dc_in_memory_destroy(&r->memory.base);
  return NULL;
}

static bool check(int *device, dc_error *error) {
  (void)device;
  (void)error;
  return true;
}

static int lanes(int degree, dc_precision precision) {
  (void)degree;
  (void)precision;
  return 1;
}

const dc_backend_type dc_reference_backend = {.name = "reference",
                                              .check = check,
                                              .lanes = lanes,
                                              .create = create,
                                              .launch = launch,
                                              .upload = upload,
                                              .download = download,
                                              DC_IN_MEMORY_OPERATIONS};
