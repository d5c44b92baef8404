#include "eigs.h"

#include "analysis/modes.h"
#include "analysis/resolution.h"
#include "output/matrix_market.h"
#include "output/snapshot.h"
#include "report.h"
#include "verify.h"

#include <math.h>

// `results` is the folder that this job has locked already, if any.
static bool export_matrices(const dc_cavity *c, const char *path, const char *results,
                            dc_error *error) {
  const bool *pinned = c->vectors.pinned;
  dc_folder folder = {.path = path};
  bool ok = (dc_same_folder(path, results) || dc_folder_make(&folder, error)) &&
            dc_write_matrix(&folder, "C.mtx", &c->curl, NULL, pinned, error) &&
            dc_write_matrix(&folder, "M_scalar.mtx", &c->scalar_mass, NULL, NULL, error) &&
            dc_write_matrix(&folder, "M_vector.mtx", &c->vector_mass, pinned, pinned, error);
  dc_folder_unlock(&folder);
  dc_pool_free(&folder.pool);
  return ok;
}

static bool solve(dc_simulation *sim, dc_cavity *c, int count, double near, dc_error *error) {
  double *values = DC_NEW(&sim->pool, double, count);
  if (!dc_pool_ok(&sim->pool, error) || !dc_cavity_solve(c, count, near, values, error))
    return false;
  sim->findings.eigenvalues = values;
  sim->findings.eigenvalue_count = count;
  dc_check_frequency(&sim->problem, sqrt(values[count - 1]) / (2 * M_PI), &sim->log);
  return true;
}

static bool write_modes(dc_simulation *sim, dc_cavity *c, dc_error *error) {
  const dc_findings *f = &sim->findings;
  dc_gallery gallery = {&sim->problem, &sim->hardware, &sim->log, &sim->folder};
  dc_chunk chunk = {0, sim->problem.mesh.domain.count,
                    (size_t)(dc_part_count(&sim->c) * dc_layer_size(sim->problem.basis.n)), NULL,
                    dc_part_count(&sim->c)};
  chunk.records = DC_NEW(&c->pool, double, (size_t)chunk.count *chunk.stride);
  bool ok = dc_pool_ok(&c->pool, error);
  for (int mode = 0; ok && mode < f->eigenvalue_count && (sim->c.output.vtu || sim->c.output.png);
       mode++) {
    dc_cavity_mode(c, mode, f->eigenvalues[mode], &chunk);
    ok = dc_write_mode(&gallery, mode, f->eigenvalues[mode], &chunk, error);
  }
  return ok && dc_write_mode_series(&gallery, f->eigenvalue_count, error);
}

static bool solve_finer(dc_simulation *finer, const void *context, dc_error *error) {
  const double *request = context;
  return dc_eigs(finer, (int)request[0], request[1], NULL, NULL, error);
}

bool dc_eigs(dc_simulation *sim, int count, double near, const char *folder, const char *matrices,
             dc_error *error) {
  if (sim->team.place.size > 1)
    return dc_refuse(error, "eigs runs on one rank: start it without mpirun");
  dc_cavity c = {
      .problem = &sim->problem, .domain = &sim->problem.mesh.domain, .dt_max = sim->timing.dt_max};
  if (!dc_check_verifiable(sim, error) || !dc_cavity_check(&c, "eigs", count, near, error))
    return false;
  bool ok = !folder || (dc_simulation_use_folder(sim, folder, error) &&
                        dc_simulation_begin_files(sim, "modes.json", error));
  dc_phase before = dc_enter_phase(sim->watch, DC_SETTING_UP);
  ok = ok && dc_cavity_assemble(&c, error);
  dc_enter_phase(sim->watch, DC_WRITING);
  ok = ok && (!matrices || export_matrices(&c, matrices, folder, error));
  dc_enter_phase(sim->watch, DC_SOLVING);
  bool solved = ok && solve(sim, &c, count, near, error);
  dc_enter_phase(sim->watch, DC_WRITING);
  ok = solved && (!folder || write_modes(sim, &c, error));
  dc_pool_free(&c.pool);
  if (ok && folder && sim->settings.verify) ok = dc_write_report(sim, error);
  ok = ok && dc_verify(sim, solve_finer, (double[]){count, near}, error);
  if (solved && folder) ok = dc_end_files(sim, ok, error); // they are kept even if a picture fails
  dc_enter_phase(sim->watch, before);
  dc_folder_unlock(&sim->folder);
  return ok;
}
