#include "journal.h"

#include "restore.h"

#include <string.h>

// Those that were run to another end, or to a looser tolerance, are run again.
static bool read_runs(dc_journal *j, dc_error *error) {
  dc_simulation *sim = j->sim;
  const dc_checkpoint_header *h = &j->source.header;
  if (h->end != sim->c.time.end || h->tolerance > sim->c.time.tolerance) return true;
  j->waiting = (int)h->later_run;
  dc_run_tables kept = dc_tables_to_keep(&sim->rack);
  if (h->runs_done <= 0 || h->runs_done > kept.tables[0].rows ||
      h->run_width != dc_run_width(&kept))
    return true;
  sim->findings.runs_done = (int)h->runs_done;
  if (dc_is_root(&sim->team)) dc_move_runs(&j->source, &kept, &j->later_warnings);
  bool ok = !j->source.store.failed || dc_refuse_damaged(sim->folder.path, error);
  return dc_team_agree(&sim->team, ok, error);
}

static bool same_header(const dc_checkpoint_header *a, const dc_checkpoint_header *b) {
  uint64_t words[2][sizeof *a / sizeof(uint64_t)];
  memcpy(words[0], a, sizeof *a);
  memcpy(words[1], b, sizeof *b);
  return !memcmp(words[0], words[1], sizeof *a);
}

// A simulation that was made for this very checkpoint has its choices already.
static bool resume(dc_journal *j, dc_error *error) {
  dc_simulation *sim = j->sim;
  const char *folder = sim->folder.path;
  if (!same_header(&sim->origin, &j->source.header) &&
      !(dc_restore_problem(sim, &j->source, folder, error) &&
        dc_restore_engine(sim, &j->source, folder, error)))
    return false;
  j->resumed = j->kept = true;

  return dc_checkpoint_read_run(&j->source, folder, DC_FIRST_RUN, dc_readings_reader(&j->source),
                                (dc_run_state){&sim->engine, j->record}, &j->pool, error) &&
         read_runs(j, error);
}

bool dc_journal_open(dc_journal *j, bool writes, dualcell_start start, dc_error *error) {
  dc_simulation *sim = j->sim;
  const char *folder = sim->folder.path;
  const dc_checkpoint_header *h = &j->source.header;
  j->kept = writes && sim->c.output.checkpoint > 0;
  if (!writes || start == DUALCELL_OVERWRITE) return true;
  if (!dc_open_checkpoint(&sim->team, folder, &j->source, error)) return false;
  if (start == DUALCELL_RESTART && h->format_version) return resume(j, error);
  if (start == DUALCELL_RESTART)
    dc_notice(&sim->log,
              "warning: %s has no " DC_CHECKPOINT_NAME
              " to restart from, so the run starts at t = 0",
              folder);
  if (!h->format_version || h->finished) return true;
  return dc_refuse(error,
                   "%s/" DC_CHECKPOINT_NAME
                   " is the checkpoint of an unfinished run, at t = %.9g: go "
                   "on with --restart, discard it with --overwrite, or give another --output",
                   folder, (double)h->runs[h->later_run != 0].step * h->dt);
}

void dc_journal_close(dc_journal *j) {
  dc_checkpoint_close(&j->source);
  dc_pool_free(&j->pool);
}

bool dc_journal_resume_later(dc_journal *j, int index, dc_run_state run, bool *resumed,
                             dc_error *error) {
  *resumed =
      j->waiting == index && j->source.header.later_mode == run.engine->signals.wiring->excitation;
  return !*resumed || dc_checkpoint_read_run(&j->source, j->sim->folder.path, DC_LATER_RUN,
                                             dc_move_readings, run, &j->pool, error);
}

static bool is_finished(const dc_journal *j, int index) {
  const dc_simulation *sim = j->sim;
  return index == 0 && sim->engine.step == j->record->steps &&
         (sim->c.experiment.excitation_count <= 1 ||
          sim->findings.runs_done >= sim->c.experiment.excitation_count);
}

bool dc_journal_write(dc_journal *j, int index, dc_run_state run, dc_error *error) {
  dc_simulation *sim = j->sim;
  const dc_case *c = &sim->c;
  dc_checkpoint_contents contents = {
      .header = {.fingerprint = sim->fingerprint,
                 .degree = c->model.degree,
                 .precision = c->model.precision,
                 .levelled = sim->engine.levelled,
                 .sampled = c->time.open_ended,
                 .finished = is_finished(j, index),
                 .runs_done = sim->findings.runs_done > 1 ? sim->findings.runs_done : 0,
                 .dt = sim->timing.dt,
                 .dt_max = sim->timing.dt_max,
                 .quiet = sim->timing.band.quiet,
                 .interval = sim->timing.band.interval,
                 .end = c->time.end,
                 .tolerance = c->time.tolerance,
                 .pulse = c->experiment.pulse,
                 .later_run = index,
                 .later_mode = index ? run.engine->signals.wiring->excitation : 0},
      .setup_warnings = &sim->setup_warnings,
      .runs = {{&sim->engine, j->record}, index ? run : (dc_run_state){0}},
      .kept = dc_tables_to_keep(&sim->rack),
      .later_warnings = &j->later_warnings};
  dc_store_tap_choices(c->experiment.choices, &contents.header);
  dc_phase before = dc_enter_phase(sim->watch, DC_WRITING);
  bool ok = dc_checkpoint_write(&contents, &sim->folder, error);
  dc_enter_phase(sim->watch, before);
  return ok;
}
