#include "modes.h"

#include "eigenpairs.h"
#include "system.h"

#include <math.h>

bool dc_cavity_check(const dc_problem *problem, int count, double near, dc_error *error) {
  const dc_domain *domain = &problem->mesh.domain;
  if (domain->count > domain->inner_count)
    return dc_refuse(error,
                     "%s: eigs needs closed walls, and this case has pml boundaries: make them "
                     "walls, or use 'resonances' with run",
                     problem->c->pml.place);
  if (count < 1 || count > problem->scalar_dofs)
    return dc_refuse(
        error, "%s: the count must be from 1 to the number of scalar unknowns, %lld, and not %d",
        problem->c->source, (long long)problem->scalar_dofs, count);
  if (!isfinite(near)) return dc_refuse(error, "the value to look near must be finite");
  // Around a vertex, all unknowns of six micro-cells are coupled.
  double unknowns = (double)problem->scalar_dofs,
         entries = 18 * pow(problem->basis.n, 4) * domain->count;
  double needed = 70 * entries + 1000 * unknowns +
                  8 * unknowns * (4.0 * count > unknowns ? 4 * unknowns : 4.0 * count + 30),
         available = dc_available_memory();
  return needed <= available ||
         dc_refuse(error,
                   "%s: %d modes among %.3g unknowns need about %.3g GB of memory, and %.3g GB is "
                   "available: lower the count or the degree, or raise mesh.size",
                   problem->c->source, count, unknowns, needed / 1e9, available / 1e9);
}

bool dc_cavity_assemble(dc_cavity *c, dc_error *error) {
  const dc_domain *domain = &c->problem->mesh.domain;
  if (!dc_space_build(domain, &c->problem->basis, DC_GRAD, DC_PRIMAL, &c->pool, &c->scalars,
                      error) ||
      !dc_space_build(domain, &c->problem->basis, DC_CURL, DC_DUAL, &c->pool, &c->vectors, error) ||
      !dc_space_curl(&c->scalars, &c->vectors, &c->pool, &c->curl, error) ||
      !dc_space_lumped_mass(&c->scalars, 0, &c->pool, &c->scalar_mass, error) ||
      !dc_space_lumped_mass(&c->vectors, 0, &c->pool, &c->vector_mass, error) ||
      !dc_blocks_build(&c->vector_mass, c->vectors.pinned, &c->pool, &c->vector_inverse, error))
    return false;
  dc_blocks_invert(&c->vector_inverse);
  return true;
}

bool dc_cavity_solve(dc_cavity *c, int count, double near, double *values, dc_error *error) {
  const dc_domain *domain = &c->problem->mesh.domain;
  dc_triplets inverse;
  dc_blocks_list(&c->vector_inverse, &c->pool, &inverse);
  c->root_mass = DC_NEW(&c->pool, double, c->scalars.size);
  c->modes = DC_NEW(&c->pool, double, count * c->scalars.size);
  c->force = DC_NEW(&c->pool, double, c->vectors.size);
  c->e = DC_NEW(&c->pool, double, c->vectors.size);
  double slow_area = 0;
  if (!dc_pool_ok(&c->pool, error)) return false;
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
  double above_all = 1.05 * pow(2 / c->dt_max, 2);
  return dc_eigenpairs(&(dc_eigenproblem){&c->curl, &inverse, 1 / slow_area}, count,
                       fmax(0, fmin(near, above_all)), values, c->modes, error);
}

void dc_cavity_mode(const dc_cavity *c, int mode, double eigenvalue, const dc_chunk *chunk) {
  double *force = c->force, *e = c->e;
  const double *x = c->modes + mode * c->scalars.size;
  double peak = 0, omega = sqrt(eigenvalue);
  for (int64_t k = 0; k < c->scalars.size; k++)
    if (fabs(x[k] / c->root_mass[k]) > fabs(peak)) peak = x[k] / c->root_mass[k];
  for (int64_t k = 0; k < c->vectors.size; k++)
    force[k] = e[k] = 0;
  for (const dc_entry *entry = c->curl.entries; entry < c->curl.entries + c->curl.count; entry++)
    force[entry->column] += entry->value * x[entry->row];
  if (omega * c->dt_max > 1e-9) dc_blocks_apply(&c->vector_inverse, 1 / (omega * peak), force, e);
  int n = c->problem->basis.n;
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
