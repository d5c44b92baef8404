// The `run` job: steps from one snapshot or checkpoint to the next, and writes the results.
#include "fields.h"
#include "measure.h"
#include "output/checkpoint.h"
#include "output/output.h"
#include "resonances.h"
#include "system.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  dc_simulation *sim;
  const char *folder;
  dc_pool pool;
  dc_run_record record;
  int64_t *due; // the steps of the snapshots, ascending
  int due_count, next_due;
  bool keeps_checkpoint; // one stands in the folder, and must end up saying that the run is over
  bool checkpoint_now;
  int64_t probe_rows;
} run;

static int compare_steps(const void *a, const void *b) {
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

static bool list_snapshots(run *r, dc_error *error) {
  const dc_simulation *sim = r->sim;
  const dc_case *c = &sim->c;
  int regular = c->output.every > 0 ? (int)(c->time.end / c->output.every * (1 + 1e-9)) + 1 : 0,
      late = 0;
  r->due = DC_NEW(&r->pool, int64_t, regular + c->output.time_count);
  if (!dc_pool_ok(&r->pool, error)) return false;
  for (int k = 0; k < regular + c->output.time_count && (c->output.vtu || c->output.png); k++) {
    double step =
        round((k < regular ? k * c->output.every : c->output.times[k - regular]) / sim->dt);
    late += step > (double)sim->steps;
    if (step <= (double)sim->steps && (step > (double)sim->step || sim->step == 0))
      r->due[r->due_count++] = (int64_t)step;
  }
  if (late)
    dc_notice(&sim->log, "%s: output: %d of the times are after time.end, and get no snapshot",
              c->source, late);
  qsort(r->due, (size_t)r->due_count, sizeof *r->due, compare_steps);
  return true;
}

static int64_t next_checkpoint(const run *r) {
  const dc_simulation *sim = r->sim;
  double interval = sim->c.output.checkpoint / sim->dt;
  if (interval == 0 || interval > (double)sim->steps) return sim->steps;
  int64_t next = interval <= 1 ? sim->step + 1
                               : llround(ceil(((double)sim->step + 0.5) / interval) * interval);
  return next <= sim->step ? sim->step + 1 : next < sim->steps ? next : sim->steps;
}

static bool write_series(const run *r, dc_error *error) {
  return dc_team_agree(
      r->sim->team,
      !dc_is_root(r->sim) ||
          dc_write_series(r->sim, r->folder, r->record.snapshots, r->record.snapshot_count, error),
      error);
}

static bool write_snapshot(run *r, dc_error *error) {
  dc_run_record *record = &r->record;
  int count = record->snapshot_count;
  if (count && record->snapshots[count - 1] == r->sim->step) return true;
  int64_t *steps = dc_pool_grow(&r->pool, record->snapshots, (size_t)count, sizeof *steps);
  if (steps) record->snapshots = steps;
  if (!dc_team_agree(r->sim->team, dc_pool_ok(&r->pool, error), error) ||
      !dc_write_snapshot(r->sim, r->folder, count, error))
    return false;
  record->snapshots[record->snapshot_count++] = r->sim->step;
  return count % (1 + count / 100) || write_series(r, error); // a long list is renewed seldom
}

static bool log_probes(run *r, dc_error *error) {
  return dc_team_agree(
      r->sim->team,
      !dc_is_root(r->sim) || dc_write_probes(r->sim, r->folder, &r->probe_rows, error), error);
}

// The checkpoint comes last, so that whatever it counts as written is.
static bool write_outputs(void *context, dc_error *error) {
  run *r = context;
  bool due = r->next_due < r->due_count && r->due[r->next_due] == r->sim->step;
  return log_probes(r, error) && (!due || write_snapshot(r, error)) &&
         (!r->checkpoint_now || dc_checkpoint_write(r->sim, r->folder, &r->record, error));
}

static int64_t next_snapshot(const run *r) {
  int k = r->next_due;
  while (k < r->due_count && r->due[k] <= r->sim->step)
    k++;
  return k < r->due_count ? r->due[k] : r->sim->steps;
}

static bool step_to_end(run *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  for (;;) {
    int64_t snapshot = next_snapshot(r), checkpoint = next_checkpoint(r);
    bool over = sim->step == sim->steps;
    bool ok = dc_advance(sim, snapshot < checkpoint ? snapshot : checkpoint, sim->steps,
                         (dc_errand){write_outputs, r}, error);
    while (r->next_due < r->due_count && r->due[r->next_due] < sim->step)
      r->next_due++;
    if (!ok || over) return ok;
    r->checkpoint_now = sim->step == checkpoint && r->keeps_checkpoint;
  }
}

static bool find_resonances(dc_simulation *sim, dc_error *error) {
  const dc_case *c = &sim->c;
  int64_t first = (int64_t)ceil(c->resonances.after / sim->dt);
  size_t stride = 3 * (size_t)c->probe_count;
  dc_signal_record signal = {
      sim->history + (size_t)first * stride + 3 * (size_t)c->resonances.probe,
      sim->step + 1 - first, stride, sim->dt, sim->precision == DC_DOUBLE ? 1e-11 : 1e-6};
  if (!dc_find_resonances(signal, c->resonances.from, c->resonances.to, &sim->pool,
                          &sim->results.resonances, &sim->results.resonance_count, error))
    return false;
  if (sim->results.resonance_count == 0)
    dc_notice(&sim->log,
              "%s: none was found from %g to %g: check that the source excites that band, has "
              "ended by 'after', and that the probe is not on a node",
              c->resonances.place, c->resonances.from, c->resonances.to);
  return true;
}

static bool conclude(run *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  dc_results *results = &sim->results;
  if (!dc_measure_energy(sim, &results->final_energy, error) || !dc_measure_fluxes(sim, error) ||
      (dc_any_formula(sim->c.exact) &&
       !dc_measure_error(sim, (double)sim->step * sim->dt, results->error, error)))
    return false;
  if (sim->c.flux_count && sim->norm > 0.01 * sim->peak_norm)
    dc_notice(&sim->log,
              "warning: the spectra were cut off before the fields decayed, at %.2g of their peak: "
              "raise time.end for sharp features",
              sim->norm / sim->peak_norm);
  bool ok = !dc_is_root(sim) || ((!sim->c.resonances.place || find_resonances(sim, error)) &&
                                 (!sim->c.flux_count || dc_write_fluxes(sim, r->folder, error)));
  return dc_team_agree(sim->team, ok, error);
}

// Everything that can be refused is, before anything is written.
static bool prepare(run *r, dualcell_start start, dc_error *error) {
  dc_simulation *sim = r->sim;
  const dc_case *c = &sim->c;
  if (sim->steps == 0)
    return dc_refuse(
        error, "%s: the key 'time' is missing, or has no 'end': add 'time: {end: ...}'", c->source);
  if (sim->step || sim->results.ran)
    return dc_refuse(error, "this simulation has been stepped or run already: create another");
  if (dc_any_formula(c->exact) && !dc_measure_error(sim, c->time.end, sim->results.error, error))
    return false;
  bool exists = false;
  if (!dc_checkpoint_inspect(sim, r->folder, start, &exists, error)) return false;
  if (start == DUALCELL_RESTART && exists) {
    if (!dc_checkpoint_read(sim, r->folder, &r->pool, &r->record, error)) return false;
  } else {
    if (start == DUALCELL_RESTART)
      dc_notice(&sim->log,
                "warning: %s has no checkpoint.h5 to restart from, so the run starts at t = 0",
                r->folder);
    if (!dc_measure_energy(sim, &r->record.initial_energy, error)) return false;
    r->checkpoint_now = exists; // it must not outlive the results that it belongs to
  }
  r->keeps_checkpoint = exists || c->output.checkpoint > 0;
  if (c->resonances.place && (double)sim->steps - c->resonances.after / sim->dt < DC_FEWEST_SAMPLES)
    return dc_refuse(error, "%s: fewer than %d steps follow 'after': raise time.end",
                     c->resonances.place, DC_FEWEST_SAMPLES);
  return dc_team_agree(
      sim->team, list_snapshots(r, error) && (!dc_is_root(sim) || dc_make_folder(r->folder, error)),
      error);
}

// Keeps what can be kept of a run that ends early. The first error is the one to report.
static void salvage(run *r, dc_error *error) {
  dc_error later;
  r->checkpoint_now = true;
  if (error->status != DC_STOPPED)
    log_probes(r, &later);
  else if (write_outputs(r, &later))
    dc_error_set(error, DC_STOPPED, "%s; %s/checkpoint.h5 is written: go on with --restart",
                 error->message, r->folder);
  else
    *error = later;
  write_series(r, &later);
}

static bool execute(run *r, dc_error *error) {
  dc_simulation *sim = r->sim;
  dc_results *results = &sim->results;
  results->ran = true;
  results->first_step = sim->step;
  results->initial_energy = r->record.initial_energy;
  bool ok = step_to_end(r, error) && write_series(r, error) && conclude(r, error);
  if (!ok) salvage(r, error);
  results->status = ok ? DC_OK : error->status;
  if (sim->step > results->first_step)
    results->dofs_per_second =
        dc_dofs(sim) * (double)(sim->step - results->first_step) / results->step_seconds;
  dc_error later;
  return dc_team_agree(sim->team,
                       !dc_is_root(sim) ||
                           dc_write_summary(sim, r->folder, "summary.json", ok ? error : &later),
                       ok ? error : &later) &&
         ok;
}

bool dc_run(dc_simulation *sim, const char *folder, dualcell_start start, dc_error *error) {
  run r = {.sim = sim, .folder = folder};
  bool ok = prepare(&r, start, error) && execute(&r, error);
  dc_pool_free(&r.pool);
  return ok;
}
