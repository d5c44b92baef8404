#include "run.h"

#include "agenda.h"
#include "conclude.h"
#include "deliver.h"
#include "engine/view.h"
#include "excite.h"
#include "maps.h"
#include "output/probes.h"
#include "output/snapshot.h"
#include "report.h"
#include "restart.h"
#include "verify.h"

#include <math.h>

typedef struct {
  dc_simulation *sim;
  dc_gallery gallery; // its folder is null if nothing is written
  dc_pool pool;
  dc_run_record record;
  dc_agenda agenda;
  bool keeps_checkpoint; // one stands in the folder, and must end up saying that the run is over
  bool checkpoint_now;
  int64_t probe_rows;
} run;

static bool is_root(const run *r) {
  return dc_is_root(&r->sim->team);
}

static bool agree(const run *r, bool ok, dc_error *error) {
  return dc_team_agree(&r->sim->team, ok, error);
}

static bool write_series(const run *r, dc_error *error) {
  return agree(r,
               !is_root(r) || dc_write_series(&r->gallery, r->record.snapshots,
                                              r->record.snapshot_count, error),
               error);
}

static bool write_snapshot(run *r, double fraction, dc_error *error) {
  dc_engine *e = &r->sim->engine;
  dc_run_record *record = &r->record;
  int count = record->snapshot_count;
  double time = dc_present(e).time + fraction * e->dt;
  if (count && time - record->snapshots[count - 1] < 1e-9 * e->dt) return true;
  double *times = dc_pool_grow(&r->pool, record->snapshots, (size_t)count, sizeof *times);
  if (times) record->snapshots = times;
  if (!agree(r, dc_pool_ok(&r->pool, error), error)) return false;
  dc_view view;
  bool ok = dc_view_open(e, fraction, r->sim->c.output.vtu, &view, error) &&
            dc_write_snapshot(&r->gallery, &view, count, error);
  dc_view_close(&view);
  if (!ok) return false;
  record->snapshots[record->snapshot_count++] = time;
  return count % (1 + count / 100) || write_series(r, error); // a long list is renewed seldom
}

// A levelled run's newest row is not final until the next step is known, or the run is over.
static bool log_probes(run *r, bool over, dc_error *error) {
  const dc_engine *e = &r->sim->engine;
  int64_t last = e->step - (e->levelled && !over && e->step > 0);
  return agree(r,
               !is_root(r) ||
                   dc_write_probes(&e->monitors, last, r->gallery.folder, &r->probe_rows, error),
               error);
}

// The checkpoint comes last, so that whatever it counts as written is.
static bool write_outputs(void *context, dc_error *error) {
  run *r = context;
  dc_engine *e = &r->sim->engine;
  dc_agenda *a = &r->agenda;
  if (!log_probes(r, e->step == r->sim->timing.steps, error)) return false;
  for (; a->next < a->count && a->snapshots[a->next].step == e->step; a->next++)
    if (!write_snapshot(r, a->snapshots[a->next].fraction, error)) return false;
  return !r->checkpoint_now || dc_checkpoint_write(e, r->gallery.folder, &r->record, error);
}

static bool note_energy(run *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  for (int mark = 0; mark < DC_ENERGY_MARKS; mark++) {
    if (dc_energy_mark(sim, mark) != sim->engine.step) continue;
    dc_view view = dc_present(&sim->engine);
    dc_energy energy;
    if (!dc_measure_energy(&sim->problem, &view, &energy, error)) return false;
    r->record.marks[mark][0] = view.time;
    r->record.marks[mark][1] = energy.total;
  }
  return true;
}

// An open-ended run ends at the first check that it passes.
static bool check_end(run *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  bool known = false;
  if (!sim->c.time.open_ended || dc_next_check(sim, sim->engine.step) != sim->engine.step)
    return true;
  if (!dc_try_to_end(sim, &known, error)) return false;
  if (known) r->record.steps = sim->timing.steps = sim->engine.step;
  r->checkpoint_now |= known && r->keeps_checkpoint;
  return true;
}

static int64_t next_pause(const run *r) {
  const dc_simulation *sim = r->sim;
  int64_t step = sim->engine.step, target = dc_next_check(sim, step + 1);
  const int64_t others[] = {dc_next_checkpoint(sim), dc_next_snapshot(sim, &r->agenda),
                            dc_energy_mark(sim, 0), dc_energy_mark(sim, 1)};
  for (size_t k = 0; k < sizeof others / sizeof *others; k++)
    if (others[k] > step && others[k] < target) target = others[k];
  return target;
}

// The progress of an open-ended run is towards its next check, which may not be the last.
static bool step_to_end(run *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  dc_side_job outputs = {r->gallery.folder ? write_outputs : NULL, r};
  for (;;) {
    if (!note_energy(r, error) || !check_end(r, error)) return false;
    int64_t step = sim->engine.step, checkpoint = dc_next_checkpoint(sim), target = next_pause(r),
            goal = dc_next_check(sim, step + 1);
    bool ok = dc_simulation_advance(sim, target, goal + (goal < sim->timing.steps), outputs, error);
    if (!ok || step == sim->timing.steps) return ok;
    r->checkpoint_now = target == checkpoint && r->keeps_checkpoint;
  }
}

