#include "replay.h"

#include "analysis/spectra.h"
#include "engine/view.h"
#include "fork.h"

typedef struct {
  const dc_problem *problem;
  dc_chunk *sums;
  double complex *weights; // of the present sample
} transformer;

dc_chunk *dc_new_phasor_chunks(const dc_problem *problem, dc_pool *pool) {
  dc_chunk *chunks = DC_NEW(pool, dc_chunk, problem->experiment.whole_field.count);
  for (int k = 0; chunks && k < problem->experiment.whole_field.count; k++) {
    chunks[k] = (dc_chunk){.count = problem->mesh.domain.inner_count,
                           .stride = 2 * dc_size_of_fields(problem),
                           .parts = 2};
    chunks[k].records = DC_NEW(pool, double, chunks[k].stride *(size_t)chunks[k].count);
  }
  return chunks;
}

static bool add_chunk(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  const transformer *s = context;
  size_t size = s->sums->stride / 2;
#pragma omp parallel for num_threads(s->problem->threads)
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++)
    for (int f = 0; f < s->problem->experiment.whole_field.count; f++)
      for (int part = 0; part < chunk->parts; part++) {
        double complex weight = part ? s->weights[f] * (double complex)I : s->weights[f];
        const double *field = dc_part_record(chunk, t, part);
        double *sums = dc_record(&s->sums[f], t);
        for (size_t k = 0; k < size; k++) {
          sums[k] += creal(weight) * field[k];
          sums[size + k] += cimag(weight) * field[k];
        }
      }
  return true;
}

static void undo_the_step(const transformer *s, const dc_monitors *monitors) {
  const dc_experiment *x = &s->problem->experiment;
  size_t scalars = (size_t)s->problem->discretisation->unknowns.count(s->problem, DC_SCALAR);
  for (int f = 0; f < x->whole_field.count; f++) {
    const dc_chunk *chunk = &s->sums[f];
    const double gains[2] = {dc_field_gain(monitors, DC_SCALAR, x->whole_field.frequencies[f]),
                             dc_field_gain(monitors, DC_VECTOR, x->whole_field.frequencies[f])};
    for (size_t k = 0; k < (size_t)chunk->count * chunk->stride; k++)
      chunk->records[k] *= gains[k % (chunk->stride / 2) >= scalars];
  }
}

static bool show_samples(dc_simulation *sim, dc_simulation *fork, dc_error *error) {
  bool root = dc_is_root(&sim->team);
  int stride = dc_sampling_stride(&fork->timing);
  dc_sampling sampling = {stride * fork->timing.dt, sim->timing.steps / stride,
                          &sim->findings.recurrence};
  const dc_experiment *x = &sim->problem.experiment;
  transformer s = {&sim->problem, root ? dc_new_phasor_chunks(&sim->problem, &sim->pool) : NULL,
                   DC_NEW(&sim->pool, double complex, x->whole_field.count)};
  if (!dc_team_agree(&sim->team, dc_pool_ok(&sim->pool, error), error)) return false;
  dc_notice(&sim->log, "a second pass finds the whole field");
  dc_enter_phase(sim->watch, DC_ANALYSING);
  for (int64_t sample = 0; sample <= sampling.last; sample++) {
    if (!dc_simulation_advance(fork, sample * stride, sampling.last * stride, (dc_side_job){0},
                               error))
      return false;
    for (int f = 0; root && f < x->whole_field.count; f++)
      s.weights[f] = dc_sample_weight(&sampling, sample, x->whole_field.frequencies[f]);
    dc_view view = dc_present(&fork->engine);
    if (!dc_fields_read(&view, sim->problem.mesh.domain.inner_count, add_chunk, &s, error))
      return false;
  }
  dc_readings readings = dc_readings_of(sim, error);
  if (s.sums) undo_the_step(&s, readings.monitors);
  return dc_team_agree(&sim->team, !root || dc_give_fields(&sim->rack, &readings, s.sums), error);
}

bool dc_run_replay(dc_simulation *sim, dc_error *error) {
  dc_simulation *fork = dc_fork(sim, error);
  bool ok = fork && dc_start_fork(fork, sim, error) && show_samples(sim, fork, error);
  dc_free_fork(fork);
  return ok;
}
