#include "deliver.h"

#include "output/animation.h"
#include "output/fluxes.h"
#include "output/ports.h"
#include "output/scattering.h"
#include "output/waveforms.h"

static bool write_fluxes(dc_simulation *sim, dc_error *error) {
  dc_pool pool = {0};
  dc_spectra spectra;
  bool ok = dc_tabulate_spectra(&sim->engine.signals, sim->engine.step, sim->findings.power, &pool,
                                &spectra, error) &&
            dc_write_fluxes(&sim->c, &spectra, &sim->findings.runs, &sim->folder, error);
  dc_pool_free(&pool);
  return ok;
}

static bool write_all(dc_simulation *sim, int snapshot_count, dc_error *error) {
  const dc_case *c = &sim->c;
  dc_folder *folder = &sim->folder;
  if (c->flux_count && !write_fluxes(sim, error)) return false;
  if (c->port_count && !dc_write_s(c, sim->findings.runs.s, folder, error)) return false;
  if (c->scattering.place && !dc_write_scattering(c, &sim->findings.scattering, folder, error))
    return false;
  if (c->output.png && c->probe_count && !dc_plot_probes(&sim->engine.monitors, folder, error))
    return false;
  if (c->output.wav && !dc_write_sounds(&sim->engine.monitors, folder, error)) return false;
  return !c->output.gif || snapshot_count == 0 || dc_write_animation(folder, snapshot_count, error);
}

bool dc_deliver(dc_simulation *sim, int snapshot_count, dc_error *error) {
  dc_enter_phase(sim->watch, DC_WRITING);
  bool ok = !dc_is_root(&sim->team) || write_all(sim, snapshot_count, error);
  return dc_team_agree(&sim->team, ok, error);
}
