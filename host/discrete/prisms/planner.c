#include "planner.h"

#include "discrete/batches/batches.h"

#include <math.h>

typedef struct {
  dc_plan *plan;
  dc_column_shape shape;
  int planes;
  int *alike; // [stack][plane]: the first plane of its kind that has the same weights
} planner;

static int32_t take_rows(int *size, int count) {
  *size += count;
  return *size - count;
}

void dc_lay_out_column(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                       dc_plane_entry *entries, int sizes[DC_BLOCKS]) {
  dc_column_shape shape = dc_shape_of(domain->layers, basis->n);
  int nodes = 3 * basis->n * basis->n;
  bool absorbs = domain->triangles[triangle].zone == DC_ABSORBING;
  sizes[DC_LAYER] = sizes[DC_RESPONSE] = 0;
  for (int plane = 0; plane < dc_plane_count(shape); plane++) {
    dc_plane_entry e = {{-1, -1}, {-1, -1}, {0, 0}, {-1, -1}, {-1, -1}, -1};
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
      dc_plane_weights w = dc_weights_on(domain, basis, triangle, field, plane, 0);
      sizes[field] = dc_column_size(shape, field);
      e.pole_count[field] = w.pole_count;
      if (w.lossy)
        e.poles[field] = take_rows(&sizes[DC_RESPONSE], (2 * w.pole_count + (field == DC_SCALAR)) *
                                                            w.components * nodes);
      if (absorbs && w.components && (field == DC_SCALAR || w.dual))
        e.side_pml[field] = take_rows(&sizes[DC_LAYER], 2 * nodes);
    }
    if (dc_plane_sigma(domain->layers, plane) > 0)
      e.vertical_pml = take_rows(&sizes[DC_LAYER], dc_sloped_components(shape) * nodes);
    if (entries) entries[plane] = e;
  }
}

static bool same_mixture(dc_mixture a, dc_mixture b) {
  for (int k = 0; k < a.count && a.count == b.count; k++)
    if (a.fillings[k] != b.fillings[k] || a.shares[k] != b.shares[k]) return false;
  return a.count == b.count;
}

// The σ that a plane's losses follow, or 0.
static double sigma_of_losses(const dc_layers *layers, dc_mixture m, int plane) {
  bool follows = layers->losses[1] > 0;
  for (int k = 0; k < m.count; k++)
    follows |= m.fillings[k]->in_pml && dc_oscillates(&m.fillings[k]->dispersion[DC_VECTOR]);
  return follows ? dc_plane_sigma(layers, plane) : 0;
}

// The floor and the ceiling have walls of their own.
static void find_alike_planes(const planner *p, const dc_layers *layers) {
  for (int stack = 0; stack < layers->stack_count; stack++)
    for (int plane = 0, *alike = p->alike + stack * p->planes; plane < p->planes; plane++) {
      dc_mixture own = dc_mixture_of(layers, stack, DC_VECTOR, plane);
      alike[plane] = plane;
      double sigma = sigma_of_losses(layers, own, plane);
      for (int other = 2 - plane % 2; other < plane && plane + 1 < p->planes; other += 2)
        if (alike[other] == other && sigma_of_losses(layers, own, other) == sigma &&
            same_mixture(own, dc_mixture_of(layers, stack, DC_VECTOR, other)))
          alike[plane] = other;
    }
}

static bool looks_alike(const planner *p, int32_t triangle, int plane, int other) {
  const dc_triangle *t = &p->plan->domain->triangles[triangle];
  const int *alike = p->alike + t->stack * p->planes;
  return !t->grading && alike[plane] == alike[other];
}

// A metric's shares depend on the neighbours too.
static bool batch_looks_alike(const planner *p, int32_t batch, int plane, int other) {
  const dc_plan *plan = p->plan;
  for (int lane = 0; lane < plan->op.lanes; lane++) {
    int32_t triangle = plan->triangle[batch * plan->op.lanes + lane];
    if (triangle >= 0 && !looks_alike(p, triangle, plane, other)) return false;
    for (int k = 0; triangle >= 0 && k < 3; k++) {
      int32_t across = plan->domain->triangles[triangle].across[k];
      if (across >= 0 && !looks_alike(p, across / 3, plane, other)) return false;
    }
  }
  return true;
}

bool dc_has_frames(const dc_operator *op, int32_t batch) {
  int planes = dc_plane_count(op->columns.shape);
  const dc_plane_entry *entries = op->columns.planes + (int64_t)batch * planes;
  for (int plane = 0; plane < planes; plane++)
    if (entries[plane].poles[DC_VECTOR] >= 0) return true;
  return op->columns.shape.acoustic || op->batches[batch].zone == DC_ABSORBING;
}

