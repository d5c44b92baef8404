#include "checkpoint_layout.h"

#include "hash.h"

#include <stddef.h>
#include <string.h>

void dc_move_header(dc_checkpoint *c) {
  dc_checkpoint_header *h = &c->header;
  dc_store_number(&c->store, "format_version", DC_INT64, &h->format_version);
  dc_store_number(&c->store, "fingerprint", DC_UINT64, &h->fingerprint);
  dc_store_number(&c->store, "step", DC_INT64, &h->step);
  dc_store_number(&c->store, "steps", DC_INT64, &h->steps);
  dc_store_number(&c->store, "snapshot_count", DC_INT64, &h->snapshot_count);
  dc_store_number(&c->store, "dt", DC_FLOAT64, &h->dt);
  dc_store_number(&c->store, "initial_energy", DC_FLOAT64, &h->initial_energy);
  dc_store_number(&c->store, "peak_norm", DC_FLOAT64, &h->peak_norm);
  h->rules = h->format_version == 1 ? DC_RULES_1_0 : h->rules;
  if (h->format_version > 1) {
    dc_store_number(&c->store, "rules", DC_INT64, &h->rules);
    dc_store_number(&c->store, "levelled", DC_INT64, &h->levelled);
    dc_store_number(&c->store, "first_signal", DC_INT64, &h->first_signal);
  }
  size_t bytes = h->format_version > 1 ? sizeof *h : offsetof(dc_checkpoint_header, rules);
  dc_hash(&c->checksum, h, bytes / sizeof(uint64_t));
}

// Some rows of a table, which lie together in memory.
static void move_rows(dc_checkpoint *c, dc_table table, int64_t first, int64_t count,
                      void *values) {
  dc_store_rows(&c->store, table, first, count, (size_t)table.columns, values);
  dc_hash(&c->checksum, values, (size_t)(count * table.columns));
}

static void move_table(dc_checkpoint *c, const char *name, int64_t rows, int64_t columns,
                       double *values) {
  move_rows(c, (dc_table){name, DC_FLOAT64, rows, columns}, 0, rows, values);
}

static double *take_room(dc_checkpoint *c, int64_t count) {
  double *room = DC_NEW(&c->pool, double, count);
  c->store.failed |= !room;
  return room;
}

void dc_move_paces(dc_checkpoint *c, int32_t count, dc_pace *paces) {
  double(*rows)[3] = c->header.levelled ? (void *)take_room(c, 3 * (int64_t)count) : NULL;
  if (!rows) return;
  for (int32_t t = 0; c->store.writes && t < count; t++)
    memcpy(rows[t], (double[]){paces[t].level, paces[t].first, paces[t].ratio}, sizeof *rows);
  move_table(c, "paces", count, 3, rows[0]);
  for (int32_t t = 0; !c->store.writes && t < count; t++) {
    c->store.failed |= !(rows[t][0] >= 1 && rows[t][0] <= DC_MAX_LEVEL);
    paces[t] = (dc_pace){rows[t][1], rows[t][2], c->store.failed ? 1 : (int)rows[t][0]};
  }
}

// Version 1 has the scalar's transforms at the dual nodes of each half-edge, and not the primal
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

static int64_t count_sums(const dc_monitors *m) {
  int64_t count = 0;
  for (int k = 0; k < m->c->spectrum_count; k++)
    count += (int64_t)m->fluxes[k].channels * m->fluxes[k].count;
  return count;
}

static int64_t recent_rows(const dc_monitors *m, int64_t step) {
  return !m->recent ? 0 : step / m->stride < DC_RECENT_ROWS ? step / m->stride + 1 : DC_RECENT_ROWS;
}

void dc_move_monitors(dc_checkpoint *c, dc_monitors *m, const dc_basis *basis) {
  const int32_t *tap = m->instruments->flux_tap;
  int fluxes = m->c->spectrum_count;
  bool old = c->header.format_version == 1;
  dc_table sums = {"spectra", DC_FLOAT64, count_sums(m), 2},
           open = {"open_nodes", DC_FLOAT64, tap[fluxes] - tap[0], 2 * DC_SPREAD};
  move_table(c, "probes", c->header.step + 1, dc_probe_columns(m->c), m->history);
  for (int64_t k = 0, row = 0; k < fluxes; k++) {
    const dc_transform *flux = &m->fluxes[k];
    move_rows(c, sums, row, (int64_t)flux->channels * flux->count, flux->sums);
    row += (int64_t)flux->channels * flux->count;
    if (old) {
      move_scalar_taps(flux, basis);
      memset(flux->open, 0, (size_t)(flux->channels * open.columns) * sizeof(double));
    } else {
      move_rows(c, open, tap[k] - tap[0], flux->channels, flux->open);
    }
  }
  if (!c->store.writes) m->first_signal = old ? c->header.step + 1 : c->header.first_signal;
  if (old || fluxes == 0) return;
  if (m->recent) {
    move_table(c, "recent_samples", recent_rows(m, c->header.step), open.rows, m->recent);
    return;
  }
  move_table(c, "last_samples", open.rows, 1, m->last_samples);
  move_table(c, "flux_signals", c->header.step + 1 - m->first_signal, fluxes,
             m->flux_signals + m->first_signal * fluxes);
}

