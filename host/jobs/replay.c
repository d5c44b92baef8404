#include "replay.h"

#include "engine/view.h"
#include "fork.h"

typedef struct {
  const dc_rack *rack;
  int64_t sample;
} showing;

static bool show_chunk(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  const showing *s = context;
  dc_replay_sample(s->rack, s->sample, chunk);
  return true;
}

static bool show_samples(dc_simulation *sim, dc_simulation *fork, dc_error *error) {
  bool root = dc_is_root(&sim->team);
  int stride = dc_sampling_stride(&fork->timing);
  dc_sampling sampling = {stride * fork->timing.dt, sim->timing.steps / stride,
                          &sim->findings.recurrence};
  dc_readings readings = dc_readings_of(sim, error);
  if (!dc_team_agree(&sim->team, !root || dc_begin_replay(&sim->rack, &readings, sampling), error))
    return false;
  dc_enter_phase(sim->watch, DC_ANALYSING);
  for (showing s = {.rack = &sim->rack}; s.sample <= sampling.last; s.sample++) {
    if (!dc_simulation_advance(fork, s.sample * stride, sampling.last * stride, (dc_side_job){0},
                               error))
      return false;
    dc_view view = dc_present(&fork->engine);
    if (!dc_fields_read(&view, sim->problem.mesh.domain.inner_count, show_chunk, &s, error))
      return false;
  }
  if (root) dc_end_replay(&sim->rack, &readings);
  return true;
}

bool dc_run_replay(dc_simulation *sim, dc_error *error) {
  dc_simulation *fork = dc_fork(sim, error);
  bool ok = fork && dc_start_fork(fork, sim, error) && show_samples(sim, fork, error);
  dc_free_fork(fork);
  return ok;
}
