#include "prisms.h"

#include "bloch.h"
#include "prism_patches.h"

#include <string.h>

enum { MOST = 2 * DC_MAX_PRISM_CELL };

static size_t bytes_of(const prism_reference *r, dc_field field) {
  return dc_plan_values(plan_of(r), (int)field) * sizeof(double);
}

void dc_solve_prism_mass(const prism_reference *r, int mass, double *values) {
  dc_field field = mass == DC_VECTOR ? DC_VECTOR : DC_SCALAR;
  for (int plane = 0; plane < dc_plane_count(r->shape); plane++) {
    const dc_space *space = &r->spaces[field][dc_is_b_plane(plane)];
    int size = dc_components_on(r->shape, field, plane) * r->shape.n * r->shape.n;
    if (size == 0) continue;
    memset(r->gathered, 0, (size_t)space->size * sizeof *r->gathered);
    memset(r->solved, 0, (size_t)space->size * sizeof *r->solved);
    for (int32_t cell = 0; cell < 3 * space->domain->count; cell++)
      for (int k = 0; k < size; k++)
        r->gathered[space->unknown[cell * size + k]] +=
            values[patch_on(r, field, plane, cell).row + k];
    dc_blocks_apply(&r->inverses[plane][mass], 1, r->gathered, r->solved);
    for (int32_t cell = 0; cell < 3 * space->domain->count; cell++)
      for (int k = 0; k < size; k++)
        values[patch_on(r, field, plane, cell).row + k] =
            r->solved[space->unknown[cell * size + k]];
  }
}

// The curl's entry within a plane, from a component of e at a dual node to one of h at a primal
// node. One of the two is a scalar.
static double curl_entry(const dc_basis *basis, int h_components, int h, int e) {
  int n = basis->n, nodes = n * n;
  double entry = dc_curl_entry(basis, h % nodes / n, h % n, (h_components == 2 ? h : e) / nodes,
                               e % nodes / n, e % n);
  return h_components == 2 ? -entry : entry;
}

static void apply_flat_curl(dc_patch_place h, bool transposed, const double *from, double *to) {
  int nodes = h.r->shape.n * h.r->shape.n;
  for (int row = 0; row < h.components * nodes; row++)
    for (int column = 0; column < (3 - h.components) * nodes; column++)
      to[transposed ? column : row] += curl_entry(plan_of(h.r)->basis, h.components, row, column) *
                                       from[transposed ? row : column];
}

// to += (B ⊗ B) from, or its transpose. For sound it is the nodes' weights.
static void pair(dc_patch_place p, bool transposed, const double *from, double *to) {
  const dc_basis *basis = plan_of(p.r)->basis;
  int n = basis->n;
  for (int h = 0; h < n * n; h++) {
    if (p.r->shape.acoustic) {
      dc_prism_node node = node_of(p, h);
      to[h] += node.weight * node.frame.jacobian * from[h];
    }
    for (int e = 0; !p.r->shape.acoustic && e < n * n; e++)
      to[transposed ? e : h] +=
          basis->B[h / n][e / n] * basis->B[h % n][e % n] * from[transposed ? h : e];
  }
}

// d[b][a] between two planes of a layer.
static double slope_between(const dc_layers *layers, int b_plane, int a_plane) {
  int layer = b_plane / (2 * layers->degree), first = dc_plane_of(layers, layer, 0);
  if (a_plane < first || a_plane > first + 2 * layers->degree) return 0;
  return dc_z_basis_of(layers->degree)->slope[(b_plane - first) / 2][(a_plane - first) / 2] /
         (layers->heights[layer + 1] - layers->heights[layer]);
}

