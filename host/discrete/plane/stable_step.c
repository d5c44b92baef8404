// dt_max = 2 / √λ, for the largest eigenvalue λ of A = M_μ⁻¹ C M_ε⁻¹ Cᵀ.
//
// Two sweeps with the step τ turn h into (1 - τ² A / 2) h, so Lanczos runs on the back end itself.
#include "stable_step.h"

#include "constraints.h"
#include "engine/fields.h"
#include "mass.h"
#include "noise.h"
#include "plane.h"
#include "tridiagonal.h"

#include <math.h>

static void set_start(const dc_sweeper *s, void *masses) {
  const dc_plan *plan = &s->placement.plan;
  const dc_domain *domain = plan->domain;
  int size = dc_scalar_size(plan->op.n);
  double unit = domain->triangles[0].scalar_weight * dc_cell_frame(domain, 0, 0, 0).jacobian;
#pragma omp parallel for num_threads(s->hardware->threads)
  for (int32_t slot = 0; slot < (int32_t)dc_plan_slots(plan); slot++) {
    int32_t t = plan->triangle[slot];
    if (t < 0 || (plan->stepping.freeze_layers && t >= domain->inner_count)) continue;
    double mass[DC_MAX_SCALARS], h[DC_MAX_SCALARS];
    dc_scalar_masses(domain, plan->basis, t, mass);
    for (int k = 0; k < size; k++)
      mass[k] /= unit;
    dc_scalar_noise(t, size, mass, h);
    dc_constrain_scalar(domain, plan->basis, t, 0, h);
    dc_slot_put(plan, &(dc_state){{masses}}, DC_SCALAR, slot, mass);
    dc_slot_put(plan, &s->backend->state, DC_SCALAR, slot, h);
  }
}

static bool total(const dc_step_search *search, bool ok, double *value, dc_error *error) {
  if (!ok) return dc_team_abort(search->hardware->team, error);
  dc_team_sum(search->hardware->team, value, 1);
  return isfinite(*value) || dc_refuse(error,
                                       "%s: the sizes and materials are beyond the range of the "
                                       "precision: choose other units, or double precision",
                                       search->source);
}

// A random start gives an eigenvector the share 1 / unknowns, and less than 1e-10 of that once in
// 1e5 meshes. So it stops when an eigenvalue that would upset the automatic step has no more than
// that.
static bool iterate(const dc_step_search *search, dc_sweeper *s, double *largest, dc_error *error) {
  dc_backend *b = s->backend;
  dc_tridiagonal t = {0}; // of τ² A
  double square = 0, older_norm = 1;
  if (!total(search, b->type->krylov_dot(b, &square, error), &square, error)) return false;
  do {
    double norm = sqrt(square), dot = 0;
    if (!dc_sweep_once(s, DC_CLEAR | DC_DRIFT, error) ||
        !dc_sweep_once(s, DC_PROJECT | DC_CLOSE, error) ||
        !total(search, b->type->krylov_dot(b, &dot, error), &dot, error))
      return false;
    double alpha = dot / square, c[3] = {1 / norm, -alpha / norm, -t.off[t.size] / 2 / older_norm};
    if (!total(search, b->type->krylov_next(b, c, &square, error), &square, error)) return false;
    t.diagonal[t.size] = 2 * (1 - alpha);
    t.off[++t.size] = 2 * sqrt(square);
    older_norm = norm;
    *largest = dc_largest_eigenvalue(&t);
  } while (t.size < DC_MAX_ITERATIONS && t.off[t.size] > 1e-5 &&
           dc_share_above(&t, *largest / (DC_STEP_SAFETY * DC_STEP_SAFETY)) * s->triangle_count *
                   dc_scalar_size(search->basis->n) >
               1e-10);
  return true;
}

// To ten bits, so that round-off in the sums cannot make the step depend on the back end.
static double round_down(double x) {
  int exponent;
  double fraction = frexp(x, &exponent);
  return ldexp(floor(ldexp(fraction, 10) + 1e-3), exponent - 10);
}

static bool start(const dc_step_search *search, dc_sweeper *s, dc_error *error) {
  const dc_plan *plan = &s->placement.plan;
  if (!dc_sweeper_renew(
          s, (dc_stepping){.dt = search->scale, .freeze_layers = search->without_layers}, error))
    return false;
  void *masses = dc_pool_alloc(&s->pool, dc_plan_values(plan, DC_SCALAR), plan->precision);
  bool ok = dc_pool_ok(&s->pool, error);
  if (ok) set_start(s, masses);
  ok = ok && s->backend->type->upload(s->backend, error) &&
       s->backend->type->krylov_start(s->backend, masses, error);
  return dc_team_agree(search->hardware->team, ok, error);
}

bool dc_stable_step(const dc_step_search *search, const dc_domain *domain, double *dt_max,
                    dc_error *error) {
  dc_sweeper sweeper;
  double largest = 0;
  bool ok =
      dc_sweeper_open(&sweeper, &dc_plane, search->hardware, domain, search->basis, NULL, error) &&
      start(search, &sweeper, error) && iterate(search, &sweeper, &largest, error);
  dc_sweeper_close(&sweeper);
  // One triangle of degree 0 between pinned walls has only the eigenvalue 0, and any step will do.
  *dt_max = round_down(largest > 1e-5 ? 2 * search->scale / sqrt(largest) : search->scale);
  return ok;
}
