#include "bands.h"

#include "analysis/resolution.h"
#include "output/bands.h"
#include "report.h"
#include "verify.h"

#include <math.h>

static bool solve(dc_simulation *sim, const void *context, dc_error *error) {
  (void)context;
  const dc_case *c = &sim->c;
  dc_enter_phase(sim->watch, DC_SOLVING);
  if (!dc_find_bands(&sim->problem, sim->timing.dt_max, sim->options.progress, sim->options.user,
                     &sim->pool, &sim->findings.bands, error))
    return false;
  double highest = 0;
  for (int k = 0; k < c->bands.point_count * c->bands.count; k++)
    highest = fmax(highest, sim->findings.bands.frequencies[k]);
  dc_check_frequency(&sim->problem, highest, &sim->log);
  return true;
}

bool dc_bands_job(dc_simulation *sim, const char *folder, dc_error *error) {
  if (sim->team.place.size > 1)
    return dc_refuse(error, "bands runs on one rank: start it without mpirun");
  if (!sim->c.bands.place)
    return dc_refuse(error,
                     "%s: the key 'bands' is missing: add one such as 'bands: {path: [[0, 0], [pi, "
                     "0]], points: 16, count: 8}'",
                     sim->c.source);
  if (sim->c.bloch.place)
    dc_notice(&sim->log, "%s: this is for run and eigs; the bands follow their own path",
              sim->c.bloch.place);
  if (!dc_check_verifiable(sim, error)) return false;
  bool ok = (!folder || dc_simulation_use_folder(sim, folder, error)) && solve(sim, NULL, error);
  dc_enter_phase(sim->watch, DC_WRITING);
  ok = ok && (!folder || dc_simulation_begin_files(sim, "bands.json", error));
  bool begun = ok && folder;
  if (begun) ok = dc_write_bands(&sim->c, &sim->findings.bands, &sim->folder, error);
  if (ok && begun && sim->settings.verify) ok = dc_write_report(sim, error);
  ok = ok && dc_verify(sim, solve, NULL, error);
  if (begun) ok = dc_end_files(sim, ok, error);
  dc_enter_phase(sim->watch, DC_IDLE);
  dc_folder_unlock(&sim->folder);
  return ok;
}