// The term in d of the force on h, or the term in d† of that on e, on the primal nodes.
static void slope_along_z(dc_patch_place p, double *slope) {
  const prism_reference *r = p.r;
  const dc_layers *layers = plan_of(r)->domain->layers;
  int nodes = r->shape.n * r->shape.n;
  memset(slope, 0, MOST * sizeof *slope);
  for (int other = 1 - p.plane % 2; other < dc_plane_count(r->shape); other += 2)
    for (int c = 0; c < p.components; c++) {
      bool on_h = p.field == DC_SCALAR;
      double factor = on_h ? slope_between(layers, p.plane, other)
                           : slope_between(layers, other, p.plane) *
                                 dc_plane_weight(layers, other) / dc_plane_weight(layers, p.plane),
             paired[MOST] = {0};
      if (factor == 0) continue;
      if (p.components == 2 && (c == 0) == on_h) factor = -factor;
      const double *from = (on_h                ? field_of(r, DC_VECTOR)
                            : r->shape.acoustic ? r->second
                                                : r->operand) +
                           patch_on(r, on_h ? DC_VECTOR : DC_SCALAR, other, p.cell).row +
                           (p.components - 1 - c) * nodes;
      if (on_h && !r->shape.acoustic) pair(p, false, from, paired);
      for (int k = 0; k < nodes; k++)
        slope[c * nodes + k] += factor * (on_h && !r->shape.acoustic ? paired[k] : from[k]);
    }
}

static void add_slope(dc_patch_place p, const double *slope, double *force) {
  int nodes = p.r->shape.n * p.r->shape.n;
  for (int c = 0; c < p.components; c++)
    if (p.r->shape.acoustic || p.field == DC_VECTOR)
      pair(p, true, slope + c * nodes, force + c * nodes);
    else
      for (int k = 0; k < nodes; k++)
        force[c * nodes + k] += slope[c * nodes + k];
}

static void add_loads(const prism_reference *r, dc_field field, const double *signals,
                      dc_load_part part, double *force) {
  const dc_operator *op = &plan_of(r)->op;
  const dc_rows *loads = &op->loads[field];
  for (int32_t batch = 0; signals && batch < op->batch_count; batch++)
    for (int64_t row = loads->first_row[batch]; row < loads->first_row[batch + 1]; row++)
      for (int64_t k = loads->first_entry[row]; k < loads->first_entry[row + 1]; k++)
        force[dc_batch_rows(op, batch, (int)field).first + loads->target[row]] +=
            loads->weight[k] * signals[DC_LOAD_PARTS * loads->column[k] + (int)part];
}

static void read_taps(const prism_reference *r, double *samples) {
  const dc_operator *op = &plan_of(r)->op;
  memset(samples, 0, (size_t)plan_of(r)->tap_count * sizeof *samples);
  for (int field = 0; field < 2; field++)
    for (int32_t batch = 0; batch < op->batch_count; batch++) {
      const dc_rows *taps = &op->taps[field];
      const double *values = field_of(r, (dc_field)field) + dc_batch_rows(op, batch, field).first;
      for (int64_t row = taps->first_row[batch]; row < taps->first_row[batch + 1]; row++)
        for (int64_t k = taps->first_entry[row]; k < taps->first_entry[row + 1]; k++)
          samples[taps->target[row]] += taps->weight[k] * values[taps->column[k]];
    }
}

// Twins have batches next to each other.
static void turn(const prism_reference *r, int sign, double *values) {
  for (int64_t k = 0; plan_of(r)->domain->is_complex && k < patch_count(r); k++) {
    dc_patch_place p = patch_number(r, DC_SCALAR, k);
    for (int row = 0; p.cell / 3 % 2 == 0 && row < p.components * r->shape.n * r->shape.n; row++)
      dc_turn(values + p.row + row, (size_t)dc_column_size(r->shape, DC_SCALAR),
              sign * dc_cell_phase(plan_of(r)->domain, p.cell));
  }
}

static void force_to_kick(const prism_reference *r, double *force) {
  turn(r, 1, force);
  dc_solve_prism_mass(r, DC_SCALAR, force);
  for (size_t k = 0; k < dc_plan_values(plan_of(r), DC_SCALAR); k++)
    force[k] *= -plan_of(r)->stepping.dt / 2;
}

