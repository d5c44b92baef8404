// dt_max = 2 / √λ, for the largest eigenvalue λ of A = M_μ⁻¹ C M_ε⁻¹ Cᵀ.
//
// Two sweeps with the step τ turn h into (1 - τ² A / 2) h, so Lanczos runs on the back end itself.
#include "fields.h"

#include <math.h>

enum { MAX_ITERATIONS = 400 };

// The tridiagonal matrix of τ² A. off[k] joins k - 1 and k.
typedef struct {
  int size;
  double diagonal[MAX_ITERATIONS], off[MAX_ITERATIONS + 1];
} tridiagonal;

static bool is_above_spectrum(const tridiagonal *t, double x) {
  double pivot = 1;
  for (int k = 0; k < t->size && pivot > 0; k++)
    pivot = x - t->diagonal[k] - t->off[k] * t->off[k] / pivot;
  return pivot > 0;
}

static double largest_eigenvalue(const tridiagonal *t) {
  double low = 0, high = 0;
  for (int k = 0; k < t->size; k++)
    high = fmax(high, t->diagonal[k] + t->off[k] + t->off[k + 1]);
  for (int iteration = 0; iteration < 60; iteration++)
    *(is_above_spectrum(t, (low + high) / 2) ? &high : &low) = (low + high) / 2;
  return high;
}

// At most this share of the start vector lies in eigenvalues above x, for x above the Ritz values:
// 1 / Σ p_k(x)² over the orthonormal Lanczos polynomials (Chebyshev-Markov-Stieltjes).
static double share_above(const tridiagonal *t, double x) {
  double before = 0, p = 1, sum = 1;
  for (int k = 0; k < t->size; k++) {
    double next = ((x - t->diagonal[k]) * p - t->off[k] * before) / t->off[k + 1];
    before = p;
    p = next;
    sum += p * p;
  }
  return 1 / sum;
}

// In (-1, 1). It depends on the unknown alone, not on where a back end keeps it.
static double noise(uint64_t index) {
  uint64_t x = (index + 1) * 0x9E3779B97F4A7C15U;
  for (int round = 0; round < 2; round++)
    x = (x ^ x >> 31) * 0xD6E8FEB86659FD93U;
  return ((double)(x >> 11) + 0.5) * 0x1p-52 - 1;
}

static void set_start(dc_simulation *sim, bool without_layers, void *masses) {
  const dc_domain *domain = &sim->mesh.domain;
  int size = dc_scalar_size(sim->basis.n);
  double unit = domain->triangles[0].scalar_weight * dc_cell_frame(domain, 0, 0, 0).jacobian;
#pragma omp parallel for num_threads(sim->threads)
  for (size_t slot = 0; slot < dc_plan_slots(&sim->layout.plan); slot++) {
    int32_t t = sim->layout.plan.triangle[slot];
    if (t < 0 || (without_layers && t >= domain->inner_count)) continue;
    double mass[DC_MAX_SCALARS], h[DC_MAX_SCALARS];
    dc_scalar_masses(domain, &sim->basis, t, mass);
    for (int k = 0; k < size; k++) {
      mass[k] /= unit;
      h[k] = noise((uint64_t)t * (uint64_t)size + (uint64_t)k) / sqrt(mass[k]);
    }
    dc_lane_put(&sim->layout.plan, masses, (int32_t)slot, size, mass);
    dc_lane_put(&sim->layout.plan, sim->backend->state.scalar, (int32_t)slot, size, h);
  }
}

static bool total(const dc_simulation *sim, bool ok, double *value, dc_error *error) {
  if (!ok) return dc_team_abort(sim->team, error);
  dc_team_sum(sim->team, value, 1);
  return isfinite(*value) || dc_refuse(error,
                                       "%s: the sizes and materials are beyond the range of the "
                                       "precision: choose other units, or double precision",
                                       sim->c.source);
}

// A random start gives an eigenvector the share 1 / unknowns, and less than 1e-10 of that once in
// 1e5 meshes. So it stops when an eigenvalue that would upset the automatic step has no more than
// that.
static bool iterate(dc_simulation *sim, double *largest, dc_error *error) {
  dc_backend *b = sim->backend;
  tridiagonal t = {0};
  double square = 0, older_norm = 1;
  if (!total(sim, b->type->krylov_dot(b, &square, error), &square, error)) return false;
  do {
    double norm = sqrt(square), dot = 0;
    if (!dc_sweep_once(sim, DC_CLEAR | DC_DRIFT, error) ||
        !dc_sweep_once(sim, DC_PROJECT | DC_CLOSE, error) ||
        !total(sim, b->type->krylov_dot(b, &dot, error), &dot, error))
      return false;
    double alpha = dot / square, c[3] = {1 / norm, -alpha / norm, -t.off[t.size] / 2 / older_norm};
    if (!total(sim, b->type->krylov_next(b, c, &square, error), &square, error)) return false;
    t.diagonal[t.size] = 2 * (1 - alpha);
    t.off[++t.size] = 2 * sqrt(square);
    older_norm = norm;
    *largest = largest_eigenvalue(&t);
  } while (t.size < MAX_ITERATIONS && t.off[t.size] > 1e-5 &&
           share_above(&t, *largest / (DC_STEP_SAFETY * DC_STEP_SAFETY)) *
                   (double)sim->scalar_dofs >
               1e-10);
  return true;
}

// To ten bits, so that round-off in the sums cannot make the step depend on the back end.
static double round_down(double x) {
  int exponent;
  double fraction = frexp(x, &exponent);
  return ldexp(floor(ldexp(fraction, 10) + 1e-3), exponent - 10);
}

bool dc_stable_step(dc_simulation *sim, double scale, bool without_layers, double *dt_max,
                    dc_error *error) {
  dc_plan *plan = &sim->layout.plan;
  plan->dt = scale;
  plan->absorb = false;
  plan->freeze_layers = without_layers;
  if (!dc_renew_backend(sim, error)) return false;
  dc_pool pool = {0};
  void *masses = dc_pool_alloc(&pool, dc_plan_scalars(plan), plan->precision);
  bool ok = dc_pool_ok(&pool, error);
  if (ok) set_start(sim, without_layers, masses);
  ok = ok && sim->type->upload(sim->backend, error) &&
       sim->type->krylov_start(sim->backend, masses, error);
  double largest = 0;
  ok = dc_team_agree(sim->team, ok, error) && iterate(sim, &largest, error);
  sim->type->destroy(sim->backend);
  sim->backend = NULL;
  dc_pool_free(&pool);
  // One triangle of degree 0 between pinned walls has only the eigenvalue 0, and any step will do.
  *dt_max = round_down(largest > 1e-5 ? 2 * scale / sqrt(largest) : scale);
  return ok;
}
