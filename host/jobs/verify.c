#include "verify.h"

#include "report.h"

#include <stdlib.h>

bool dc_check_verifiable(const dc_simulation *sim, dc_error *error) {
  return !sim->settings.verify || sim->c.degree < DC_MAX_DEGREE ||
         dc_refuse(
             error,
             "%s: --verify solves again one degree higher, and %d is the highest: lower the degree",
             sim->c.source, DC_MAX_DEGREE);
}

static bool keep_results(dc_simulation *sim, dc_simulation *finer, dc_error *error) {
  dc_tree_clear(&sim->finer);
  bool ok = dc_report(finer, error);
  for (size_t k = 0; ok && k < finer->results.root.count; k++)
    dc_add_copy(&sim->finer, &sim->finer.root, finer->results.root.items[k]);
  return dc_team_agree(&sim->team, ok && dc_pool_ok(&sim->finer.pool, error), error);
}

// The finer run is levelled whatever the first was, so that its own error in time is far smaller.
bool dc_verify(dc_simulation *sim, dc_solver *solve, const void *context, dc_error *error) {
  if (!sim->settings.verify) return true;
  dc_simulation *finer = calloc(1, sizeof *finer);
  if (!dc_team_agree(&sim->team, finer || dc_fail(error, "out of memory"), error) || !finer) {
    free(finer);
    return false;
  }
  finer->c = sim->c;
  finer->c.degree++;
  finer->c.time.step = 0;
  finer->c.time.check = true;
  finer->c.output.every = finer->c.output.checkpoint = 0;
  finer->c.output.time_count = 0;
  if (sim->findings.ran) finer->c.time.end = (double)sim->engine.step * sim->timing.dt;
  finer->elements = sim->elements;
  finer->options = sim->options;
  finer->settings.longest_step = sim->timing.dt / 2;
  finer->team = sim->team;
  finer->hardware = sim->hardware;
  finer->c.precision = finer->hardware.precision = DC_DOUBLE;
  finer->findings.power = DC_NEW(&finer->pool, double, sim->c.frequency_count);
  dc_notice(&sim->log, "verifying at degree %d%s", finer->c.degree,
            sim->findings.ran ? ", with at most half the step" : "");
  bool ok = dc_team_agree(&sim->team, dc_pool_ok(&finer->pool, error), error) &&
            dc_simulation_build(finer, sim->findings.ran, error) && solve(finer, context, error) &&
            keep_results(sim, finer, error);
  if (!ok)
    dc_error_set(error, error->status,
                 "the results stand, but the finer solution for --verify did not finish: %s",
                 error->message);
  finer->team.module = NULL; // the channel is the first simulation's
  dc_simulation_free(finer);
  free(finer);
  return ok;
}
