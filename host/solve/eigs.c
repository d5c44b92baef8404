// The `eigs` job: C M_ε⁻¹ Cᵀ h = ω² M_μ h, solved for M_μ^½ h so that it is symmetric.
#include "eigenpairs.h"
#include "output/output.h"
#include "reference/space.h"
#include "system.h"

#include <math.h>

typedef struct {
  dc_simulation *sim;
  dc_pool pool;
  dc_space scalars, vectors;
  dc_triplets curl, scalar_mass, vector_mass;
  dc_blocks vector_inverse;
  double *root_mass; // [scalar]
  double *modes;     // [mode][scalar]
} cavity;

static bool check_request(const dc_simulation *sim, int count, double near, dc_error *error) {
  const dc_domain *domain = &sim->mesh.domain;
  if (sim->team->place.size > 1)
    return dc_refuse(error, "eigs runs on one rank: start it without mpirun");
  if (domain->count > domain->inner_count)
    return dc_refuse(error,
                     "%s: eigs needs closed walls, and this case has pml boundaries: make them "
                     "walls, or use 'resonances' with run",
                     sim->c.pml.place);
  if (count < 1 || count > sim->scalar_dofs)
    return dc_refuse(
        error, "%s: the count must be from 1 to the number of scalar unknowns, %lld, and not %d",
        sim->c.source, (long long)sim->scalar_dofs, count);
  if (!isfinite(near)) return dc_refuse(error, "the value to look near must be finite");
  // Around a vertex, all unknowns of six micro-cells are coupled.
  double unknowns = (double)sim->scalar_dofs, entries = 18 * pow(sim->basis.n, 4) * domain->count;
  double needed = 70 * entries + 1000 * unknowns +
                  8 * unknowns * (4.0 * count > unknowns ? 4 * unknowns : 4.0 * count + 30),
         available = dc_available_memory();
  return needed <= available ||
         dc_refuse(error,
                   "%s: %d modes among %.3g unknowns need about %.3g GB of memory, and %.3g GB is "
                   "available: lower the count or the degree, or raise mesh.size",
                   sim->c.source, count, unknowns, needed / 1e9, available / 1e9);
}

static bool assemble(cavity *c, dc_error *error) {
  const dc_domain *domain = &c->sim->mesh.domain;
  if (!dc_space_build(domain, &c->sim->basis, DC_GRAD, DC_PRIMAL, &c->pool, &c->scalars, error) ||
      !dc_space_build(domain, &c->sim->basis, DC_CURL, DC_DUAL, &c->pool, &c->vectors, error) ||
      !dc_space_curl(&c->scalars, &c->vectors, &c->pool, &c->curl, error) ||
      !dc_space_lumped_mass(&c->scalars, 0, &c->pool, &c->scalar_mass, error) ||
      !dc_space_lumped_mass(&c->vectors, 0, &c->pool, &c->vector_mass, error) ||
      !dc_blocks_build(&c->vector_mass, c->vectors.pinned, &c->pool, &c->vector_inverse, error))
    return false;
  dc_blocks_invert(&c->vector_inverse);
  return true;
}

static bool export_matrices(const cavity *c, const char *folder, dc_error *error) {
  const bool *pinned = c->vectors.pinned;
  return dc_make_folder(folder, error) &&
         dc_write_matrix(folder, "C.mtx", &c->curl, NULL, pinned, error) &&
         dc_write_matrix(folder, "M_scalar.mtx", &c->scalar_mass, NULL, NULL, error) &&
         dc_write_matrix(folder, "M_vector.mtx", &c->vector_mass, pinned, pinned, error);
}

