// The reference back end, which works in double precision on one thread. The scalar lives in
// `state`. The vector is copied there and back on request.
#include "formulas.h"
#include "prisms.h"
#include "surfaces.h"

static bool launch(dc_backend *backend, const dc_sweeps *sweeps, dc_error *error) {
  (void)error;
  reference *r = (reference *)backend;
  const dc_plan *plan = backend->plan;
  double *scalar = backend->state.block[DC_SCALAR];
  for (size_t k = 0; k < dc_plan_values(plan, DC_SCALAR); k++)
    r->h[r->scalar_unknown[k]] = scalar[k];
  for (int64_t k = 0; k < sweeps->count; k++)
    dc_reference_step(r, sweeps->stages,
                      sweeps->signals ? sweeps->signals + k * plan->signal_count : NULL,
                      sweeps->samples ? sweeps->samples + k * plan->tap_count : NULL);
  for (size_t k = 0; k < dc_plan_values(plan, DC_SCALAR); k++)
    scalar[k] = r->h[r->scalar_unknown[k]];
  return true;
}

static bool upload(dc_backend *backend, dc_error *error) {
  (void)error;
  const reference *r = (reference *)backend;
  for (size_t k = 0; k < dc_plan_values(backend->plan, DC_VECTOR); k++)
    r->e[r->vector_unknown[k]] = ((const double *)backend->state.block[DC_VECTOR])[k];
  return true;
}

static bool download(dc_backend *backend, dc_error *error) {
  (void)error;
  const reference *r = (reference *)backend;
  for (size_t k = 0; k < dc_plan_values(backend->plan, DC_VECTOR); k++)
    ((double *)backend->state.block[DC_VECTOR])[k] = r->e[r->vector_unknown[k]];
  dc_reference_store_surfaces(r);
  return true;
}

static bool invert_mass(const dc_space *space, double dt, dc_pool *pool, dc_blocks *inverse,
                        dc_error *error) {
  dc_pool scratch = {0};
  dc_triplets mass;
  bool ok = dc_space_lumped_mass(space, dt, &scratch, &mass, error);
  if (ok && space->conformity == DC_CURL) dc_reference_weigh_surfaces(space, dt, &scratch, &mass);
  ok = ok && dc_pool_ok(&scratch, error) &&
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
      !invert_mass(&r->vectors, dc_lossy_step(plan), pool, &r->vector_inverse, error))
    return false;
  r->scalar_unknown = DC_NEW(pool, int64_t, dc_plan_values(plan, DC_SCALAR));
  r->vector_unknown = DC_NEW(pool, int64_t, dc_plan_values(plan, DC_VECTOR));
  r->h = DC_NEW(pool, double, r->scalars.size);
  r->scalar_force = DC_NEW(pool, double, r->scalars.size);
  r->kick = DC_NEW(pool, double, r->scalars.size);
  r->whole = DC_NEW(pool, double, r->scalars.size);
  r->operand = DC_NEW(pool, double, r->scalars.size);
  r->saved = DC_NEW(pool, double, (plan->op.deepest + 1) * r->scalars.size);
  r->e = DC_NEW(pool, double, r->vectors.size);
  r->vector_force = DC_NEW(pool, double, r->vectors.size);
  r->cell_force = DC_NEW(pool, double, dc_plan_values(plan, DC_VECTOR));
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
  if (plan->op.columns.rows) return dc_create_prism_reference(plan, options, error);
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

static int lanes(int degree, bool columns, dc_precision precision) {
  (void)columns;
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
