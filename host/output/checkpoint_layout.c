#include "checkpoint_layout.h"

#include "hash.h"

#include <string.h>

// A later run's tables and attributes have the names of the first run's, after "later_".
static const char *in_run(dc_checkpoint *c, const char *name) {
  const char *later = c->run == DC_LATER_RUN ? dc_pool_print(&c->pool, "later_%s", name) : name;
  c->store.failed |= !later;
  return later;
}

static void move_integer(dc_checkpoint *c, const char *name, int64_t *value) {
  dc_store_number(&c->store, in_run(c, name), DC_INT64, value);
}

static void move_real(dc_checkpoint *c, const char *name, double *value) {
  dc_store_number(&c->store, in_run(c, name), DC_FLOAT64, value);
}

static void move_run_header(dc_checkpoint *c, dc_stored_run run) {
  dc_run_header *h = &c->header.runs[run];
  c->run = run;
  move_integer(c, "step", &h->step);
  move_integer(c, "steps", &h->steps);
  move_integer(c, "snapshot_count", &h->snapshot_count);
  move_integer(c, "first_signal", &h->first_signal);
  move_real(c, "initial_energy", &h->initial_energy);
  move_real(c, "peak_norm", &h->peak_norm);
  c->run = DC_FIRST_RUN;
}

void dc_move_header(dc_checkpoint *c) {
  dc_checkpoint_header *h = &c->header;
  dc_store_number(&c->store, "fingerprint", DC_UINT64, &h->fingerprint);
  move_integer(c, "degree", &h->degree);
  move_integer(c, "precision", &h->precision);
  move_integer(c, "levelled", &h->levelled);
  move_integer(c, "sampled", &h->sampled);
  move_integer(c, "at_objects", &h->at_objects);
  move_integer(c, "balances_taps", &h->balances_taps);
  move_integer(c, "measures_ahead", &h->measures_ahead);
  move_real(c, "wave_tolerance", &h->wave_tolerance);
  move_integer(c, "finished", &h->finished);
  move_real(c, "dt", &h->dt);
  move_real(c, "dt_max", &h->dt_max);
  move_real(c, "quiet", &h->quiet);
  move_real(c, "interval", &h->interval);
  move_real(c, "end", &h->end);
  move_real(c, "tolerance", &h->tolerance);
  move_real(c, "pulse_omega", &h->pulse.omega);
  move_real(c, "pulse_width", &h->pulse.width);
  move_real(c, "pulse_delay", &h->pulse.delay);
  move_integer(c, "function_count", &h->function_count);
  move_integer(c, "runs_done", &h->runs_done);
  move_integer(c, "run_width", &h->run_width);
  move_integer(c, "warning_count", &h->warning_count);
  move_integer(c, "later_run", &h->later_run);
  move_integer(c, "later_mode", &h->later_mode);
  move_run_header(c, DC_FIRST_RUN);
  if (h->later_run) move_run_header(c, DC_LATER_RUN);
  dc_store_rows(&c->store, (dc_table){"mesh_rows", DC_INT64, DC_MESH_TABLES, 1}, 0, DC_MESH_TABLES,
                1, h->mesh_rows);
  dc_hash(&c->header_checksum, h, sizeof *h / sizeof(uint64_t));
  dc_begin_section(c, DC_FIRST_RUN, NULL);
  dc_end_section(c, "header_checksum");
}

void dc_begin_section(dc_checkpoint *c, dc_stored_run run, const dc_plan *plan) {
  c->checksum = c->header_checksum;
  c->run = run;
  c->plan = plan;
  c->scratch = NULL;
  memset(c->block_rows, 0, sizeof c->block_rows);
}

void dc_end_section(dc_checkpoint *c, const char *checksum) {
  uint64_t stored = c->checksum;
  dc_store_number(&c->store, in_run(c, checksum), DC_UINT64, &stored);
  c->store.failed |= stored != c->checksum;
}

void dc_move_rows(dc_checkpoint *c, dc_table table, int64_t first, int64_t count, void *values) {
  size_t numbers = (size_t)(count * table.columns);
  table.name = in_run(c, table.name);
  dc_store_rows(&c->store, table, first, count, (size_t)table.columns, values);
  dc_hash(&c->checksum, values, table.type == DC_BYTE ? numbers / sizeof(uint64_t) : numbers);
}

static void move_table(dc_checkpoint *c, const char *name, int64_t rows, int64_t columns,
                       void *values) {
  dc_move_rows(c, (dc_table){name, DC_FLOAT64, rows, columns}, 0, rows, values);
}

static double *take_room(dc_checkpoint *c, int64_t count) {
  double *room = DC_NEW(&c->pool, double, count);
  c->store.failed |= !room;
  return room;
}

void dc_store_tap_choices(dc_tap_choices choices, dc_checkpoint_header *h) {
  h->wave_tolerance = choices.tolerance;
  h->measures_ahead = choices.measures_ahead;
  h->at_objects = choices.at_objects;
  h->balances_taps = choices.balanced;
}

dc_tap_choices dc_stored_tap_choices(const dc_checkpoint_header *h) {
  return (dc_tap_choices){.tolerance = h->wave_tolerance,
                          .measures_ahead = h->measures_ahead,
                          .at_objects = h->at_objects,
                          .balanced = h->balances_taps};
}

