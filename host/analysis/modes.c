#include "modes.h"

#include "bloch.h"
#include "eigenpairs.h"
#include "plan/materials.h"
#include "system.h"

#include <math.h>

static bool refuse_losses(const dc_problem *problem, const char *job, int32_t triangle,
                          dc_error *error) {
  const dc_triangle *t = &problem->mesh.domain.triangles[triangle];
  if (dc_has_impedance(t))
    return dc_refuse(error,
                     "%s: %s cannot treat the impedance, absorption or matched wall by %s: make it "
                     "a lossless wall, or use 'resonances' with run",
                     problem->c->source, job, dc_mesh_element_name(&problem->mesh, triangle).text);
  return dc_refuse(error,
                   "%s: %s cannot treat this material's loss or dispersion (a conductivity, "
                   "extinction or pole): give it a constant weight, or use 'resonances' with run",
                   dc_material_of(problem->c, t)->group.place, job);
}

bool dc_cavity_check(const dc_cavity *c, const char *job, int count, double near, dc_error *error) {
  const dc_problem *problem = c->problem;
  const dc_domain *domain = c->domain;
  if (domain->count > domain->inner_count)
    return dc_refuse(error,
                     "%s: %s needs closed walls, and this case has pml boundaries: make them "
                     "walls, or use 'resonances' with run",
                     problem->c->pml.place, job);
  if (dc_first_lossy(domain) >= 0)
    return refuse_losses(problem, job, dc_first_lossy(domain), error);
  if (count < 1 || count > problem->scalar_dofs)
    return dc_refuse(
        error, "%s: the count must be from 1 to the number of scalar unknowns, %lld, and not %d",
        problem->c->source, (long long)problem->scalar_dofs, count);
  if (!isfinite(near)) return dc_refuse(error, "the value to look near must be finite");
  // Around a vertex, all unknowns of six micro-cells are coupled.
  double unknowns = dc_parts_of(domain) * (double)problem->scalar_dofs,
         entries = 18 * pow(problem->basis.n, 4) * domain->count * dc_parts_of(domain);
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
  const dc_domain *domain = dc_twins_of(c->domain, &c->pool);
  if (!dc_pool_ok(&c->pool, error) ||
      !dc_space_build(domain, &c->problem->basis, DC_GRAD, DC_PRIMAL, &c->pool, &c->scalars,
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
  const dc_domain *domain = c->domain;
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
  return dc_eigenpairs(
      &(dc_eigenproblem){&c->curl, &inverse, 1 / slow_area,
                         domain->is_complex ? dc_scalar_size(c->problem->basis.n) : 0},
      count, fmax(0, fmin(near, above_all)), values, c->modes, error);
}

// Scales a mode so that the largest coefficient of its scalar is 1. Each triangle has a run of the
// unknowns.
static void normalise(const dc_cavity *c, double *x) {
  size_t run = (size_t)dc_scalar_size(c->problem->basis.n), size = (size_t)c->scalars.size;
  bool twins = c->domain->is_complex;
  double peak[2] = {0, 0};
  for (size_t k = 0; k < size; k += twins && (k + 1) % run == 0 ? run + 1 : 1) {
    double re = x[k] / c->root_mass[k], im = twins ? x[k + run] / c->root_mass[k] : 0;
    if (hypot(re, im) <= hypot(peak[0], peak[1])) continue;
    peak[0] = re;
    peak[1] = im;
  }
  for (size_t k = 0; k < size; k++)
    x[k] /= twins ? hypot(peak[0], peak[1]) : peak[0];
  for (size_t k = 0; twins && k < size; k += (k + 1) % run ? 1 : run + 1)
    dc_turn(x + k, run, -atan2(peak[1], peak[0]));
}

void dc_cavity_mode(const dc_cavity *c, int mode, double eigenvalue, const dc_chunk *chunk) {
  double *force = c->force, *e = c->e, *x = c->modes + mode * c->scalars.size,
         omega = sqrt(eigenvalue);
  normalise(c, x);
  for (int64_t k = 0; k < c->vectors.size; k++)
    force[k] = e[k] = 0;
  for (const dc_entry *entry = c->curl.entries; entry < c->curl.entries + c->curl.count; entry++)
    force[entry->column] += entry->value * x[entry->row];
  if (omega * c->dt_max > 1e-9) dc_blocks_apply(&c->vector_inverse, 1 / omega, force, e);
  int n = c->problem->basis.n;
  dc_chunk twins = dc_twins_chunk(chunk);
  for (int32_t cell = 0; cell < 3 * twins.count; cell++)
    for (int node = 0; node < n * n; node++) {
      double *record = dc_record(&twins, cell / 3);
      int64_t unknown = dc_space_unknown(&c->scalars, cell, 0, node / n, node % n);
      record[dc_scalar_node(n, cell % 3, node / n, node % n)] = x[unknown] / c->root_mass[unknown];
      for (int k = 0; k < 2; k++)
        record[dc_scalar_size(n) + dc_vector_node(n, k, cell % 3, node / n, node % n)] =
            e[dc_space_unknown(&c->vectors, cell, k, node / n, node % n)];
    }
  for (int32_t t = 0; chunk->parts > 1 && t < twins.count; t += 2)
    dc_turn_vector(c->scalars.domain, n, t, false, dc_record(&twins, t) + dc_scalar_size(n),
                   twins.stride);
}
