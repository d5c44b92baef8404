#include "sweep.h"

#include "analysis/resolution.h"
#include "analysis/spectra.h"
#include "deliver.h"
#include "engine/fields.h"
#include "engine/guess.h"
#include "engine/signal_band.h"
#include "journal.h"
#include "output/ledger.h"
#include "replay.h"
#include "report.h"
#include "system.h"
#include "verify.h"

#include <math.h>
#include <string.h>

// The runs that share the factorisations keep at most so many bytes of phasors.
#define MOST_PHASORS 2e9

// One of the job's runs after the first.
typedef struct {
  dc_rack rack;
  dc_wiring wiring;
} later_run;

// Runs that are swept together.
typedef struct {
  dc_pool pool;
  int first, count; // the first is an index in the job
  later_run *later;
  dc_swept_run *runs;
  dc_chunk *fields; // of the part that is solved, if they are wanted
} batch;

static double phasor_bytes(const dc_simulation *sim) {
  const dc_wiring *w = &sim->wiring;
  const dc_problem *p = &sim->problem;
  double numbers =
      w->probe_tap ? (double)w->probe_tap[p->parts * p->experiment.probe_count] * p->band.count : 0;
  for (int k = 0; k < w->spectrum_count; k++)
    numbers += (double)(w->spectrum_tap[k + 1] - w->spectrum_tap[k]) * w->spectra[k].count;
  return numbers * sizeof(double complex);
}

static int runs_at_once(const dc_simulation *sim, int first) {
  return (int)fmax(
      1, fmin(sim->c.experiment.excitation_count - first, MOST_PHASORS / phasor_bytes(sim)));
}

// The instruments work on up to two copies of a run's phasors.
bool dc_check_sweep_memory(dc_simulation *sim, dc_error *error) {
  enum { PROGRAM = 40000000, COPIES = 2 };
  const dc_problem part = dc_solved_part(&sim->problem), *p = &part;
  dc_sweep_cost cost;
  if (!p->discretisation->harmonic)
    return dc_refuse(error, "%s: a case in 3D can only be stepped in time: write 'solver: time'",
                     p->time.solver_place);
  if (!dc_estimate_sweep(p, dc_guess_dwell(p), &cost, error)) return false;
  double phasors = phasor_bytes(sim) * (runs_at_once(sim, 0) + COPIES) +
                   dc_dofs(p) * dc_fold_of(&sim->problem.mirrors) * sizeof(double complex) *
                       p->experiment.whole_field.count,
         available = dc_available_memory();
  sim->swept.seconds = cost.seconds;
  sim->memory = PROGRAM + cost.bytes + phasors;
  return sim->memory <= available ||
         dc_refuse(error,
                   "%s: in the frequency domain, the factors of %d triangles of degree %d need "
                   "%.3g GB of "
                   "memory and the spectra %.3g GB, and %.3g GB is available: write 'solver: "
                   "time', or raise 'accuracy'",
                   p->time.solver_place, p->mesh.domain.count, p->basis.degree, cost.bytes / 1e9,
                   phasors / 1e9, available / 1e9);
}

// A signal is sampled finely until well after it has ended, and then transformed as in a run.
static bool open_signals(dc_simulation *sim, dc_band *band, dc_error *error) {
  enum { SAMPLES_A_PERIOD = 64, MOST_SAMPLES = 1000000 };
  const dc_problem *p = &sim->problem;
  double dt = 1 / (SAMPLES_A_PERIOD * fmax(p->band.high, p->demands.highest)), end = 0;
  for (const dc_source *s = p->experiment.sources;
       s < p->experiment.sources + p->experiment.source_count; s++) {
    dc_signal_band own = {.quiet = p->experiment.pulse.delay * 2};
    bool is_known = s > p->experiment.sources && !strcmp(s->signal.text, s[-1].signal.text);
    if (!s->is_pulse && !is_known &&
        !dc_find_signal_band(&s->signal, MOST_SAMPLES * dt, dt, MOST_SAMPLES, &own, error))
      return false;
    if (isinf(own.quiet))
      return dc_refuse(error,
                       "%s: this signal does not end, so it has no spectrum: write 'pulse', or "
                       "'solver: time' and a time.end",
                       s->signal.place);
    band->quiet = fmax(band->quiet, own.quiet);
    end = fmax(end, s->delay);
  }
  sim->swept.monitors.step = (int64_t)((end + 2 * band->quiet) / dt);
  return dc_signals_open(&sim->swept.signals, p, &sim->wiring, dt, false, &sim->pool, error);
}

