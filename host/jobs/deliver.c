#include "deliver.h"

#include "output/animation.h"

bool dc_deliver(dc_simulation *sim, dc_files files, int snapshot_count, dc_error *error) {
  dc_enter_phase(sim->watch, DC_WRITING);
  dc_readings readings = dc_readings_of(sim, error);
  dc_gallery gallery = {&sim->problem, &sim->hardware, &sim->log, &sim->folder};
  bool root = dc_is_root(&sim->team);
  bool ok = !root || dc_write_instruments(&sim->rack, &readings, files, &gallery);
  if (ok && root && sim->c.output.gif && snapshot_count)
    ok = dc_write_animation(&sim->folder, snapshot_count, error);
  return dc_team_agree(&sim->team, ok, error);
}
