#include "state.h"

#include "hash.h"

#include <string.h>

// The attributes, in the order of their checksum. Format 1 has those up to `peak_norm`.
typedef struct {
  int64_t format_version;
  uint64_t fingerprint;
  int64_t step, steps, snapshot_count;
  double dt, initial_energy, peak_norm;
  int64_t rules, levelled, first_signal;
} old_header;

void dc_migrate_header(dc_checkpoint *c) {
  dc_store *store = &c->store;
  old_header h = {.format_version = c->header.format_version};
  dc_store_number(store, "fingerprint", DC_UINT64, &h.fingerprint);
  dc_store_number(store, "step", DC_INT64, &h.step);
  dc_store_number(store, "steps", DC_INT64, &h.steps);
  dc_store_number(store, "snapshot_count", DC_INT64, &h.snapshot_count);
  dc_store_number(store, "dt", DC_FLOAT64, &h.dt);
  dc_store_number(store, "initial_energy", DC_FLOAT64, &h.initial_energy);
  dc_store_number(store, "peak_norm", DC_FLOAT64, &h.peak_norm);
  size_t bytes = offsetof(old_header, rules);
  if (h.format_version == 1) {
    h.first_signal = h.step < INT64_MAX ? h.step + 1 : 0;
  } else {
    dc_store_number(store, "rules", DC_INT64, &h.rules);
    dc_store_number(store, "levelled", DC_INT64, &h.levelled);
    dc_store_number(store, "first_signal", DC_INT64, &h.first_signal);
    bytes = sizeof h;
  }
  dc_hash(&c->header_checksum, &h, bytes / sizeof(uint64_t));
  c->header = (dc_checkpoint_header){
      .format_version = h.format_version,
      .fingerprint = h.fingerprint,
      .levelled = h.levelled,
      .sampled = dc_store_has(store, "recent_samples"),
      .finished = h.step == h.steps,
      .dt = h.dt,
      .runs = {{h.step, h.steps, h.snapshot_count, h.first_signal, h.initial_energy, h.peak_norm}}};
}

dc_pace *dc_migrate_paces(dc_checkpoint *c, int32_t count) {
  double(*rows)[3] = dc_pool_alloc(&c->pool, (size_t)count, sizeof *rows);
  dc_pace *paces = DC_NEW(&c->pool, dc_pace, count);
  c->store.failed |= !rows || !paces;
  if (!rows || !paces) return NULL;
  dc_move_rows(c, (dc_table){"paces", DC_FLOAT64, count, 3}, 0, count, rows);
  for (int32_t t = 0; t < count; t++) {
    c->store.failed |= !(rows[t][0] >= 1 && rows[t][0] <= DC_MAX_LEVEL);
    paces[t] = (dc_pace){rows[t][1], rows[t][2], c->store.failed ? 1 : (int)rows[t][0]};
  }
  return paces;
}

// Format 1 has the scalar's transforms at the dual nodes of each half-edge, and not the primal
// ones.
static void move_scalar_taps(const dc_transform *flux, const dc_basis *basis) {
  size_t n = (size_t)basis->n, numbers = 2 * (size_t)flux->count,
         point = DC_TAPS_PER_POINT * numbers;
  double weights[DC_MAX_LINE][DC_MAX_LINE], old[DC_MAX_LINE];
  for (size_t i = 0; i < n; i++)
    dc_lagrange(&basis->dual, basis->primal.x[i], weights[i]);
  for (double *edge = flux->sums; edge < flux->sums + (size_t)flux->channels * numbers;
       edge += n * point)
    for (size_t k = numbers; k < point; k++) {
      for (size_t a = 0; a < n; a++)
        old[a] = edge[a * point + k];
      for (size_t i = 0; i < n; i++) {
        edge[i * point + k] = 0;
        for (size_t a = 0; a < n; a++)
          edge[i * point + k] += weights[i][a] * old[a];
      }
    }
}

// Its sums are complete, and it has the snapshots' steps in place of their times.
static void read_format_1(dc_checkpoint *c, dc_engine *e, dc_run_record *record) {
  dc_monitors *m = &e->monitors;
  int64_t rows = c->header.runs[DC_FIRST_RUN].step + 1, count = record->snapshot_count;
  dc_move_rows(c, (dc_table){"probes", DC_FLOAT64, rows, dc_probe_columns(m->problem)}, 0, rows,
               m->history);
  int fluxes = m->wiring->spectrum_count - m->problem->time.open_ended;
  dc_table sums = dc_spectra_table(m, fluxes);
  for (int64_t k = 0, row = 0; k < fluxes; k++) {
    const dc_transform *flux = &m->transforms[k];
    dc_move_rows(c, sums, row, (int64_t)flux->channels * flux->count, flux->sums);
    row += (int64_t)flux->channels * flux->count;
    move_scalar_taps(flux, &e->problem->basis);
    memset(flux->open, 0, (size_t)flux->channels * 2 * DC_SPREAD * sizeof(double));
  }
  int64_t *steps = DC_NEW(&c->pool, int64_t, count);
  c->store.failed |= !steps;
  if (!steps) return;
  dc_move_rows(c, (dc_table){"snapshots", DC_INT64, count, 1}, 0, count, steps);
  for (int k = 0; k < count; k++)
    record->snapshots[k] = (double)steps[k] * c->header.dt;
}

void dc_migrate_readings(dc_checkpoint *c, dc_engine *e, dc_run_record *record) {
  if (c->header.levelled) dc_migrate_paces(c, e->problem->mesh.domain.count); // for the checksum
  if (c->header.format_version == 1)
    read_format_1(c, e, record);
  else
    dc_move_readings(c, e, record);
}