static bool start(dc_simulation *sim, dc_error *error) {
  dc_band band = {.monitored = sim->problem.demands.highest};
  if (!dc_check_sweep_memory(sim, error) || !dc_simulation_equip(sim, error)) return false;
  sim->problem.threads = sim->hardware.threads;
  if (!dc_check_sweep_memory(sim, error)) return false;
  sim->swept.monitors = (dc_monitors){.problem = &sim->problem,
                                      .wiring = &sim->wiring,
                                      .stride = 1,
                                      .threads = sim->hardware.threads};
  if (!open_signals(sim, &band, error)) return false;
  const dc_problem part = dc_solved_part(&sim->problem);
  dc_check_mesh(&part, &sim->wiring, &band, &sim->log);
  return true;
}

static bool transform_source(void *context, int source, int count, const double *frequencies,
                             double complex *spectrum, dc_error *error) {
  const dc_simulation *sim = context;
  return dc_source_spectrum(&sim->swept.signals, source, sim->swept.monitors.step, count,
                            frequencies, (double *)spectrum, error);
}

static void close_batch(batch *b) {
  for (int k = 0; b->later && k < b->count; k++)
    dc_pool_free(&b->later[k].wiring.coupling_pool);
  dc_pool_free(&b->pool);
  *b = (batch){0};
}

static bool make_room_for_fields(dc_simulation *sim, batch *b, dc_error *error) {
  const dc_problem part = dc_solved_part(&sim->problem);
  dc_swept_run *run = b->runs;
  int count = sim->problem.experiment.whole_field.count;
  sim->swept.fields = dc_new_phasor_chunks(&sim->problem, &sim->pool);
  b->fields =
      sim->problem.mirrors.place ? dc_new_phasor_chunks(&part, &b->pool) : sim->swept.fields;
  if (!dc_pool_ok(&b->pool, error)) return false;
  run->fields = DC_NEW(&sim->pool, double *, count);
  if (!dc_pool_ok(&sim->pool, error)) return false;
  for (int k = 0; k < count; k++)
    run->fields[k] = b->fields[k].records;
  return true;
}

// The excitations that the case lists share a batch. One that an instrument adds has its own.
static bool wire_batch(dc_simulation *sim, int first, int excitation, batch *b, dc_error *error) {
  close_batch(b);
  b->first = first;
  b->count = runs_at_once(sim, first);
  b->later = DC_NEW(&b->pool, later_run, b->count);
  b->runs = DC_NEW(&b->pool, dc_swept_run, b->count);
  if (!dc_pool_ok(&b->pool, error)) return false;
  dc_pose_run(&sim->rack, excitation, &sim->problem);
  for (int k = first == 0; k < b->count; k++) {
    later_run *r = &b->later[k];
    r->rack = dc_rack_of(&sim->c);
    r->rack.first = &sim->rack;
    b->runs[k].wiring = &r->wiring;
    if (!dc_place_instruments(&r->rack, &sim->problem,
                              k ? sim->c.experiment.excitations[first + k] : excitation,
                              &(dc_log){0}, &b->pool, &r->wiring, error))
      return false;
  }
  if (first > 0) return true;
  b->runs->wiring = &sim->wiring;
  return sim->settings.is_finer || !sim->c.experiment.whole_field.count ||
         make_room_for_fields(sim, b, error);
}

