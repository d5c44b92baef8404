#include "march.h"

#include "conclude.h"
#include "engine/view.h"

static bool is_root(const dc_march *r) {
  return dc_is_root(&r->sim->team);
}

static bool agree(const dc_march *r, bool ok, dc_error *error) {
  return dc_team_agree(&r->sim->team, ok, error);
}

static bool write_series(dc_march *r, dc_error *error) {
  if (!dc_album_close(&r->album, &r->record.snapshot_count, error)) return false;
  return agree(r,
               !is_root(r) || dc_write_series(&r->gallery, r->record.snapshots,
                                              r->record.snapshot_count, error),
               error);
}

static bool write_snapshot(dc_march *r, double fraction, dc_error *error) {
  dc_engine *e = &r->sim->engine;
  dc_run_record *record = &r->record;
  int count = record->snapshot_count;
  double time = dc_present(e).time + fraction * e->dt;
  if (count && time - record->snapshots[count - 1] < 1e-9 * e->dt) return true;
  dc_pool *pool = &r->journal->pool;
  double *times = dc_pool_grow(pool, record->snapshots, (size_t)count, sizeof *times);
  if (times) record->snapshots = times;
  if (!agree(r, dc_pool_ok(pool, error), error)) return false;
  record->snapshots[count] = time;
  if (!dc_album_add(&r->album, &r->gallery, e, fraction, record->snapshots, count + 1, error))
    return false;
  record->snapshot_count++;
  return true;
}

// A levelled run's newest row is not final until the next step is known, or the run is over.
static bool write_steps(dc_march *r, bool over, dc_error *error) {
  const dc_engine *e = &r->sim->engine;
  int64_t last = e->step - (e->levelled && !over && e->step > 0);
  if (r->steps_written > last) return true;
  dc_readings readings = dc_readings_of(r->sim, error);
  bool ok = !is_root(r) ||
            dc_write_steps(&r->sim->rack, &readings, r->steps_written, last, r->gallery.folder);
  if (!agree(r, ok, error)) return false;
  r->steps_written = last + 1;
  return true;
}

// A later excitation writes nothing else. At its end, its waves are stored in place of its state.
static bool write_checkpoint(dc_march *r, dc_error *error) {
  dc_engine *e = &r->sim->engine;
  if (!r->checkpoint_now || (r->sim->run && e->step == r->sim->timing.steps)) return true;
  return dc_album_wait(&r->album, error) &&
         dc_journal_write(r->journal, r->sim->run, (dc_run_state){e, &r->record}, error);
}

static bool write_results(dc_march *r, dc_error *error) {
  const dc_engine *e = &r->sim->engine;
  dc_agenda *a = &r->agenda;
  if (!write_steps(r, e->step == r->sim->timing.steps, error)) return false;
  for (; a->next < a->count && a->snapshots[a->next].step == e->step; a->next++)
    if (!write_snapshot(r, a->snapshots[a->next].fraction, error)) return false;
  return true;
}

// The checkpoint comes last, so that whatever it counts as written is.
static bool write_outputs(void *context, dc_error *error) {
  dc_march *r = context;
  dc_phase before = dc_enter_phase(r->sim->watch, DC_WRITING);
  bool ok = (!r->gallery.folder || write_results(r, error)) && write_checkpoint(r, error);
  dc_enter_phase(r->sim->watch, before);
  return ok;
}

static bool note_energy(dc_march *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  for (int mark = 0; mark < DC_ENERGY_MARKS; mark++) {
    if (dc_energy_mark(sim, mark) != sim->engine.step) continue;
    dc_energy energy;
    if (!dc_take_energy(&sim->engine, &energy, error)) return false;
    r->record.marks[mark][0] = dc_present(&sim->engine).time;
    r->record.marks[mark][1] = energy.total;
  }
  return true;
}

