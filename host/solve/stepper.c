// The time loop: hands the back end launches of many steps, with their signals, and takes in what
// the probes read.
#include "fields.h"
#include "system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool dc_signal(dc_simulation *sim, int source, int64_t step, double *value, double *time,
               dc_error *error) {
  *time = ((double)step + (sim->c.sources[source].component ? 0.5 : 0)) * sim->dt;
  return dc_evaluate(&sim->evaluators[source], 0, 0, *time, value, error);
}

bool dc_reserve_history(dc_simulation *sim, int64_t last_step, dc_error *error) {
  if (!dc_is_root(sim) || sim->c.probe_count == 0 || last_step < sim->history_rows) return true;
  int64_t rows = last_step < 2 * sim->history_rows ? 2 * sim->history_rows : last_step + 1;
  double bytes = (double)rows * sim->c.probe_count * 3 * sizeof(double),
         available = dc_available_memory();
  double *larger = bytes < available ? realloc(sim->history, (size_t)bytes) : NULL;
  if (!larger)
    return dc_refuse(error,
                     "%s: %d probes over %lld steps need %.3g GB of memory, and %.3g GB is "
                     "available: use fewer probes, or a shorter run",
                     sim->c.source, sim->c.probe_count, (long long)last_step, bytes / 1e9,
                     available / 1e9);
  sim->history = larger;
  sim->history_rows = rows;
  return true;
}

static bool prepare_inputs(dc_simulation *sim, unsigned stages, int64_t first, int count,
                           dc_error *error) {
  const dc_case *c = &sim->c;
  double *signal = sim->signals, *phase = sim->phases, time;
  for (int64_t step = first; step < first + count; step++) {
    for (int source = 0; source < c->source_count; source++)
      if (!dc_signal(sim, source, step, signal++, &time, error)) return false;
    double weight = step ? sim->dt : sim->dt / 2; // the trapezoidal rule
    for (int f = 0; (stages & DC_RECORD) && f < c->frequency_count; f++) {
      double angle = 2 * M_PI * c->frequencies[f] * ((double)step * sim->dt);
      *phase++ = weight * cos(angle);
      *phase++ = weight * sin(angle);
    }
  }
  return true;
}

static void record_probes(dc_simulation *sim, int64_t first, int count) {
  const int32_t *first_tap = sim->instruments.probe_tap;
  size_t taps = (size_t)sim->layout.plan.probe_tap_count, probes = (size_t)sim->c.probe_count;
  if (probes == 0) return;
  dc_team_merge(sim->team, sim->samples, (size_t)count * taps * sizeof(double));
  for (size_t step = 0; dc_is_root(sim) && step < (size_t)count; step++) {
    double *row =
        memset(sim->history + ((size_t)first + step) * probes * 3, 0, probes * 3 * sizeof(double));
    for (size_t probe = 0; probe < probes; probe++)
      for (size_t tap = (size_t)first_tap[probe]; tap < (size_t)first_tap[probe + 1]; tap++)
        row[3 * probe + tap % 3] += sim->samples[step * taps + tap];
  }
}

// Runs the sweeps of steps `first` on. The errand is done while they run.
static bool launch(dc_simulation *sim, unsigned stages, int64_t first, int count, dc_errand errand,
                   dc_error *error) {
  if (!prepare_inputs(sim, stages, first, count, error)) return false;
  dc_sweeps sweeps = {stages, count, sim->c.source_count ? sim->signals : NULL, sim->phases,
                      sim->samples};
  if (!sim->type->launch(sim->backend, &sweeps, error)) return dc_team_abort(sim->team, error);
  bool ok = !errand.work || (dc_fields_receive(sim, error) && errand.work(errand.context, error));
  if (!sim->type->wait(sim->backend, error)) return dc_team_abort(sim->team, error);
  if (stages & DC_RECORD) record_probes(sim, first, count);
  return ok;
}

bool dc_sweep_once(dc_simulation *sim, unsigned stages, dc_error *error) {
  dc_sweeps sweeps = {.stages = stages, .count = 1};
  return (sim->type->launch(sim->backend, &sweeps, error) &&
          sim->type->wait(sim->backend, error)) ||
         dc_team_abort(sim->team, error);
}

