#include "run.h"

#include "deliver.h"
#include "excite.h"
#include "forecast.h"

#include "march.h"
#include "output/ledger.h"
#include "replay.h"
#include "report.h"
#include "verify.h"

#include <math.h>

// A restart keeps its checkpoint and the snapshots that it counts. Any other checkpoint must not
// outlive the results that it belongs to.
static bool begin_files(dc_march *first, dc_error *error) {
  dc_simulation *sim = first->sim;
  bool resumed = first->journal->resumed;
  dc_adopt_snapshots(&first->gallery, first->record.snapshot_count);
  if (resumed) dc_folder_adopt(&sim->folder, DC_CHECKPOINT_NAME);
  if (!dc_simulation_begin_files(sim, DC_RUN_SUMMARY, error)) return false;
  bool ok = resumed || !dc_is_root(&sim->team) ||
            dc_ledger_outdate(&sim->folder, DC_CHECKPOINT_NAME, error);
  return dc_team_agree(&sim->team, ok, error);
}

// Everything that can be refused is, before anything is written.
static bool prepare(dc_march *first, const char *folder, dualcell_start start, dc_error *error) {
  dc_simulation *sim = first->sim;
  if (!sim->c.time.open_ended && sim->c.time.end == 0)
    return dc_refuse(error,
                     "%s: the key 'time' is missing, or has no 'end': add 'time: {end: ...}'",
                     sim->c.model.source);
  if (sim->engine.step || sim->findings.ran)
    return dc_refuse(error, "this simulation has been stepped or run already: create another");
  if (!dc_check_verifiable(sim, error)) return false;
  if (folder && !dc_simulation_use_folder(sim, folder, error)) return false;
  if (!dc_journal_open(first->journal, first->writes, start, error)) return false;
  if (!dc_march_prepare(first, first->journal->resumed, error)) return false;
  if (!folder) return true;
  int count = first->record.snapshot_count;
  first->gallery = (dc_gallery){&sim->problem, &sim->hardware, &sim->log, &sim->folder};
  bool ok = dc_list_snapshots(sim, count ? first->record.snapshots[count - 1] : -(double)INFINITY,
                              &first->pool, &first->agenda, error);
  return dc_team_agree(&sim->team, ok, error) && begin_files(first, error);
}

static bool find_results(dc_march *first, dc_error *error) {
  dc_simulation *sim = first->sim;
  dc_findings *f = &sim->findings;
  f->first_step = first->first_step;
  f->initial_energy = first->record.initial_energy;
  if (first->writes && !dc_write_report(sim, error)) return false;
  if (!dc_excite_beside(first, error)) return false;
  dc_enter_phase(sim->watch, DC_ANALYSING);
  bool ok = dc_march_to_end(first, error);
  if (sim->engine.step > f->first_step)
    f->dofs_per_second =
        dc_dofs(&sim->problem) * (double)(sim->engine.step - f->first_step) / sim->engine.seconds;
  f->concluded = ok && dc_excite_others(first, error);
  return f->concluded &&
         (!first->writes || dc_deliver(sim, DC_OF_THE_RUNS, first->record.snapshot_count, error));
}

// The first results are written before a replay and --verify, so that they outlive them.
static bool run_again(dc_march *first, dc_error *error) {
  dc_simulation *sim = first->sim;
  bool replays = sim->c.experiment.whole_field.count && !sim->settings.is_finer;
  if (!replays && !sim->settings.verify) return true;
  if (first->writes && !dc_write_report(sim, error)) return false;
  bool ok = !replays || dc_run_replay(sim, error);
  if (ok && replays && first->writes) ok = dc_deliver(sim, DC_OF_THE_FIELDS, 0, error);
  if (ok && dc_verify_run(sim, error)) return true;
  dc_march_salvage(first, error);
  return false;
}

static bool execute(dc_march *first, dc_error *error) {
  dc_simulation *sim = first->sim;
  dc_findings *f = &sim->findings;
  f->ran = f->running = true;
  bool ok = find_results(first, error) && run_again(first, error);
  f->running = false;
  f->status = ok ? DC_OK : error->status;
  return first->writes ? dc_end_files(sim, ok, error) : ok;
}

static bool run(dc_simulation *sim, const char *folder, dualcell_start start, dc_error *error) {
  dc_journal journal = {.sim = sim};
  dc_march first = {.sim = sim, .journal = &journal, .writes = folder != NULL};
  journal.record = &first.record;
  dc_phase before = dc_enter_phase(sim->watch, DC_SETTING_UP);
  bool ok = prepare(&first, folder, start, error) && execute(&first, error);
  dc_enter_phase(sim->watch, before);
  dc_folder_unlock(&sim->folder);
  dc_close_followers(&first);
  dc_journal_close(&journal);
  dc_pool_free(&first.pool);
  return ok;
}

// A finer solution is levelled whatever the first was, so that its own error in time is far
// smaller.
static bool start(dc_simulation *sim, dc_error *error) {
  const dc_time_keys *keys = &sim->c.time;
  bool levelled = keys->scheme ? keys->scheme == DC_AUTO_SCHEME
                               : sim->settings.prefers_levels && keys->step == 0;
  if (!dc_simulation_equip(sim, error)) return false;
  if (!dc_simulation_choose_timing(sim, levelled || sim->settings.is_finer, error)) return false;
  if (!dc_simulation_start(sim, error)) return false;
  if (!sim->settings.is_finer) dc_announce_cost(sim);
  return true;
}

const dc_solver dc_time_solver = {.name = "time", .start = start, .run = run};

static bool write_tables(dc_simulation *sim, dc_error *error) {
  dc_readings readings = dc_readings_of(sim, error);
  bool ok = !dc_is_root(&sim->team) ||
            dc_write_steps(&sim->rack, &readings, 0, sim->engine.step, &sim->folder);
  if (!dc_team_agree(&sim->team, ok, error)) return false;
  return dc_deliver(sim, DC_OF_THE_RUNS | DC_OF_THE_FIELDS, 0, error);
}

// In the folder that the run itself wrote, its snapshots and its checkpoint are not outdated.
bool dc_write_run(dc_simulation *sim, const char *folder, dc_error *error) {
  if (!sim->findings.concluded || sim->engine.step != sim->timing.steps)
    return dc_refuse(
        error, "this simulation does not stand at the end of a run: call dualcell_solve first");
  bool same = dc_same_folder(sim->folder.path, folder);
  dc_team_broadcast(&sim->team, &same, sizeof same);
  bool ok = (same || dc_simulation_use_folder(sim, folder, error)) &&
            dc_simulation_begin_files(sim, DC_RUN_SUMMARY, error);
  if (ok) ok = write_tables(sim, error) && dc_end_files(sim, true, error);
  dc_enter_phase(sim->watch, DC_IDLE);
  dc_folder_unlock(&sim->folder);
  return ok;
}
