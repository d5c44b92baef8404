#include "verify.h"

#include "fork.h"
#include "report.h"
#include "setup.h"

bool dc_check_verifiable(const dc_simulation *sim, dc_error *error) {
  const dc_model *model = &sim->c.model;
  int highest = model->z.place ? DC_MAX_PRISM_DEGREE : DC_MAX_DEGREE;
  return !sim->settings.verify || (model->degree < highest && model->z.degree < highest) ||
         dc_refuse(
             error,
             "%s: --verify solves again one degree higher, and %d is the highest: lower the degree",
             model->source, highest);
}

static bool keep_results(dc_simulation *sim, dc_simulation *finer, dc_error *error) {
  dc_tree_clear(&sim->finer);
  bool ok = dc_report(finer, DC_SUMMARY, error);
  for (size_t k = 0; ok && k < finer->results.root.count; k++)
    dc_add_copy(&sim->finer, &sim->finer.root, finer->results.root.items[k]);
  return dc_team_agree(&sim->team, ok && dc_pool_ok(&sim->finer.pool, error), error);
}

static bool refine(dc_simulation *finer, dc_error *error) {
  dc_enter_phase(finer->watch, DC_SETTING_UP);
  finer->problem.mesh.domain.paces = NULL;
  bool ok = dc_problem_discretise(&finer->c, &finer->problem, &finer->mesh_pool, error);
  return dc_team_agree(&finer->team, ok, error) && finer->solver->start(finer, error);
}

bool dc_verify(dc_simulation *sim, dc_finer_job *solve, const void *context, dc_error *error) {
  if (!sim->settings.verify) return true;
  dc_simulation *finer = dc_fork(sim, error);
  if (!finer) return false;
  finer->c.model.degree++;
  if (finer->c.model.z.place) finer->c.model.z.degree++;
  finer->c.time.step = 0;
  finer->c.time.check = true;
  if (sim->findings.ran)
    finer->c.time.end = sim->c.time.open_ended ? 0 : (double)sim->engine.step * sim->timing.dt;
  finer->c.time.tolerance /= 10;
  finer->settings = (dc_settings){.is_finer = true, .longest_step = sim->timing.dt / 2};
  finer->c.model.precision = finer->hardware.precision = DC_DOUBLE;
  dc_notice(&sim->log, "verifying at degree %d%s", finer->c.model.degree,
            sim->findings.ran && !dc_is_swept(sim) ? ", with at most half the step" : "");
  finer->has_no_engine = !sim->findings.ran;
  finer->eigen.bare = sim->eigen.bare;
  finer->eigen.axial = sim->eigen.axial;
  finer->given.model.pml = sim->given.model.pml;
  bool ok = (finer->has_no_engine || refine(finer, error)) && solve(finer, context, error) &&
            keep_results(sim, finer, error);
  if (!ok)
    dc_error_set(error, error->status,
                 "the results stand, but the finer solution for --verify did not finish: %s",
                 error->message);
  dc_free_fork(finer);
  return ok;
}

static bool run_finer(dc_simulation *finer, const void *context, dc_error *error) {
  (void)context;
  return finer->solver->run(finer, NULL, DUALCELL_START, error);
}

bool dc_verify_run(dc_simulation *sim, dc_error *error) {
  return dc_verify(sim, run_finer, NULL, error);
}