static bool sweep_batch(dc_simulation *sim, int first, int excitation, batch *b, dc_error *error) {
  dc_enter_phase(sim->watch, DC_SETTING_UP);
  if (!wire_batch(sim, first, excitation, b, error)) return false;
  for (int k = 0; k < b->count; k++)
    if (!dc_open_swept_run(&sim->problem, &b->runs[k], first + k ? &b->pool : &sim->pool, error))
      return false;
  const dc_problem part = dc_solved_part(&sim->problem);
  dc_sweep_request request = {
      &part, &sim->log, {transform_source, sim}, sim->options.progress, sim->options.user};
  dc_enter_phase(sim->watch, DC_SOLVING);
  bool ok = dc_sweep(&request, b->count, b->runs, &sim->swept.counts, error);
  dc_enter_phase(sim->watch, DC_ANALYSING);
  for (int k = 0;
       ok && b->fields && sim->problem.mirrors.place && k < part.experiment.whole_field.count; k++)
    dc_unfold_chunk(&sim->problem, &b->fields[k], &sim->swept.fields[k]);
  return ok;
}

static bool conclude_run(dc_simulation *sim, const batch *b, int run, dc_error *error) {
  const dc_swept_run *own = &b->runs[run - b->first];
  dc_monitors monitors = sim->swept.monitors;
  monitors.wiring = own->wiring;
  monitors.phasors = own->spectra;
  monitors.probe_phasors = own->probes;
  monitors.pml_frequencies = own->shifts;
  if (run == 0) sim->swept.monitors = monitors;
  dc_readings readings = dc_readings_of(sim, error);
  readings.run = run;
  if (run > 0) readings.monitors = &monitors;
  if (!dc_conclude_instruments(run ? &b->later[run - b->first].rack : &sim->rack, &readings))
    return false;
  sim->findings.runs_done = run + 1;
  return true;
}

static bool find_results(dc_simulation *sim, dc_error *error) {
  batch b = {0};
  bool ok = true;
  for (int run = 0, excitation = sim->excitation; ok && (run == 0 || excitation >= 0); run++) {
    if (run == b.first + b.count) ok = sweep_batch(sim, run, excitation, &b, error);
    ok = ok && conclude_run(sim, &b, run, error);
    dc_readings readings = dc_readings_of(sim, error);
    readings.run = run + 1;
    ok = ok && dc_ask_for_run(&sim->rack, &readings, &excitation);
  }
  close_batch(&b);
  dc_pool_free(&sim->wiring.coupling_pool);
  sim->findings.concluded = ok;
  dc_readings readings = dc_readings_of(sim, error);
  return ok && (!sim->swept.fields || dc_give_fields(&sim->rack, &readings, sim->swept.fields));
}

// The first results are written before --verify, so that they outlive it.
static bool execute(dc_simulation *sim, bool writes, dc_error *error) {
  if (writes && !dc_write_report(sim, error)) return false;
  if (!find_results(sim, error)) return false;
  if (writes && !dc_deliver(sim, DC_OF_THE_RUNS | DC_OF_THE_FIELDS, 0, error)) return false;
  if (writes && sim->settings.verify && !dc_write_report(sim, error)) return false;
  return dc_verify_run(sim, error);
}

// A checkpoint of time steps must not outlive the results that it belongs to.
static bool prepare(dc_simulation *sim, const char *folder, dualcell_start how, dc_error *error) {
  if (sim->findings.ran)
    return dc_refuse(error, "this simulation has been run already: create another");
  if (!dc_check_verifiable(sim, error)) return false;
  if (!folder) return true;
  dc_journal journal = {.sim = sim};
  bool ok =
      dc_simulation_use_folder(sim, folder, error) && dc_journal_open(&journal, true, how, error);
  dc_journal_close(&journal);
  if (!ok || !dc_simulation_begin_files(sim, DC_RUN_SUMMARY, error)) return false;
  return dc_ledger_outdate(&sim->folder, DC_CHECKPOINT_NAME, error);
}

static bool run(dc_simulation *sim, const char *folder, dualcell_start how, dc_error *error) {
  dc_findings *f = &sim->findings;
  dc_phase before = dc_enter_phase(sim->watch, DC_SETTING_UP);
  bool ok = prepare(sim, folder, how, error);
  if (ok) {
    f->ran = f->running = true;
    ok = execute(sim, folder != NULL, error);
    f->running = false;
    f->status = ok ? DC_OK : error->status;
    if (folder) ok = dc_end_files(sim, ok, error);
  }
  dc_enter_phase(sim->watch, before);
  dc_folder_unlock(&sim->folder);
  return ok;
}

const dc_solver dc_frequency_solver = {.name = "frequency", .start = start, .run = run};
