// The layout is written down once: the `move` functions write or read, as the store does.
#include "checkpoint.h"

#include "fingerprint.h"
#include "solve/fields.h"
#include "store.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

enum { FORMAT_VERSION = 1 };
static const char file_name[] = "checkpoint.h5";

typedef struct {
  int64_t format_version;
  uint64_t fingerprint;
  int64_t step, steps, snapshot_count;
  double dt, initial_energy, peak_norm;
} header;

typedef struct {
  dc_simulation *sim;
  char path[PATH_MAX];
  dc_store store;
  header header;
  uint64_t checksum;
} checkpoint;

static void move_header(checkpoint *c) {
  header *h = &c->header;
  dc_store_number(&c->store, "format_version", DC_INT64, &h->format_version);
  dc_store_number(&c->store, "fingerprint", DC_UINT64, &h->fingerprint);
  dc_store_number(&c->store, "step", DC_INT64, &h->step);
  dc_store_number(&c->store, "steps", DC_INT64, &h->steps);
  dc_store_number(&c->store, "snapshot_count", DC_INT64, &h->snapshot_count);
  dc_store_number(&c->store, "dt", DC_FLOAT64, &h->dt);
  dc_store_number(&c->store, "initial_energy", DC_FLOAT64, &h->initial_energy);
  dc_store_number(&c->store, "peak_norm", DC_FLOAT64, &h->peak_norm);
  dc_hash(&c->checksum, h, sizeof *h / sizeof(uint64_t));
}

static void move_table(checkpoint *c, dc_table table, void *values) {
  dc_store_rows(&c->store, table, 0, table.rows, (size_t)table.columns, values);
  dc_hash(&c->checksum, values, (size_t)(table.rows * table.columns));
}

static void move_histories(checkpoint *c, double *spectra, int64_t *snapshots) {
  const dc_simulation *sim = c->sim;
  move_table(c,
             (dc_table){"probes", DC_FLOAT64, c->header.step + 1, 3 * (int64_t)sim->c.probe_count},
             sim->history);
  move_table(c, (dc_table){"spectra", DC_FLOAT64, sim->layout.plan.spectrum_count, 2}, spectra);
  move_table(c, (dc_table){"snapshots", DC_INT64, c->header.snapshot_count, 1}, snapshots);
}

static bool move_fields(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error; // the store remembers
  checkpoint *c = context;
  const dc_domain *domain = &c->sim->mesh.domain;
  int n = c->sim->basis.n;
  dc_number_type type = c->sim->precision == DC_DOUBLE ? DC_FLOAT64 : DC_FLOAT32;
  dc_store_rows(&c->store, (dc_table){"scalar", type, domain->count, dc_scalar_size(n)},
                chunk->first, chunk->count, chunk->stride, chunk->records);
  dc_store_rows(&c->store, (dc_table){"vector", type, domain->count, dc_vector_size(n)},
                chunk->first, chunk->count, chunk->stride, chunk->records + dc_scalar_size(n));
  if (chunk->first >= domain->inner_count)
    dc_store_rows(&c->store,
                  (dc_table){"layer", type, domain->count - domain->inner_count, dc_layer_size(n)},
                  chunk->first - domain->inner_count, chunk->count, chunk->stride,
                  chunk->records + dc_layer_size(n));
  dc_hash(&c->checksum, chunk->records, (size_t)chunk->count * chunk->stride);
  return true;
}

static int64_t table_bytes(const dc_simulation *sim, const dc_run_record *record) {
  const dc_domain *domain = &sim->mesh.domain;
  return (2 * (int64_t)domain->count - domain->inner_count) * dc_layer_size(sim->basis.n) *
             sim->precision +
         (3 * (sim->step + 1) * sim->c.probe_count + 2 * sim->layout.plan.spectrum_count +
          record->snapshot_count) *
             DC_DOUBLE;
}

bool dc_checkpoint_write(dc_simulation *sim, const char *folder, dc_run_record *record,
                         dc_error *error) {
  dc_pool pool = {0};
  double *spectra;
  dc_file file = {0};
  checkpoint c = {.sim = sim};
  bool ok = dc_spectra_read(sim, &pool, &spectra, error) &&
            dc_team_agree(sim->team,
                          !dc_is_root(sim) || dc_file_open(&file, folder, file_name, error), error);
  if (ok && dc_is_root(sim)) {
    c.store = dc_store_create(&file, table_bytes(sim, record));
    c.header = (header){
        FORMAT_VERSION, dc_fingerprint(sim),    sim->step,     sim->steps, record->snapshot_count,
        sim->dt,        record->initial_energy, sim->peak_norm};
    move_header(&c);
    move_histories(&c, spectra, record->snapshots);
  }
  ok = ok && dc_fields_read(sim, sim->mesh.domain.count, move_fields, &c, error);
  if (ok && dc_is_root(sim)) dc_store_number(&c.store, "checksum", DC_UINT64, &c.checksum);
  if (!dc_store_close(&c.store) && !file.failure) file.failure = EIO;
  file.durable = true;
  ok = ok && (!dc_is_root(sim) || dc_file_close(&file, error));
  dc_file_discard(&file);
  dc_pool_free(&pool);
  return dc_team_agree(sim->team, ok, error);
}

static bool refuse_damaged(const checkpoint *c, dc_error *error) {
  return dc_refuse(error,
                   "%s is damaged, or is no checkpoint of dualcell: put back a copy, or start "
                   "afresh with --overwrite",
                   c->path);
}