// Leaves the kick in `force`, and in a first sweep that of the second force in `second`.
static void find_kicks(const prism_reference *r, unsigned stages, const double *signals) {
  memset(r->force[DC_SCALAR], 0, bytes_of(r, DC_SCALAR));
  memset(r->second, 0, bytes_of(r, DC_SCALAR));
  for (int64_t k = 0; k < patch_count(r); k++) {
    dc_patch_place h = patch_number(r, DC_SCALAR, k);
    double slope[MOST], stretched[MOST];
    apply_flat_curl(h, false, field_of(r, DC_VECTOR) + patch_number(r, DC_VECTOR, k).row,
                    r->force[DC_SCALAR] + h.row);
    if (!dc_is_b_plane(h.plane)) continue;
    slope_along_z(h, slope);
    add_slope(h, slope, r->force[DC_SCALAR] + h.row);
    if (stages & DC_CORRECT) continue;
    memcpy(stretched, slope, sizeof slope);
    dc_reference_stretch_slope(h, true, stages & DC_OPEN, stretched);
    for (int row = 0; row < MOST; row++)
      stretched[row] -= slope[row];
    add_slope(h, stretched, r->second + h.row);
  }
  add_loads(r, DC_SCALAR, signals, DC_LOAD_FALL, r->force[DC_SCALAR]);
  add_loads(r, DC_SCALAR, signals, DC_LOAD_REST, r->second);
  force_to_kick(r, r->force[DC_SCALAR]);
  force_to_kick(r, r->second);
}

static void half_step(const prism_reference *r, unsigned half, const double *signals) {
  size_t count = dc_plan_values(plan_of(r), DC_SCALAR);
  double *change = r->force[DC_SCALAR];
  find_kicks(r, half, signals);
  if (half == DC_OPEN) memcpy(r->saved, change, count * sizeof *change);
  for (size_t k = 0; k < count; k++)
    change[k] += r->second[k];
  for (int64_t k = 0; k < patch_count(r); k++) {
    dc_patch_place h = patch_number(r, DC_SCALAR, k);
    dc_reference_respond_h(h, half == DC_CLOSE, change + h.row);
  }
  for (size_t k = 0; k < count; k++)
    field_of(r, DC_SCALAR)[k] += change[k];
}

static void drift(const prism_reference *r, bool first, const double *signals) {
  double *force = memset(r->force[DC_VECTOR], 0, bytes_of(r, DC_VECTOR));
  dc_reference_stretch_operand(r, first);
  turn(r, -1, r->operand);
  turn(r, -1, r->second);
  for (int64_t k = 0; k < patch_count(r); k++) {
    dc_patch_place e = patch_number(r, DC_VECTOR, k), h = patch_number(r, DC_SCALAR, k);
    double slope[MOST];
    apply_flat_curl(h, true, r->operand + h.row, force + e.row);
    if (first) dc_reference_respond_e(e);
    if (dc_is_b_plane(e.plane)) continue;
    slope_along_z(e, slope);
    dc_reference_stretch_slope(e, first, true, slope);
    add_slope(e, slope, force + e.row);
  }
  add_loads(r, DC_VECTOR, signals, DC_LOAD_REST, force);
  dc_solve_prism_mass(r, DC_VECTOR, force);
  for (size_t k = 0; k < dc_plan_values(plan_of(r), DC_VECTOR); k++)
    field_of(r, DC_VECTOR)[k] += plan_of(r)->stepping.dt * force[k];
}

