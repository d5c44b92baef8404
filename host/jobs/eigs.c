#include "eigs.h"

#include "analysis/resolution.h"
#include "bloch.h"
#include "eigen_job.h"
#include "output/matrix_market.h"
#include "reference/space.h"
#include "solid_modes.h"
#include "solve/modes/cavity.h"
#include "solve/modes/resonator.h"
#include "solve/modes/slopes.h"

#include <string.h>

typedef struct {
  int count;
  double near;
  const char *matrices;
} request;

static bool is_lossy(const dc_simulation *sim) {
  const dc_domain *bare = &sim->eigen.bare.mesh.domain;
  return dc_has_open_sides(bare) || dc_first_lossy(bare) >= 0;
}

static bool export_matrices(dc_simulation *sim, const char *path, dc_error *error) {
  const dc_basis *basis = &sim->eigen.problem.basis;
  dc_folder folder = {.path = path};
  dc_pool *pool = &folder.pool;
  const dc_domain *domain = dc_twins_of(&sim->eigen.problem.mesh.domain, pool);
  dc_space scalars, vectors;
  dc_triplets curl, masses[2];
  bool ok = dc_pool_ok(pool, error);
  ok = ok && dc_space_build(domain, basis, DC_GRAD, DC_PRIMAL, pool, &scalars, error);
  ok = ok && dc_space_build(domain, basis, DC_CURL, DC_DUAL, pool, &vectors, error);
  ok = ok && dc_space_curl(&scalars, &vectors, pool, &curl, error);
  ok = ok && dc_space_lumped_mass(&scalars, 0, pool, &masses[DC_SCALAR], error);
  ok = ok && dc_space_lumped_mass(&vectors, 0, pool, &masses[DC_VECTOR], error);
  ok = ok && ((sim->folder.lock && dc_same_folder(path, sim->folder.path)) ||
              dc_folder_make(&folder, error));
  ok = ok && dc_write_matrix(&folder, "C.mtx", &curl, NULL, vectors.pinned, error);
  ok = ok && dc_write_matrix(&folder, "M_scalar.mtx", &masses[DC_SCALAR], NULL, NULL, error);
  ok = ok && dc_write_matrix(&folder, "M_vector.mtx", &masses[DC_VECTOR], vectors.pinned,
                             vectors.pinned, error);
  dc_folder_unlock(&folder);
  dc_pool_free(pool);
  return ok;
}

// The component that its picture has peaks at 1.
static bool show(dc_eigen_findings *f, const dc_form *form, const dc_complex *physical,
                 dc_error *error) {
  dc_complex peak = dc_greatest_value(form, physical, 1U << dc_leading_component(form, physical));
  return dc_show_mode(&f->shown, 1 / peak, physical, &f->pool, error);
}

// A static field stays one.
static bool differentiate(dc_simulation *sim, const dc_cavity *cavity, const dc_cavity_mode *modes,
                          int count, dc_error *error) {
  dc_eigen_findings *f = &sim->eigen.found;
  int constants = sim->c.nudges.count;
  dc_mode_pair *pairs = DC_NEW(&f->pool, dc_mode_pair, f->count);
  f->slopes = DC_NEW(&f->pool, dc_complex, count * constants);
  if (!dc_pool_ok(&f->pool, error)) return false;
  for (int k = 0; k < f->count; k++)
    pairs[k] = (dc_mode_pair){modes[k].square, modes[k].fields, modes[k].fields};
  dc_mode_set set = {
      cavity->system.form, &f->changes, cavity->slope, DC_CONJUGATE, f->count, pairs, &sim->log};
  for (int k = 0; k < count; k++)
    if (modes[k].square > 0 && !dc_find_slopes(&set, k, f->slopes + k * constants, error))
      return false;
  return true;
}

static bool solve_closed(dc_simulation *sim, const request *r, dc_pool *scratch, dc_error *error) {
  const double tolerance = 1e-9, tie = 0.3; // That is relative to the distance from the shift.
  dc_eigen_findings *f = &sim->eigen.found;
  dc_form form;
  if (!dc_build_bare_form(sim, &form, error)) return false;
  int64_t unknowns = sim->eigen.problem.scalar_dofs;
  if (r->count < 1 || r->count > unknowns)
    return dc_refuse(
        error, "%s: the count must be from 1 to the number of scalar unknowns, %lld, and not %d",
        sim->c.model.source, (long long)unknowns, r->count);
  if (!dc_check_search_memory(&form, r->count, sim->c.model.source, error)) return false;
  dc_cavity cavity = {0};
  dc_cavity_request wanted = {form.domain->is_complex ? form.domain->bloch : NULL, r->count,
                              tolerance, f->changes.nudges ? tie : 0};
  dc_cavity_mode *modes = NULL;
  f->eigenvalues = DC_NEW(&f->pool, double, r->count);
  bool ok = dc_cavity_open(&cavity, &form, r->near, error) &&
            dc_cavity_solve(&cavity, wanted, scratch, &modes, &f->count, error);
  ok = ok && (!f->changes.nudges || differentiate(sim, &cavity, modes, r->count, error));
  dc_cavity_close(&cavity);
  ok =
      ok && dc_begin_showing(&f->shown, &form, &sim->eigen.bare.mirrors, r->count, &f->pool, error);
  for (f->count = 0; ok && f->count < r->count; f->count++) {
    const dc_cavity_mode *m = &modes[f->count];
    f->eigenvalues[f->count] = m->square;
    dc_make_physical(&form, sqrt(m->square), m->fields, m->fields);
    ok = show(f, &form, m->fields, error);
  }
  f->kind = DC_CLOSED_MODES;
  return ok;
}

