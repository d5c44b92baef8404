#include "maps.h"

#include "analysis/measure.h"
#include "analysis/spectra.h"
#include "engine/view.h"
#include "fork.h"
#include "output/snapshot.h"

#include <math.h>

typedef struct {
  const dc_simulation *sim;
  dc_simulation *fork;
  int stride;
  int64_t last;                        // sample
  dc_chunk *maps;                      // of the user's triangles
  double complex *tails;               // [map][term]
  double complex weights[DC_MAX_MAPS]; // of the present sample
} mapper;

static bool add_sample(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  const mapper *m = context;
  size_t size = m->maps[0].stride / 2;
#pragma omp parallel for num_threads(m->sim->hardware.threads)
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++)
    for (int map = 0; map < m->sim->c.maps.count; map++)
      for (int part = 0; part < chunk->parts; part++) {
        double complex weight = part ? m->weights[map] * (double complex)I : m->weights[map];
        const double *field = dc_part_record(chunk, t, part);
        double *sums = dc_record(&m->maps[map], t);
        for (size_t k = 0; k < size; k++) {
          sums[k] += creal(weight) * field[k];
          sums[size + k] += cimag(weight) * field[k];
        }
      }
  return true;
}

// A map is that of a wave of size 1, where the band's pulse drives the run.
static void weigh_sample(mapper *m, int64_t sample) {
  const dc_case *c = &m->sim->c;
  const dc_recurrence *r = &m->sim->findings.recurrence;
  double interval = m->stride * m->fork->timing.dt,
         share = sample == 0 || (sample == m->last && r->order == 0) ? 0.5 : 1;
  for (int map = 0; map < c->maps.count; map++) {
    double f = c->maps.frequencies[map];
    m->weights[map] =
        share * interval * cexp(2 * M_PI * f * interval * (double)sample * (double complex)I);
    if (m->last - sample < r->order)
      m->weights[map] += m->tails[(int64_t)map * r->order + m->last - sample];
    if (dc_launches_wave(c) || c->band.pulsed) m->weights[map] /= dc_pulse_spectrum(c->pulse, f);
  }
}

// The maps are in `pool`.
static bool prepare(mapper *m, dc_pool *pool, dc_error *error) {
  const dc_case *c = &m->sim->c;
  const dc_recurrence *r = &m->sim->findings.recurrence;
  m->maps = DC_NEW(pool, dc_chunk, c->maps.count);
  m->tails = DC_NEW(pool, double complex, c->maps.count * r->order);
  for (int map = 0; m->maps && m->tails && map < c->maps.count; map++) {
    dc_chunk *chunk = &m->maps[map];
    *chunk = (dc_chunk){0, m->sim->problem.mesh.domain.inner_count,
                        2 * (size_t)dc_layer_size(c->degree + 1), NULL, 2};
    chunk->records = DC_NEW(pool, double, (size_t)chunk->count * chunk->stride);
    if (r->order) dc_tail_weights(r, c->maps.frequencies[map], m->tails + map * r->order);
  }
  return dc_pool_ok(pool, error);
}

static void correct_gains(const mapper *m, int map) {
  const dc_case *c = &m->sim->c;
  const dc_chunk *chunk = &m->maps[map];
  const dc_monitors *monitors = &m->fork->engine.monitors;
  const double gains[2] = {dc_field_gain(monitors, DC_SCALAR, c->maps.frequencies[map]),
                           dc_field_gain(monitors, DC_VECTOR, c->maps.frequencies[map])};
  for (size_t k = 0; k < (size_t)chunk->count * chunk->stride; k++)
    chunk->records[k] *= gains[k % (chunk->stride / 2) >= (size_t)dc_scalar_size(c->degree + 1)];
}

static bool run_again(mapper *m, dc_simulation *sim, dc_error *error) {
  dc_simulation *fork = m->fork;
  bool root = dc_is_root(&sim->team),
       ok = dc_team_agree(&sim->team, !root || prepare(m, &sim->pool, error), error);
  m->stride = dc_sampling_stride(&fork->timing);
  m->last = sim->timing.steps / m->stride;
  dc_enter_phase(sim->watch, DC_ANALYSING);
  for (int64_t sample = 0; ok && sample <= m->last; sample++) {
    ok = dc_simulation_advance(fork, sample * m->stride, m->last * m->stride, (dc_side_job){0},
                               error);
    dc_view view = dc_present(&fork->engine);
    if (root) weigh_sample(m, sample);
    ok = ok && dc_fields_read(&view, sim->problem.mesh.domain.inner_count, add_sample, m, error);
  }
  for (int map = 0; ok && root && map < sim->c.maps.count; map++)
    correct_gains(m, map);
  if (ok) sim->findings.maps = m->maps;
  return ok;
}

bool dc_make_maps(dc_simulation *sim, dc_error *error) {
  dc_notice(&sim->log, "a second pass makes the maps");
  mapper m = {.sim = sim, .fork = dc_fork(sim, error)};
  bool ok = m.fork && dc_start_fork(m.fork, error) && run_again(&m, sim, error);
  dc_free_fork(m.fork);
  return ok;
}

bool dc_write_maps(dc_simulation *sim, dc_error *error) {
  const dc_gallery gallery = {&sim->problem, &sim->hardware, &sim->log, &sim->folder};
  bool ok = true;
  dc_enter_phase(sim->watch, DC_WRITING);
  for (int map = 0; ok && dc_is_root(&sim->team) && map < sim->c.maps.count; map++)
    ok = dc_write_map(&gallery, map, &sim->findings.maps[map], error);
  return dc_team_agree(&sim->team, ok, error);
}

bool dc_sample_maps(dc_simulation *sim, size_t count, const double *points, double *values,
                    dc_error *error) {
  const dc_domain *domain = &sim->problem.mesh.domain;
  if (!dc_is_root(&sim->team)) return true;
  if (!sim->findings.maps)
    return dc_refuse(error, "there are no maps yet: give the case 'maps', and run it");
  if (!sim->locator.order && !dc_locator_build(domain, &sim->mesh_pool, &sim->locator, error))
    return false;
  dc_measure_chunks(&sim->problem, &sim->locator, sim->c.maps.count, sim->findings.maps, count,
                    points, values);
  return true;
}
