#include "reverberation.h"

#include "case/launches.h"
#include "output/band_table.h"
#include "response.h"

#include <math.h>

enum { MOST_OCTAVES = 24, MOST_SAMPLES = 20000000 }; // the second over all the responses

typedef struct {
  const char *place; // null if it is switched off
  int count;
  double centres[MOST_OCTAVES];
} request;

typedef struct {
  double *t30; // [probe][octave]
  int64_t length;
  double *times, *responses; // the second is [probe][time]
} state;

// Octaves lie about 1 kHz. Their nominal edges, such as 88 and 710 Hz, are a little off.
static void find_octaves(const dc_frequency_band *band, request *given) {
  const double slack = 1.025;
  for (double k = ceil(log2(band->low * M_SQRT2 / slack / 1000));
       1000 * exp2(k + 0.5) <= band->high * slack && given->count < MOST_OCTAVES; k++)
    given->centres[given->count++] = 1000 * exp2(k);
}

static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  const dc_model *model = &r->c->model;
  request *given = keys;
  bool wanted = false;
  if (!dc_read_switch(r, nodes[0], &wanted)) return false;
  if (!wanted) return true;
  if (model->physics->kind != DC_ACOUSTIC || model->bloch.place)
    return dc_refuse_node(nodes[0], r->error,
                          "this is for sound in a room, without 'bloch': use 'resonances'");
  if (r->c->experiment.source_count == 0 || r->c->experiment.probe_count == 0)
    return dc_refuse_node(nodes[0], r->error,
                          "this is what 'probes' hear of 'sources': give the case both");
  bool had_spectra = r->c->experiment.has_spectra;
  if (!dc_ask_for_unit_signal(r, nodes[0])) return false;
  r->c->experiment.has_spectra = had_spectra; // it reads the probes, and has no taps of its own
  r->c->experiment.series_place = given->place = dc_node_place(nodes[0], r->pool);
  find_octaves(&model->band, given);
  return given->count > 0 ||
         dc_refuse_node(nodes[0], r->error,
                        "the band holds no whole octave: widen it, as from 88 to 710 Hz for the "
                        "octaves about 125, 250 and 500 Hz");
}

// Gives whether every octave has died down.
static bool measure_decays(const request *given, const dc_readings *readings, double duration,
                           dc_response_grid *grid, state *s) {
  bool all = true;
  for (int k = 0; k < readings->problem->experiment.probe_count * given->count; k++) {
    if (k % given->count == 0) dc_transform_response(readings, k / given->count, grid);
    dc_filter_response(grid, given->centres[k % given->count]);
    s->t30[k] = dc_t30(grid, duration);
    all &= !isnan(s->t30[k]);
  }
  return all;
}

// At no fewer than three samples a period.
static bool keep_responses(const dc_readings *readings, double duration, dc_response_grid *grid,
                           state *s) {
  int probes = readings->problem->experiment.probe_count;
  int64_t skip = (int64_t)fmax(1, 1 / (3 * readings->problem->band.high * grid->interval)),
          lead = grid->lead / skip;
  s->length = lead + (int64_t)(duration / grid->interval) / skip;
  if ((double)s->length * probes > MOST_SAMPLES) {
    dc_notice(readings->log, "%s: the impulse responses are not kept, as the limit is %d samples",
              readings->problem->source, MOST_SAMPLES);
    return true;
  }
  s->times = DC_NEW(readings->pool, double, s->length);
  s->responses = DC_NEW(readings->pool, double, s->length *probes);
  if (!dc_pool_ok(readings->pool, readings->error)) return false;
  for (int probe = 0; probe < probes; probe++) {
    dc_transform_response(readings, probe, grid);
    dc_filter_response(grid, 0);
    for (int64_t k = 0; k < s->length; k++) {
      s->times[k] = (double)((k - lead) * skip) * grid->interval;
      s->responses[probe * s->length + k] = creal(grid->work[grid->lead + (k - lead) * skip]);
    }
  }
  return true;
}