static bool prepare_folder(run *r, const char *folder, dualcell_start start, bool *resumed,
                           dc_error *error) {
  dc_simulation *sim = r->sim;
  bool found;
  if (!dc_simulation_use_folder(sim, folder, error) ||
      !dc_begin_run(sim, start, &r->pool, &r->record, &found, resumed, error))
    return false;
  r->gallery = (dc_gallery){&sim->problem, &sim->hardware, &sim->log, &sim->folder};
  r->checkpoint_now = found && !*resumed; // it must not outlive the results that it belongs to
  r->keeps_checkpoint = found || sim->c.output.checkpoint > 0;
  int count = r->record.snapshot_count;
  dc_adopt_snapshots(&r->gallery, count);
  if (*resumed) dc_folder_adopt(&sim->folder, "checkpoint.h5");
  return agree(r,
               dc_list_snapshots(sim, count ? r->record.snapshots[count - 1] : -(double)INFINITY,
                                 &r->pool, &r->agenda, error),
               error);
}

// Everything that can be refused is, before anything is written.
static bool prepare(run *r, const char *folder, dualcell_start start, dc_error *error) {
  dc_simulation *sim = r->sim;
  bool resumed = false;
  if (sim->timing.steps == 0)
    return dc_refuse(error,
                     "%s: the key 'time' is missing, or has no 'end': add 'time: {end: ...}'",
                     sim->c.source);
  if (sim->engine.step || sim->findings.ran)
    return dc_refuse(error, "this simulation has been stepped or run already: create another");
  if (!dc_check_verifiable(sim, error) ||
      (folder && !prepare_folder(r, folder, start, &resumed, error)) ||
      !dc_check_ending(sim, error))
    return false;
  dc_view view = dc_present(&sim->engine);
  dc_energy energy = {.total = r->record.initial_energy};
  if (!resumed && !dc_measure_energy(&sim->problem, &view, &energy, error)) return false;
  r->record.initial_energy = energy.total;
  r->record.steps = sim->timing.steps;
  return agree(r, !folder || !is_root(r) || dc_folder_make(&sim->folder, error), error);
}

// Keeps what can be kept of a run that ends early. The first error is the one to report.
static void salvage(run *r, dc_error *error) {
  dc_error later;
  r->checkpoint_now = true;
  if (error->status == DC_STOPPED && write_outputs(r, &later))
    dc_error_set(error, DC_STOPPED, "%s; %s/checkpoint.h5 is written: go on with --restart",
                 error->message, r->gallery.folder->path);
  else if (error->status == DC_STOPPED)
    *error = later;
  log_probes(r, true, &later);
  write_series(r, &later);
}

static bool run_alone(dc_simulation *fork, dc_error *error) {
  run r = {.sim = fork};
  bool ok = prepare(&r, NULL, DUALCELL_START, error) && step_to_end(&r, error) &&
            dc_conclude(fork, &r.record, error);
  dc_pool_free(&r.pool);
  return ok;
}

static bool execute(run *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  dc_findings *f = &sim->findings;
  bool writes = r->gallery.folder != NULL;
  f->ran = true;
  f->first_step = sim->engine.step;
  f->initial_energy = r->record.initial_energy;
  bool ok = step_to_end(r, error) && (!writes || write_series(r, error));
  ok = ok && dc_conclude(sim, &r->record, error) && dc_excite_others(sim, run_alone, error) &&
       (!writes || dc_deliver(sim, r->record.snapshot_count, error));
  if (!ok && writes) salvage(r, error);
  f->status = ok ? DC_OK : error->status;
  if (sim->engine.step > f->first_step)
    f->dofs_per_second =
        dc_dofs(&sim->problem) * (double)(sim->engine.step - f->first_step) / sim->engine.seconds;
  dc_error later;
  return (!writes || dc_write_report(sim, "summary.json", ok ? error : &later)) && ok;
}

// Like the finer run of --verify, they come after the first results are written.
static bool write_maps(const run *r, dc_error *error) {
  if (r->sim->c.maps.count == 0) return true;
  if (r->gallery.folder)
    return dc_write_maps(r->sim, error) && dc_write_report(r->sim, "summary.json", error);
  dc_notice(&r->sim->log, "the maps are files, and this run writes none");
  return true;
}

static bool solve(dc_simulation *finer, const void *context, dc_error *error) {
  (void)context;
  return dc_run(finer, NULL, DUALCELL_START, error);
}

// The first results are written before the finer run, so that they outlive it.
static bool verify(run *r, dc_error *error) {
  return !r->sim->settings.verify ||
         (dc_verify(r->sim, solve, NULL, error) &&
          (!r->gallery.folder || dc_write_report(r->sim, "summary.json", error)));
}

bool dc_run(dc_simulation *sim, const char *folder, dualcell_start start, dc_error *error) {
  run r = {.sim = sim};
  bool ok = prepare(&r, folder, start, error) && execute(&r, error) && write_maps(&r, error) &&
            verify(&r, error);
  dc_folder_unlock(&sim->folder);
  dc_pool_free(&r.pool);
  return ok;
}

bool dc_write_run(dc_simulation *sim, const char *folder, dc_error *error) {
  run r = {.sim = sim, .gallery = {.folder = &sim->folder}};
  if (!sim->findings.ran || sim->findings.status != DC_OK || sim->engine.step != sim->timing.steps)
    return dc_refuse(
        error, "this simulation does not stand at the end of a run: call dualcell_solve first");
  bool ok = dc_simulation_use_folder(sim, folder, error) &&
            agree(&r, !is_root(&r) || dc_folder_make(&sim->folder, error), error);
  ok = ok && log_probes(&r, true, error) && dc_deliver(sim, 0, error) &&
       dc_write_report(sim, "summary.json", error);
  dc_folder_unlock(&sim->folder);
  return ok;
}