// Sweep j of a levelled step. A column that it does not reach has the operand 0.
static void correct(const prism_reference *r, int j) {
  const dc_plan *plan = plan_of(r);
  int level = dc_sweep_level(plan->op.deepest, j), size = dc_column_size(r->shape, DC_SCALAR);
  size_t count = dc_plan_values(plan, DC_SCALAR);
  double *saved = r->saved + (size_t)__builtin_popcount((unsigned)j) * count,
         *before = saved - count;
  find_kicks(r, DC_CORRECT, NULL);
  memcpy(saved, r->force[DC_SCALAR], count * sizeof *saved);
  for (size_t k = 0; k < count; k++) {
    dc_pace pace = plan->domain->paces[plan->triangle[k / (size_t)size]];
    r->operand[k] =
        pace.level < level ? 0 : 2 * dc_pace_weight(pace, level - 1) * (saved[k] - before[k]);
  }
  drift(r, false, NULL);
}

static void lift(const prism_reference *r) {
  int nodes = r->shape.n * r->shape.n;
  double *e = field_of(r, DC_VECTOR);
  for (int64_t k = 0; k < patch_count(r); k++) {
    dc_patch_place p = patch_number(r, DC_VECTOR, k);
    dc_plane_weights weights = weights_of(p);
    for (int node = 0; node < nodes; node++) {
      dc_prism_node at = node_of(p, node);
      dc_symmetric m = dc_step_mass(&weights, &at);
      double *x = e + p.row + node, *y = x + (p.components - 1) * nodes, old = *x;
      *x = m.xx * old + m.xy * *y;
      if (p.components == 2) *y = m.xy * old + m.yy * *y;
    }
  }
  dc_solve_prism_mass(r, DC_VECTOR, e);
}

static void step(const prism_reference *r, unsigned stages, const double *signals,
                 double *samples) {
  if (stages & DC_CLOSE) half_step(r, DC_CLOSE, signals);
  if ((stages & DC_RECORD) && samples) read_taps(r, samples);
  if (stages & DC_OPEN) half_step(r, DC_OPEN, signals);
  if (stages & DC_OPEN) dc_reference_damp_rough(r);
  if (stages & DC_CLEAR) memset(field_of(r, DC_VECTOR), 0, bytes_of(r, DC_VECTOR));
  if (stages & DC_LIFT) lift(r);
  if (!(stages & DC_DRIFT)) return;
  memcpy(r->operand, field_of(r, DC_SCALAR), bytes_of(r, DC_SCALAR));
  drift(r, true, signals);
  for (int j = 1; j < 1 << plan_of(r)->op.deepest; j++)
    correct(r, j);
}

static bool launch(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error) {
  (void)error;
  for (int64_t k = 0; k < sweeps->count; k++)
    step((prism_reference *)backend, sweeps->stages,
         sweeps->signals ? sweeps->signals + k * backend->plan->signal_count : NULL,
         sweeps->samples ? sweeps->samples + k * backend->plan->tap_count : NULL);
  return true;
}

static void add_patch_mass(dc_patch_place p, int mass, dc_pool *pool, dc_triplets *matrix,
                           bool *deleted) {
  const dc_space *space = &p.r->spaces[p.field][dc_is_b_plane(p.plane)];
  dc_plane_weights weights = weights_of(p);
  int n = p.r->shape.n;
  for (int node = 0; node < n * n; node++) {
    dc_prism_node at = node_of(p, node);
    dc_symmetric m = mass == STRETCHED_MASS
                         ? dc_mass_for(&at, p.components,
                                       dc_side_stretch(weights.triangle, p.components, weights.dt))
                         : dc_step_mass(&weights, &at);
    for (int k = 0; k < p.components * p.components; k++) {
      int64_t row = dc_space_unknown(space, p.cell, k / 2, at.i, at.j);
      dc_triplets_add(matrix, pool, row, dc_space_unknown(space, p.cell, k % 2, at.i, at.j),
                      k == 0   ? m.xx
                      : k == 3 ? m.yy
                               : m.xy);
      deleted[row] |= weights.blocked || (weights.dual && space->pinned[row]);
    }
  }
}

