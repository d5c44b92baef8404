#include "conclude.h"

#include "agenda.h"
#include "analysis/doubts.h"

#include "engine/view.h"

#include <math.h>

bool dc_check_ending(dc_simulation *sim, dc_error *error) {
  const dc_case *c = &sim->c;
  dc_view view = dc_present(&sim->engine);
  if (c->experiment.resonances.place &&
      (double)dc_next_check(sim, 0) -
              dc_start_of_fit(&sim->problem, &sim->timing.band) / sim->timing.dt <
          DC_FEWEST_SAMPLES)
    return dc_refuse(error, "%s: fewer than %d steps follow 'after': raise time.end",
                     c->experiment.resonances.place, DC_FEWEST_SAMPLES);
  return !dc_any_formula(c->exact) ||
         sim->problem.discretisation->fields.distance(&sim->problem, sim->c.exact, &view,
                                                      c->time.end, sim->findings.error, error);
}

// In 3D a mode may lack any one component, so all are fitted together, as one sum. Its weights are
// uneven, so that no symmetry cancels a mode, and those of the second field make up for its unit.
static double *mix_components(const dc_problem *problem, const double *values, int64_t rows,
                              dc_pool *pool) {
  static const double weights[] = {0.62, 0.53, 0.58, 0.55, 0.64, 0.51};
  const dc_physics *physics = problem->physics;
  int count = physics->component_count, columns = dc_probe_columns(problem);
  double *sums = DC_NEW(pool, double, rows * problem->parts), peaks[2] = {0, 0};
  for (int64_t k = 0; k < rows * count; k++) {
    double *peak = &peaks[dc_field_of(physics, (int)(k % count)) != dc_field_of(physics, 0)];
    *peak = fmax(*peak, fabs(values[k / count * columns + k % count]));
  }
  for (int k = 0; sums && k < count * problem->parts; k++) {
    double weight = count == 4 && k % count == 0 ? 1 : weights[k % count];
    if (dc_field_of(physics, k) != dc_field_of(physics, 0) && peaks[0] > 1e-6 * peaks[1])
      weight *= peaks[1] > 0 ? 0.1 * peaks[0] / peaks[1] : 0;
    for (int64_t row = 0; row < rows; row++)
      sums[row * problem->parts + k / count] += weight * values[row * columns + k];
  }
  return sums;
}

static bool find_resonances(dc_simulation *sim, dc_error *error) {
  const dc_problem *problem = &sim->problem;
  const dc_experiment *x = &sim->c.experiment;
  const dc_engine *e = &sim->engine;
  dc_signal_record signal =
      dc_record_from(e, e->monitors.history + dc_component_count(problem) * x->resonances.probe,
                     dc_probe_columns(problem),
                     (int64_t)ceil(dc_start_of_fit(problem, &sim->timing.band) / e->dt));
  int gap = problem->physics->component_count;
  if (problem->physics->is_solid) {
    signal.values = mix_components(problem, signal.values, signal.count, &sim->pool);
    signal.stride = (size_t)problem->parts;
    gap = 1;
    if (!dc_pool_ok(&sim->pool, error)) return false;
  }
  if (problem->parts == 2) signal.imaginary = signal.values + gap;
  return dc_find_resonances(signal, x->resonances.from, x->resonances.to, &sim->pool,
                            &sim->findings.resonances, error);
}

static bool measure_error(dc_simulation *sim, dc_error *error) {
  const dc_formula *exact = sim->c.exact;
  dc_view view;
  bool ok = dc_view_open(&sim->engine, 0, dc_gives_field(sim->problem.physics, exact, DC_VECTOR),
                         &view, error) &&
            sim->problem.discretisation->fields.distance(&sim->problem, sim->c.exact, &view,
                                                         view.time, sim->findings.error, error);
  dc_view_close(&view);
  return ok;
}

bool dc_try_to_end(dc_simulation *sim, bool *known, dc_error *error) {
  const dc_engine *e = &sim->engine;
  bool ok = !dc_is_root(&sim->team) ||
            dc_fit_tails(&e->monitors, (int64_t)(sim->timing.band.quiet / e->dt),
                         e->peak_norm > 0 ? e->norm / e->peak_norm : 0, &sim->pool,
                         &sim->findings.recurrence, known, error);
  dc_team_broadcast(&sim->team, known, sizeof *known);
  return dc_team_agree(&sim->team, ok, error);
}

static bool add_tails(dc_simulation *sim, dc_error *error) {
  if (sim->findings.recurrence.order)
    return dc_add_tails(&sim->engine.monitors, &sim->findings.recurrence, error);
  if (sim->c.time.open_ended)
    dc_warn(&sim->log,
            "the spectra had not settled by t = %.6g, where the run gave up, and they are cut off "
            "there: the field neither decays nor is made of few modes. Open a side with pml, raise "
            "time.tolerance, or give a time.end",
            (double)sim->engine.step * sim->engine.dt);
  return true;
}

bool dc_conclude(dc_simulation *sim, const dc_run_record *record, dc_error *error) {
  dc_engine *e = &sim->engine;
  dc_findings *f = &sim->findings;
  if (!dc_take_energy(e, &f->final_energy, error) ||
      (dc_any_formula(sim->c.exact) && !measure_error(sim, error)))
    return false;
  bool ok = true;
  if (dc_is_root(&sim->team)) {
    dc_ending ending = {e,
                        &sim->timing.band,
                        record->initial_energy,
                        DC_ENERGY_MARKS,
                        record->marks[0],
                        f->final_energy,
                        &f->resonances};
    dc_readings readings = dc_readings_of(sim, error);
    ok = add_tails(sim, error) && dc_conclude_instruments(&sim->rack, &readings);
    if (ok && sim->c.experiment.resonances.place) ok = find_resonances(sim, error);
    ok = ok && dc_raise_doubts(&ending, &sim->log, error);
  }
  return dc_team_agree(&sim->team, ok, error);
}