static bool open_checkpoint(checkpoint *c, const char *folder, dc_error *error) {
  struct stat status;
  if (!dc_join_path(c->path, folder, file_name, error)) return false;
  if (stat(c->path, &status) || !S_ISREG(status.st_mode)) return refuse_damaged(c, error);
  c->store = dc_store_open(c->path);
  move_header(c);
  const header *h = &c->header;
  if (h->format_version > FORMAT_VERSION)
    return dc_refuse(
        error, "%s has format version %lld, and this dualcell reads up to %d: use a later release",
        c->path, (long long)h->format_version, FORMAT_VERSION);
  bool sound = !c->store.failed && h->format_version >= 1 && h->step >= 0 && h->step <= h->steps &&
               h->snapshot_count >= 0 && h->snapshot_count - 1 <= h->step &&
               h->snapshot_count < INT32_MAX && h->dt > 0 && isfinite(h->dt);
  return sound || refuse_damaged(c, error);
}

static bool may_replace(const char *folder, dc_error *error) {
  checkpoint c = {0};
  bool ok = open_checkpoint(&c, folder, error);
  dc_store_close(&c.store);
  return ok && (c.header.step == c.header.steps ||
                dc_refuse(error,
                          "%s is the checkpoint of an unfinished run, at step %lld of %lld: go on "
                          "with --restart, discard it with --overwrite, or give another --output",
                          c.path, (long long)c.header.step, (long long)c.header.steps));
}

bool dc_checkpoint_inspect(const dc_simulation *sim, const char *folder, dualcell_start start,
                           bool *exists, dc_error *error) {
  char path[PATH_MAX];
  struct stat status;
  bool ok = dc_join_path(path, folder, file_name, error);
  *exists = ok && dc_is_root(sim) && !stat(path, &status);
  ok = ok && (!*exists || start != DUALCELL_START || may_replace(folder, error));
  dc_team_broadcast(sim->team, exists, sizeof *exists);
  return dc_team_agree(sim->team, ok, error);
}

// Takes over the stored dt, and counts the steps of it up to time.end.
static bool adopt_step(checkpoint *c, dc_error *error) {
  dc_simulation *sim = c->sim;
  double dt = c->header.dt, share = sim->c.time.end / dt;
  bool divides = fabs(share - round(share)) <= 1e-12 * share;
  double steps = divides ? round(share) : ceil(share);
  if (steps < (double)c->header.step)
    return dc_refuse(
        error, "%s is at t = %.9g, after time.end: raise that, or start afresh with --overwrite",
        c->path, (double)c->header.step * dt);
  if (steps > DC_MAX_STEPS) return refuse_damaged(c, error);
  if (!divides)
    dc_notice(&sim->log, "the restart keeps the step %.9g, so it ends at t = %.9g", dt, steps * dt);
  else if (sim->c.time.step > 0 && fabs(dt - sim->dt) > 1e-12 * dt)
    dc_notice(&sim->log, "the restart keeps the step %.9g", dt);
  sim->steps = (int64_t)steps;
  return dt == sim->dt ? dc_team_agree(sim->team, dc_reserve_history(sim, sim->steps, error), error)
                       : dc_start(sim, dt, error);
}

static bool read_state(checkpoint *c, dc_pool *pool, dc_run_record *record, dc_error *error) {
  dc_simulation *sim = c->sim;
  for (; record->snapshot_count < c->header.snapshot_count && pool->refused == 0;
       record->snapshot_count++)
    DC_GROW(pool, record->snapshots, record->snapshot_count);
  if (!dc_team_agree(sim->team, dc_pool_ok(pool, error), error) || !dc_fields_receive(sim, error))
    return false;
  sim->broken = true;
  double *spectra = sim->backend->state.spectra;
  if (dc_is_root(sim)) move_histories(c, spectra, record->snapshots);
  dc_team_broadcast(sim->team, spectra,
                    2 * (size_t)sim->layout.plan.spectrum_count * sizeof *spectra);
  dc_team_broadcast(sim->team, record->snapshots,
                    (size_t)record->snapshot_count * sizeof *record->snapshots);
  if (!dc_fields_write(sim, move_fields, c, error)) return false;
  uint64_t stored = 0;
  if (dc_is_root(sim)) dc_store_number(&c->store, "checksum", DC_UINT64, &stored);
  if (!dc_team_agree(sim->team,
                     (!c->store.failed && stored == c->checksum) || refuse_damaged(c, error),
                     error))
    return false;
  sim->broken = false;
  sim->step = c->header.step;
  record->initial_energy = c->header.initial_energy;
  sim->peak_norm = c->header.peak_norm;
  return dc_take_norm(sim, error);
}

bool dc_checkpoint_read(dc_simulation *sim, const char *folder, dc_pool *pool,
                        dc_run_record *record, dc_error *error) {
  checkpoint c = {.sim = sim};
  bool ok = !dc_is_root(sim) ||
            (open_checkpoint(&c, folder, error) &&
             (c.header.fingerprint == dc_fingerprint(sim) ||
              dc_refuse(error,
                        "%s is from another case: the mesh, physics, degree, precision, materials, "
                        "walls, initial data, sources, probes or fluxes differ. Use the case that "
                        "wrote it, or start afresh with --overwrite",
                        c.path)));
  dc_team_broadcast(sim->team, &c.header, sizeof c.header);
  ok = dc_team_agree(sim->team, ok, error) && adopt_step(&c, error) &&
       read_state(&c, pool, record, error);
  dc_store_close(&c.store);
  return ok;
}