// Leaves the curl as M_μ^-½ C.
static bool solve(cavity *c, int count, double near, dc_error *error) {
  const dc_domain *domain = &c->sim->mesh.domain;
  dc_triplets inverse;
  dc_blocks_list(&c->vector_inverse, &c->pool, &inverse);
  c->root_mass = DC_NEW(&c->pool, double, c->scalars.size);
  c->modes = DC_NEW(&c->pool, double, count * c->scalars.size);
  double *values = DC_NEW(&c->sim->pool, double, count), slow_area = 0;
  if (!dc_pool_ok(&c->pool, error) || !dc_pool_ok(&c->sim->pool, error)) return false;
  for (const dc_entry *e = c->scalar_mass.entries;
       e < c->scalar_mass.entries + c->scalar_mass.count; e++)
    c->root_mass[e->row] += e->value;
  for (int64_t k = 0; k < c->scalars.size; k++)
    c->root_mass[k] = sqrt(c->root_mass[k]);
  for (dc_entry *e = c->curl.entries; e < c->curl.entries + c->curl.count; e++)
    e->value /= c->root_mass[e->row];
  for (int32_t t = 0; t < domain->count; t++) // by Weyl's law, eigenvalues lie 4π over this apart
    slow_area += domain->triangles[t].scalar_weight * domain->triangles[t].vector_weight * 2 *
                 dc_cell_frame(domain, 3 * t, 0, 0).jacobian;
  // Far above the spectrum, all eigenvalues would look alike.
  double above_all = 1.05 * pow(2 / c->sim->dt_max, 2);
  if (!dc_eigenpairs(&(dc_eigenproblem){&c->curl, &inverse, 1 / slow_area}, count,
                     fmax(0, fmin(near, above_all)), values, c->modes, error))
    return false;
  c->sim->results.eigenvalues = values;
  c->sim->results.eigenvalue_count = count;
  return true;
}

// The scalar h cos ωt, with its largest coefficient 1, goes with the vector e sin ωt.
static void fill_mode(const cavity *c, int mode, double *force, double *e, dc_chunk *chunk) {
  const double *x = c->modes + mode * c->scalars.size;
  double peak = 0, omega = sqrt(c->sim->results.eigenvalues[mode]);
  for (int64_t k = 0; k < c->scalars.size; k++)
    if (fabs(x[k] / c->root_mass[k]) > fabs(peak)) peak = x[k] / c->root_mass[k];
  for (int64_t k = 0; k < c->vectors.size; k++)
    force[k] = e[k] = 0;
  for (const dc_entry *entry = c->curl.entries; entry < c->curl.entries + c->curl.count; entry++)
    force[entry->column] += entry->value * x[entry->row];
  if (omega * c->sim->dt_max > 1e-9)
    dc_blocks_apply(&c->vector_inverse, 1 / (omega * peak), force, e);
  int n = c->sim->basis.n;
  for (int32_t cell = 0; cell < 3 * chunk->count; cell++)
    for (int node = 0; node < n * n; node++) {
      double *record = dc_record(chunk, cell / 3);
      int64_t unknown = dc_space_unknown(&c->scalars, cell, 0, node / n, node % n);
      record[dc_scalar_node(n, cell % 3, node / n, node % n)] =
          x[unknown] / c->root_mass[unknown] / peak;
      for (int k = 0; k < 2; k++)
        record[dc_scalar_size(n) + dc_vector_node(n, k, cell % 3, node / n, node % n)] =
            e[dc_space_unknown(&c->vectors, cell, k, node / n, node % n)];
    }
}

static bool write_modes(cavity *c, const char *folder, dc_error *error) {
  dc_chunk chunk = {0, c->sim->mesh.domain.count, (size_t)dc_layer_size(c->sim->basis.n), NULL};
  chunk.records = DC_NEW(&c->pool, double, (size_t)chunk.count *chunk.stride);
  double *force = DC_NEW(&c->pool, double, c->vectors.size),
         *e = DC_NEW(&c->pool, double, c->vectors.size);
  bool ok = dc_pool_ok(&c->pool, error) && dc_write_summary(c->sim, folder, "modes.json", error);
  for (int mode = 0; ok && mode < c->sim->results.eigenvalue_count &&
                     (c->sim->c.output.vtu || c->sim->c.output.png);
       mode++) {
    fill_mode(c, mode, force, e, &chunk);
    ok = dc_write_mode(c->sim, folder, mode, &chunk, error);
  }
  return ok;
}

bool dc_eigs(dc_simulation *sim, int count, double near, const char *folder, const char *matrices,
             dc_error *error) {
  cavity c = {.sim = sim};
  bool ok = check_request(sim, count, near, error) && (!folder || dc_make_folder(folder, error)) &&
            assemble(&c, error) && (!matrices || export_matrices(&c, matrices, error)) &&
            solve(&c, count, near, error) && (!folder || write_modes(&c, folder, error));
  dc_pool_free(&c.pool);
  return ok;
}