// Takes the norm, and learns whether any rank wants to stop.
static bool take_stock(dc_simulation *sim, bool *stop, dc_error *error) {
  double norm = 0;
  if (!sim->type->norm(sim->backend, &norm, error)) return dc_team_abort(sim->team, error);
  double sums[2] = {norm * norm, *stop};
  dc_team_sum(sim->team, sums, 2);
  sim->norm = sqrt(sums[0]);
  sim->peak_norm = fmax(sim->peak_norm, sim->norm);
  *stop = sums[1] > 0;
  if (isfinite(sim->norm)) return true;
  return dc_fail(error, "%s: the field is no longer finite by t = %.6g (step %lld): %s",
                 sim->c.source, (double)sim->step * sim->dt, (long long)sim->step,
                 sim->dt > sim->dt_max
                     ? "the step is above dt_max"
                     : "the initial data or a source is too large for the precision");
}

bool dc_take_norm(dc_simulation *sim, dc_error *error) {
  bool stop = false;
  return take_stock(sim, &stop, error);
}

bool dc_record_start(dc_simulation *sim, dc_error *error) {
  sim->peak_norm = 0;
  if (!dc_team_agree(sim->team, dc_reserve_history(sim, sim->steps, error), error) ||
      !launch(sim, DC_RECORD, 0, 1, (dc_errand){0}, error))
    return false;
  if (dc_take_norm(sim, error)) return true;
  return !isfinite(sim->norm) &&
         dc_refuse(error, "%s: initial: the data is too large for the precision: scale it down",
                   sim->c.source);
}

// Early launches are short, so that a pulse's peak is seen and progress shows at once.
static int launch_length(const dc_simulation *sim, int64_t target) {
  int64_t ramp = 16 * (1 + sim->step / 128), most = ramp < sim->capacity ? ramp : sim->capacity,
          left = target - 1 - sim->step;
  return (int)(left < most ? left : most);
}

static bool run_steps(dc_simulation *sim, int64_t target, int64_t last, dc_errand errand,
                      dc_error *error) {
  if (!launch(sim, DC_DEPART, sim->step, 1, (dc_errand){0}, error)) return false;
  for (bool stop = false, arrived = false; !arrived; errand.work = NULL) {
    int count = stop ? 0 : launch_length(sim, target);
    arrived = count == 0;
    if (!launch(sim, arrived ? DC_ARRIVE : DC_STEP, sim->step + 1, count + arrived, errand, error))
      return false;
    sim->step += count + arrived;
    sim->downloaded = false;
    stop |= sim->options.progress && !sim->options.progress(sim->step, last, sim->options.user);
    if (!take_stock(sim, &stop, error)) return false;
    if (arrived && stop && sim->step < last) {
      dc_error_set(error, DC_STOPPED, "stopped at t = %.9g (step %lld of %lld)",
                   (double)sim->step * sim->dt, (long long)sim->step, (long long)last);
      return false;
    }
  }
  return true;
}

bool dc_advance(dc_simulation *sim, int64_t target, int64_t last, dc_errand errand,
                dc_error *error) {
  if (!dc_team_agree(sim->team, dc_reserve_history(sim, target, error), error)) return false;
  if (!dc_is_root(sim)) {
    dc_pool_free(&sim->mesh_pool);
    sim->mesh =
        (dc_mesh){.domain = {sim->mesh.domain.count, sim->mesh.domain.inner_count, NULL, NULL}};
  }
  bool overlap = errand.work && sim->backend->detached && target > sim->step;
  if (errand.work &&
      !(overlap ? dc_fields_request(sim, error) : errand.work(errand.context, error)))
    return false;
  if (target == sim->step) return true;
  double start = dc_seconds();
  bool ok = run_steps(sim, target, last, overlap ? errand : (dc_errand){0}, error);
  sim->results.step_seconds += dc_seconds() - start;
  sim->broken = !ok && error->status != DC_STOPPED;
  return ok;
}

bool dc_bench(dc_simulation *sim, int steps, int repeat, dc_error *error) {
  if (steps < 1 || repeat < 1)
    return dc_refuse(error, "the numbers of steps and repeats must be at least 1");
  int64_t last = sim->step + (int64_t)steps * repeat;
  sim->results.dofs_per_second = 0;
  for (int k = 0; k < repeat; k++) {
    double before = sim->results.step_seconds;
    if (!dc_advance(sim, sim->step + steps, last, (dc_errand){0}, error)) return false;
    sim->results.dofs_per_second = fmax(
        sim->results.dofs_per_second, dc_dofs(sim) * steps / (sim->results.step_seconds - before));
  }
  sim->results.bench_steps = steps;
  return true;
}