// A run that has ended by itself knows its tails, so the responses go on for as long as they need.
static bool conclude(dc_mount mount, const dc_readings *readings) {
  const double longest = 1 << 22; // samples
  const request *given = mount.keys;
  const dc_monitors *m = readings->monitors;
  state *s = mount.state;
  if (!given->place) return true;
  s->t30 = DC_NEW(readings->pool, double, readings->problem->experiment.probe_count * given->count);
  if (!dc_pool_ok(readings->pool, readings->error)) return false;
  bool ok = true, died_down = false;
  double duration = (double)m->step * m->dt;
  for (bool again = true; ok && again; duration *= 2) {
    dc_pool scratch = {0};
    dc_response_grid grid;
    ok = dc_open_response_grid(readings, duration, &scratch, &grid);
    died_down = ok && measure_decays(given, readings, duration, &grid, s);
    again = !died_down && m->tails && (double)grid.count < longest;
    if (ok && !again) ok = keep_responses(readings, duration, &grid, s);
    dc_pool_free(&scratch);
  }
  if (ok && !died_down)
    dc_warn(readings->log,
            "%s: an octave has not fallen by 50 dB at the end, and so has no T30: %s", given->place,
            m->tails ? "let a wall absorb" : "raise time.end");
  return ok;
}

static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  const request *given = mount.keys;
  const state *s = mount.state;
  const dc_experiment *x = &readings->problem->experiment;
  if (!readings->concluded || !s->t30) return true;
  dc_value *all = dc_add_map(t, &t->root, "reverberation");
  dc_add_numbers(t, all, "frequency", given->centres, given->count);
  dc_value *t30 = dc_add_map(t, all, "t30");
  for (int k = 0; k < x->probe_count; k++)
    dc_add_numbers(t, t30, x->probes[k].name.name, s->t30 + k * given->count, given->count);
  if (detail != DC_ALL_RESULTS || !s->times) return true;
  dc_value *impulse = dc_add_map(t, &t->root, "impulse_response");
  impulse->audience = DC_FOR_PROGRAMS;
  dc_add_numbers(t, impulse, "t", s->times, s->length);
  dc_value *probes = dc_add_map(t, impulse, "probes");
  for (int k = 0; k < x->probe_count; k++)
    dc_add_numbers(t, probes, x->probes[k].name.name, s->responses + k * s->length, s->length);
  return true;
}

static bool write_table(const dc_readings *readings, dc_column axis, int64_t rows,
                        const double *values, dc_folder *folder, const char *name) {
  const dc_experiment *x = &readings->problem->experiment;
  dc_pool pool = {0};
  dc_column *columns = DC_NEW(&pool, dc_column, x->probe_count);
  if (!dc_pool_ok(&pool, readings->error)) return false;
  for (int k = 0; k < x->probe_count; k++)
    columns[k] = (dc_column){.name = x->probes[k].name.name, .values = values + k * rows};
  bool ok =
      dc_write_table(axis, rows, columns, (size_t)x->probe_count, folder, name, readings->error);
  dc_pool_free(&pool);
  return ok;
}

static bool write_files(dc_mount mount, const dc_readings *readings, const dc_value *results,
                        const dc_gallery *gallery) {
  (void)results;
  const request *given = mount.keys;
  const state *s = mount.state;
  if (!s->t30) return true;
  if (!write_table(readings, (dc_column){"frequency", .values = given->centres}, given->count,
                   s->t30, gallery->folder, "t30.csv"))
    return false;
  return !s->times || write_table(readings, (dc_column){"t", .values = s->times}, s->length,
                                  s->responses, gallery->folder, "impulse_response.csv");
}

const dc_instrument dc_reverberation_instrument = {
    .keys = {.names = {"reverberation"}, .size = sizeof(request), .read = read_keys},
    .state_size = sizeof(state),
    .conclude = conclude,
    .report = report,
    .write = write_files};