static bool invert_mass(prism_reference *r, int plane, int mass, dc_error *error) {
  dc_field field = mass == DC_VECTOR ? DC_VECTOR : DC_SCALAR;
  const dc_space *space = &r->spaces[field][dc_is_b_plane(plane)];
  if (dc_components_on(r->shape, field, plane) == 0) return true;
  dc_pool scratch = {0};
  dc_triplets matrix = {space->size, space->size, 0, NULL};
  bool *deleted = DC_NEW(&scratch, bool, space->size);
  for (int32_t cell = 0; deleted && cell < 3 * space->domain->count; cell++)
    add_patch_mass(patch_on(r, field, plane, cell), mass, &scratch, &matrix, deleted);
  bool ok = dc_pool_ok(&scratch, error) &&
            dc_blocks_build(&matrix, deleted, &r->memory.pool, &r->inverses[plane][mass], error);
  dc_pool_free(&scratch);
  if (ok) dc_blocks_invert(&r->inverses[plane][mass]);
  return ok;
}

// Sound's v_z shares nothing.
static bool build_space(prism_reference *r, dc_field field, int plane, dc_error *error) {
  const dc_plan *plan = plan_of(r);
  dc_space *space = &r->spaces[field][plane];
  bool dual = dc_is_dual(r->shape, field, plane);
  if (!dc_space_build(plan->domain, plan->basis,
                      dc_components_on(r->shape, field, plane) == 2 ? DC_CURL : DC_GRAD,
                      dual ? DC_DUAL : DC_PRIMAL, &r->memory.pool, space, error))
    return false;
  if (dual || field == DC_SCALAR) return true;
  space->size = dc_space_local(space, 3 * plan->domain->count, 0, 0, 0);
  for (int64_t k = 0; k < space->size; k++)
    space->unknown[k] = k;
  return true;
}

static bool assemble(prism_reference *r, dc_error *error) {
  const dc_plan *plan = plan_of(r);
  dc_pool *pool = &r->memory.pool;
  size_t count = dc_plan_values(plan, DC_SCALAR),
         most = 6 * (size_t)plan->domain->count * (size_t)(plan->op.n * plan->op.n);
  r->shape = plan->op.columns.shape;
  r->batch_of = DC_NEW(pool, int32_t, plan->domain->count);
  r->inverses = dc_pool_alloc(pool, (size_t)dc_plane_count(r->shape), sizeof *r->inverses);
  r->gathered = DC_NEW(pool, double, most);
  r->solved = DC_NEW(pool, double, most);
  r->force[DC_SCALAR] = DC_NEW(pool, double, count);
  r->force[DC_VECTOR] = DC_NEW(pool, double, dc_plan_values(plan, DC_VECTOR));
  r->second = DC_NEW(pool, double, count);
  r->operand = DC_NEW(pool, double, count);
  r->saved = DC_NEW(pool, double, (size_t)(plan->op.deepest + 1) * count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t batch = 0; batch < plan->op.batch_count; batch++)
    r->batch_of[plan->triangle[batch]] = batch;
  for (int k = 0; k < 4; k++)
    if (!build_space(r, (dc_field)(k / 2), k % 2, error)) return false;
  for (int k = 0; k < MASSES * dc_plane_count(r->shape); k++)
    if (!invert_mass(r, k / MASSES, k % MASSES, error)) return false;
  return true;
}

dc_backend *dc_create_prism_reference(const dc_plan *plan, const dc_backend_options *options,
                                      dc_error *error) {
  static const dc_backend_type type = {.name = "reference",
                                       .launch = launch,
                                       .upload = dc_in_memory_ready,
                                       .download = dc_in_memory_ready,
                                       DC_IN_MEMORY_OPERATIONS};
  prism_reference *r =
      (prism_reference *)dc_in_memory_create(sizeof *r, &type, plan, options, error);
  if (!r) return NULL;
  if (assemble(r, error)) return &r->memory.base;
  dc_in_memory_destroy(&r->memory.base);
  return NULL;
}