// The volume is that of E, or of the pressure.
static dc_lossy_mode describe(const dc_simulation *sim, const dc_form *form,
                              const dc_quasi_mode *m) {
  const dc_eigen_mesh *bare = &sim->eigen.bare;
  dc_field field = sim->c.model.physics->kind == DC_MAXWELL_HZ ? DC_VECTOR : DC_SCALAR;
  double frequency = creal(m->omega) / (2 * M_PI), loss = -2 * cimag(m->omega) / creal(m->omega);
  if (loss < 1 / DC_HIGHEST_Q)
    dc_notice(&sim->log,
              "the resonance at the frequency %.9g loses less than round-off shows, so its Q is "
              "given as %g",
              frequency, DC_HIGHEST_Q);
  return (dc_lossy_mode){frequency, 1 / fmax(loss, 1 / DC_HIGHEST_Q),
                         dc_image_count(&bare->mirrors) *
                             dc_mode_volume(form, m->omega, m->fields, field, bare->least_side)};
}

static bool solve_lossy(dc_simulation *sim, const request *r, dc_pool *scratch, dc_error *error) {
  enum { MOST_RESONANCES = 1000 };
  const dc_case *c = &sim->c;
  dc_eigen_findings *f = &sim->eigen.found;
  if (r->near <= 0 && !c->model.band.place)
    return dc_refuse(error,
                     "%s: with pml boundaries, losses or poles, eigs needs to know where to look: "
                     "give --near with omega^2, or add 'frequencies' to the case",
                     c->model.source);
  if (r->count < 1 || r->count > MOST_RESONANCES)
    return dc_refuse(error, "%s: the count must be from 1 to %d, and not %d", c->model.source,
                     MOST_RESONANCES, r->count);
  dc_enclosure enclosure = dc_enclosure_of(sim);
  dc_quasi_mode *modes = DC_NEW(scratch, dc_quasi_mode, r->count);
  double omega = r->near > 0 ? sqrt(r->near) : 2 * M_PI * dc_band_centre(&c->model.band);
  f->count = r->count;
  f->eigenvalues = DC_NEW(&f->pool, double, r->count);
  f->resonances = DC_NEW(&f->pool, dc_lossy_mode, r->count);
  f->slopes = DC_NEW(&f->pool, dc_complex, r->count * c->nudges.count);
  if (!dc_pool_ok(scratch, error) ||
      !dc_solve_resonator(&enclosure, omega, &f->count, scratch, modes, error))
    return false;
  if (f->count < r->count)
    dc_notice(&sim->log,
              "%s: found %d of the %d resonances that were asked for; the next modes near the "
              "frequency %.6g are the PML's own, or do not swing",
              c->model.source, f->count, r->count, omega / (2 * M_PI));
  dc_form form = dc_last_form(sim);
  bool ok = dc_begin_showing(&f->shown, &form, &sim->eigen.bare.mirrors, f->count, &f->pool, error);
  for (int k = 0; ok && k < f->count; k++) {
    f->eigenvalues[k] = pow(creal(modes[k].omega), 2);
    memcpy(f->slopes + k * c->nudges.count, modes[k].slopes,
           (size_t)c->nudges.count * sizeof *f->slopes);
    f->resonances[k] = describe(sim, &form, &modes[k]);
    ok = show(f, &form, modes[k].fields, error);
  }
  f->kind = DC_LOSSY_MODES;
  return ok;
}

static bool solve(dc_simulation *sim, const void *context, dc_error *error) {
  const request *r = context;
  const dc_eigen_findings *f = &sim->eigen.found;
  if (r->matrices && (sim->c.model.z.place || is_lossy(sim) || sim->c.model.revolve.place))
    return dc_refuse(
        error,
        "%s: --matrices are those of a closed cavity in the plane, without losses: leave it out",
        sim->c.model.source);
  dc_pool scratch = {0};
  bool ok = sim->c.model.z.place
                ? dc_find_solid_modes(sim, r->count, r->near, error)
                : (is_lossy(sim) ? solve_lossy : solve_closed)(sim, r, &scratch, error);
  dc_pool_free(&scratch);
  double highest = 0;
  for (int k = 0; ok && k < f->count; k++)
    highest = fmax(highest, f->eigenvalues[k]);
  if (ok) dc_check_frequency(&sim->eigen.problem, sqrt(highest) / (2 * M_PI), &sim->log);
  return ok;
}

static bool write_files(dc_simulation *sim, const void *context, dc_error *error) {
  const request *r = context;
  dc_eigen_findings *f = &sim->eigen.found;
  bool lossy = f->kind == DC_LOSSY_MODES;
  const char **captions = DC_NEW(&f->pool, const char *, f->count);
  for (int k = 0; captions && k < f->count; k++)
    captions[k] = lossy ? dc_pool_print(&f->pool, "frequency %.9g, Q %.6g",
                                        f->resonances[k].frequency, f->resonances[k].q)
                        : dc_pool_print(&f->pool, "ω² = %.9g, frequency %.9g", f->eigenvalues[k],
                                        sqrt(f->eigenvalues[k]) / (2 * M_PI));
  if (r->matrices && !export_matrices(sim, r->matrices, error)) return false;
  return dc_write_shown_modes(sim, captions, lossy || sim->c.model.bloch.place, error);
}

bool dc_eigs(dc_simulation *sim, int count, double near, const char *folder, const char *matrices,
             dc_error *error) {
  if (!isfinite(near)) return dc_refuse(error, "the value to look near must be finite");
  if (!dc_check_not_a_guide(&sim->c, "eigs", error)) return false;
  dc_eigen_job job = {"eigs", "modes.json", solve, write_files, &(request){count, near, matrices}};
  if (!dc_do_eigen_job(sim, &job, folder, error)) return false;
  return folder || !matrices || export_matrices(sim, matrices, error);
}