// Version 1 has the snapshots' steps.
void dc_move_record(dc_checkpoint *c, dc_run_record *record) {
  int count = record->snapshot_count;
  if (c->header.format_version > 1) {
    move_table(c, "snapshot_times", count, 1, record->snapshots);
    move_table(c, "energies", DC_ENERGY_MARKS, 2, record->marks[0]);
    return;
  }
  int64_t *steps = DC_NEW(&c->pool, int64_t, count);
  c->store.failed |= !steps;
  if (steps) move_rows(c, (dc_table){"snapshots", DC_INT64, count, 1}, 0, count, steps);
  for (int k = 0; steps && k < count; k++)
    record->snapshots[k] = (double)steps[k] * c->header.dt;
}

static int size_in(const dc_plan *plan, int block, int32_t triangle) {
  return dc_triangle_block_size(block, plan->op.n, plan->domain, triangle);
}

static int64_t count_having(const dc_plan *plan, int block, int32_t first, int32_t end) {
  int64_t count = 0;
  for (int32_t t = first; plan->block_width[block] && t < end; t++)
    count += size_in(plan, block, t) > 0;
  return count;
}

// A block's table has a row for each of the plan's triangles that has the block.
static void move_block(dc_checkpoint *c, const dc_chunk *chunk, int block) {
  const dc_plan *plan = c->plan;
  int64_t count = count_having(plan, block, chunk->first, chunk->first + chunk->count);
  if (count == 0) return;
  if (c->block_rows[block] == 0)
    c->block_totals[block] = count_having(plan, block, 0, plan->domain->count);
  dc_table table = {dc_block_name(block), plan->precision == DC_DOUBLE ? DC_FLOAT64 : DC_FLOAT32,
                    c->block_totals[block], plan->block_width[block]};
  size_t size = (size_t)plan->block_width[block], offset = dc_record_offset(plan, block);
  if (!c->store.writes)
    dc_store_rows(&c->store, table, c->block_rows[block], count, size, c->scratch);
  double *row = c->scratch;
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++) {
    if (!size_in(plan, block, t)) continue;
    double *values = dc_record(chunk, t) + offset;
    memcpy(c->store.writes ? row : values, c->store.writes ? values : row, size * sizeof *row);
    row += size;
  }
  if (c->store.writes)
    dc_store_rows(&c->store, table, c->block_rows[block], count, size, c->scratch);
  c->block_rows[block] += count;
}

bool dc_move_fields(void *checkpoint, const dc_chunk *chunk, dc_error *error) {
  dc_checkpoint *c = checkpoint;
  dc_chunk twins = dc_twins_chunk(chunk);
  if (!c->scratch) c->scratch = take_room(c, chunk->count * (int64_t)chunk->stride);
  if (!c->scratch) return dc_pool_ok(&c->pool, error);
  for (int block = 0; block < DC_BLOCKS; block++)
    move_block(c, &twins, block);
  for (int32_t t = twins.first; t < twins.first + twins.count; t++)
    for (int block = 0; block < DC_BLOCKS; block++)
      dc_hash(&c->checksum, dc_record(&twins, t) + dc_record_offset(c->plan, block),
              (size_t)size_in(c->plan, block, t));
  return true;
}

int64_t dc_checkpoint_bytes(const dc_engine *e, const dc_run_record *record) {
  const dc_domain *domain = &e->problem->mesh.domain;
  const dc_case *c = e->problem->c;
  int64_t bytes = 0, numbers = (e->step + 1) * (dc_probe_columns(c) + c->spectrum_count) +
                               2 * count_sums(&e->monitors) + record->snapshot_count +
                               (int64_t)e->monitors.instruments->tap_count *
                                   (2 * DC_SPREAD + 1 + recent_rows(&e->monitors, e->step)) +
                               (e->levelled ? 3 * (int64_t)domain->count : 0);
  const dc_plan *plan = &e->sweeper.placement.plan;
  for (int block = 0; block < DC_BLOCKS; block++)
    bytes += count_having(plan, block, 0, plan->domain->count) * plan->block_width[block] *
             plan->precision;
  return bytes + numbers * DC_DOUBLE;
}