// Gives the batch's count of rows.
static int place_coefficients(const planner *p, int32_t index) {
  const dc_operator *op = &p->plan->op;
  dc_batch *batch = &op->batches[index];
  dc_plane_entry *entries = op->columns.planes + (int64_t)index * p->planes;
  int n = op->n, rows = DC_PACE_WEIGHTS + batch->level;
  batch->shares = batch->metric + rows;
  if (dc_has_frames(op, index)) rows += dc_frames_size(n);
  if (batch->zone == DC_ABSORBING && !p->shape.acoustic) rows += 3 * dc_cell_metric_size(n, 2);
  for (int plane = 0; plane < p->planes; plane++) {
    dc_plane_entry *own = &entries[plane];
    int first = plane % 2;
    while (first < plane && !batch_looks_alike(p, index, plane, first))
      first += 2;
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
      int components = dc_components_on(p->shape, field, plane);
      if (components)
        own->metric[field] = first < plane
                                 ? entries[first].metric[field]
                                 : take_rows(&rows, 3 * dc_cell_metric_size(n, components));
      if (own->poles[field] >= 0)
        own->medium[field] = take_rows(&rows, dc_pole_gains(own->pole_count[field]) +
                                                  (field == DC_VECTOR ? 6 * n : 0));
    }
  }
  return rows;
}

// The columns of a batch are laid out alike, and its first lane always has one.
static void lay_out_batches(const planner *p) {
  dc_plan *plan = p->plan;
  for (int32_t index = 0; index < plan->op.batch_count; index++) {
    dc_batch *batch = &plan->op.batches[index];
    int sizes[DC_BLOCKS] = {0};
    dc_lay_out_column(plan->domain, plan->basis, plan->triangle[index * plan->op.lanes],
                      plan->op.columns.planes + (int64_t)index * p->planes, sizes);
    for (int block = 0; block < DC_BLOCKS; block++) {
      plan->op.columns.rows[index * DC_BLOCKS + block] =
          (dc_row_range){plan->block_rows[block], sizes[block]};
      plan->block_rows[block] += sizes[block];
    }
    batch->saved = plan->saved_count;
    plan->saved_count += batch->level;
    batch->metric = plan->coefficient_rows;
    plan->coefficient_rows += place_coefficients(p, index);
  }
}

// Over all ranks. Only the stack and the zone decide a column's sizes.
static void find_widths(const planner *p, bool (*seen)[DC_ZONES]) {
  dc_plan *plan = p->plan;
  for (int32_t triangle = 0; triangle < plan->domain->count; triangle++) {
    const dc_triangle *t = &plan->domain->triangles[triangle];
    int sizes[DC_BLOCKS] = {0};
    if (seen[t->stack][t->zone]) continue;
    seen[t->stack][t->zone] = true;
    dc_lay_out_column(plan->domain, plan->basis, triangle, NULL, sizes);
    for (int block = 0; block < DC_BLOCKS; block++)
      if (sizes[block] > plan->block_width[block]) plan->block_width[block] = sizes[block];
  }
}

static bool mesh_looks_alike(const planner *p, int plane, int other) {
  for (int stack = 0; stack < p->plan->domain->layers->stack_count; stack++)
    if (p->alike[stack * p->planes + plane] != p->alike[stack * p->planes + other]) return false;
  return !p->plan->domain->gradings;
}

static void number_fan_sets(const planner *p) {
  dc_operator *op = &p->plan->op;
  op->fans.set_count = 0;
  for (int plane = 0; plane < p->planes; plane++) {
    if (!dc_is_dual(p->shape, DC_VECTOR, plane)) continue;
    int first = plane % 2;
    while (first < plane && !mesh_looks_alike(p, plane, first))
      first += 2;
    op->columns.fan_set[dc_trace_plane(p->shape, plane)] =
        first < plane ? op->columns.fan_set[dc_trace_plane(p->shape, first)] : op->fans.set_count++;
  }
}

static bool lay_out(planner *p, dc_pool *pool, dc_pool *scratch, dc_error *error) {
  dc_plan *plan = p->plan;
  dc_operator *op = &plan->op;
  int stacks = plan->domain->layers->stack_count;
  bool(*seen)[DC_ZONES] = dc_pool_alloc(scratch, (size_t)stacks, sizeof *seen);
  p->alike = DC_NEW(scratch, int, stacks * p->planes);
  op->columns = (dc_columns){p->shape, DC_NEW(pool, dc_row_range, DC_BLOCKS * op->batch_count),
                             DC_NEW(pool, dc_plane_entry, (int64_t)p->planes * op->batch_count),
                             DC_NEW(pool, int32_t, op->trace_planes)};
  if (!dc_pool_ok(pool, error) || !dc_pool_ok(scratch, error)) return false;
  find_alike_planes(p, plan->domain->layers);
  lay_out_batches(p);
  find_widths(p, seen);
  number_fan_sets(p);
  plan->table_size = dc_plane_table(p->shape, p->planes);
  return dc_allocate_coefficients(plan, pool, error);
}

bool dc_plan_columns(const dc_plan_request *request, dc_pool *pool, dc_placement *placement,
                     dc_error *error) {
  dc_column_shape shape = dc_shape_of(request->domain->layers, request->basis->n);
  planner p = {&placement->plan, shape, dc_plane_count(shape), NULL};
  if (!dc_link_batches(request, dc_trace_plane(shape, p.planes), pool, placement, error))
    return false;
  dc_pool scratch = {0};
  bool ok = lay_out(&p, pool, &scratch, error);
  dc_pool_free(&scratch);
  return ok;
}