void dc_move_setup(dc_checkpoint *c, const dc_stored_setup *setup) {
  const dc_stored_mesh *mesh = &setup->mesh;
  dc_begin_section(c, DC_FIRST_RUN, NULL);
  for (dc_mesh_table k = 0; k < DC_MESH_TABLES; k++)
    if (mesh->rows[k])
      dc_move_rows(c, dc_mesh_table_of(mesh, k), 0, mesh->rows[k],
                   mesh->words + dc_mesh_table_start(mesh, k));
  if (c->header.function_count)
    move_table(c, "functions", c->header.function_count, 2, setup->functions);
  dc_end_section(c, "setup_checksum");
}

int64_t dc_run_width(const dc_run_tables *kept) {
  int64_t width = 0;
  for (int k = 0; k < kept->count; k++)
    width += kept->tables[k].columns;
  return width;
}

void dc_move_runs(dc_checkpoint *c, const dc_run_tables *kept, dc_warnings *warnings) {
  const dc_checkpoint_header *h = &c->header;
  warnings->count = (int)h->warning_count;
  dc_begin_section(c, DC_FIRST_RUN, NULL);
  for (int k = 0; k < kept->count; k++) {
    dc_table table = kept->tables[k];
    table.rows = h->runs_done;
    dc_move_rows(c, table, 0, table.rows, kept->values[k]);
  }
  if (warnings->count)
    dc_move_rows(c, (dc_table){"runs_warnings", DC_BYTE, warnings->count, DC_WARNING_BYTES}, 0,
                 warnings->count, warnings->texts);
  dc_end_section(c, "runs_checksum");
}

dc_table dc_spectra_table(const dc_monitors *m, int spectra) {
  dc_table table = {"spectra", DC_FLOAT64, 0, 2};
  for (int k = 0; k < spectra; k++)
    table.rows += (int64_t)m->transforms[k].channels * m->transforms[k].count;
  return table;
}

static int64_t recent_rows(const dc_monitors *m, int64_t step) {
  return !m->recent ? 0 : step / m->stride < m->recent_rows ? step / m->stride + 1 : m->recent_rows;
}

// A run that had a fixed end, and now has none, starts its last spectrum and its samples from here.
static void move_spectra(dc_checkpoint *c, dc_monitors *m) {
  const dc_run_header *h = &c->header.runs[c->run];
  const int32_t *tap = m->wiring->spectrum_tap;
  int spectra = m->wiring->spectrum_count - (m->recent && !c->header.sampled);
  if (spectra == 0) return;
  dc_table sums = dc_spectra_table(m, spectra),
           open = {"open_nodes", DC_FLOAT64, tap[spectra] - tap[0], 2 * DC_SPREAD};
  for (int64_t k = 0, row = 0; k < spectra; k++) {
    const dc_transform *transform = &m->transforms[k];
    dc_move_rows(c, sums, row, (int64_t)transform->channels * transform->count, transform->sums);
    dc_move_rows(c, open, tap[k] - tap[0], transform->channels, transform->open);
    row += (int64_t)transform->channels * transform->count;
  }
  if (c->header.sampled) {
    move_table(c, "recent_samples", recent_rows(m, h->step), open.rows, m->recent);
    return;
  }
  int64_t rows = h->step + 1 - h->first_signal;
  double *signals =
      m->recent ? take_room(c, rows * spectra) : m->mixed_signals + h->first_signal * spectra;
  move_table(c, "last_samples", open.rows, 1, m->last_samples);
  if (signals) move_table(c, "flux_signals", rows, spectra, signals);
}

void dc_move_readings(dc_checkpoint *c, dc_engine *e, dc_run_record *record) {
  dc_monitors *m = &e->monitors;
  move_table(c, "probes", c->header.runs[c->run].step + 1, dc_probe_columns(m->problem),
             m->history);
  move_spectra(c, m);
  move_table(c, "snapshot_times", record->snapshot_count, 1, record->snapshots);
  move_table(c, "energies", DC_ENERGY_MARKS, 2, record->marks[0]);
}

// A column that has any of a block counts as having all of its width.
static int size_in(const dc_plan *plan, int block, int32_t triangle) {
  const dc_layers *layers = plan->domain->layers;
  if (!layers) return dc_triangle_block_size(block, plan->op.n, plan->domain, triangle);
  const dc_triangle *t = &plan->domain->triangles[triangle];
  bool has = block == DC_LAYER
                 ? t->zone == DC_ABSORBING || layers->sigmas[0] + layers->sigmas[1] > 0
                 : block != DC_RESPONSE || dc_has_impedance(t) || t->has_lossy_stack;
  return has ? plan->block_width[block] : 0;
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
  dc_table table = {in_run(c, dc_block_name(block)),
                    plan->precision == DC_DOUBLE ? DC_FLOAT64 : DC_FLOAT32, c->block_totals[block],
                    plan->block_width[block]};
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

int64_t dc_run_bytes(const dc_engine *e, const dc_run_record *record) {
  const dc_problem *problem = e->problem;
  int64_t bytes = 0,
          numbers =
              (e->step + 1) * (dc_probe_columns(problem) + e->monitors.wiring->spectrum_count) +
              2 * dc_spectra_table(&e->monitors, e->monitors.wiring->spectrum_count).rows +
              record->snapshot_count +
              (int64_t)e->monitors.wiring->tap_count *
                  (2 * DC_SPREAD + 1 + recent_rows(&e->monitors, e->step));
  const dc_plan *plan = &e->sweeper.placement.plan;
  for (int block = 0; block < DC_BLOCKS; block++)
    bytes += count_having(plan, block, 0, plan->domain->count) * plan->block_width[block] *
             plan->precision;
  return bytes + numbers * DC_DOUBLE;
}