// An open-ended run ends at the first check that it passes.
static bool check_end(dc_march *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  bool known = false;
  if (!sim->c.time.open_ended || dc_next_check(sim, sim->engine.step) != sim->engine.step)
    return true;
  if (!dc_try_to_end(sim, &known, error)) return false;
  if (known) r->record.steps = sim->timing.steps = sim->engine.step;
  r->checkpoint_now |= known && r->journal->kept && sim->engine.step > r->first_step;
  return true;
}

static bool look_once(dc_march *r, dc_error *error) {
  if (r->sim->engine.step < r->looked_at) return true;
  r->looked_at = r->sim->engine.step + 1;
  return note_energy(r, error) && check_end(r, error);
}

static bool is_over(const dc_march *r) {
  return r->sim->engine.step == r->sim->timing.steps;
}

// All excitations have their checks at the same steps, so a follower needs no pause of its own.
static bool gather_followers(dc_march *r, dc_error *error) {
  dc_engine *last = &r->sim->engine;
  last->follower = NULL;
  for (dc_march *f = r->follower; f && !is_over(r); f = f->follower) {
    if (!look_once(f, error)) return false;
    if (is_over(f)) continue;
    last->follower = &f->sim->engine;
    last = last->follower;
    last->follower = NULL;
  }
  return true;
}

static int64_t next_pause(const dc_march *r) {
  const dc_simulation *sim = r->sim;
  int64_t step = sim->engine.step, target = dc_next_check(sim, step + 1);
  const int64_t others[] = {dc_next_checkpoint(sim), dc_next_snapshot(sim, &r->agenda),
                            dc_energy_mark(sim, 0), dc_energy_mark(sim, 1)};
  for (size_t k = 0; k < sizeof others / sizeof *others; k++)
    if (others[k] > step && others[k] < target) target = others[k];
  return target;
}

// The progress of an open-ended run is towards its next check, which may not be the last.
static bool step_to_end(dc_march *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  dc_side_job outputs = {r->writes ? write_outputs : NULL, r};
  for (;;) {
    if (!look_once(r, error) || !gather_followers(r, error)) return false;
    int64_t step = sim->engine.step, checkpoint = dc_next_checkpoint(sim), target = next_pause(r),
            goal = dc_next_check(sim, step + 1);
    bool ok = dc_simulation_advance(sim, target, goal + (goal < sim->timing.steps), outputs, error);
    if (!ok || step == sim->timing.steps) return ok;
    r->checkpoint_now = target == checkpoint && r->journal->kept;
  }
}

bool dc_march_prepare(dc_march *r, bool resumed, dc_error *error) {
  dc_simulation *sim = r->sim;
  dc_energy energy = {.total = r->record.initial_energy};
  if (!dc_check_ending(sim, error)) return false;
  if (!resumed && !dc_take_energy(&sim->engine, &energy, error)) return false;
  r->first_step = sim->engine.step;
  r->record.initial_energy = energy.total;
  r->record.steps = sim->timing.steps;
  return true;
}

// The first error is the one to report.
void dc_march_salvage(dc_march *r, dc_error *error) {
  dc_error later;
  if (!r->writes) return;
  r->checkpoint_now = true;
  if (error->status == DC_STOPPED && write_outputs(r, &later))
    dc_error_set(error, DC_STOPPED,
                 "%s; %s/" DC_CHECKPOINT_NAME " is written: go on with --restart", error->message,
                 r->journal->sim->folder.path);
  else if (error->status == DC_STOPPED)
    *error = later;
  if (!r->gallery.folder) return;
  write_steps(r, true, &later);
  write_series(r, &later);
}

bool dc_march_to_end(dc_march *r, dc_error *error) {
  bool ok = step_to_end(r, error);
  r->sim->engine.follower = NULL;
  dc_phase before = dc_enter_phase(r->sim->watch, DC_WRITING);
  ok = ok && (!r->gallery.folder || write_series(r, error));
  dc_enter_phase(r->sim->watch, before);
  if (ok) return dc_conclude(r->sim, &r->record, error);
  dc_march_salvage(r, error);
  return false;
}
