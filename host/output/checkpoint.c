#include "checkpoint.h"

#include "engine/view.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

void dc_checkpoint_close(dc_checkpoint *c) {
  dc_store_close(&c->store);
  dc_pool_free(&c->pool);
}

// Everything but the runs' sections.
static void begin_file(dc_checkpoint *c, const dc_checkpoint_contents *contents, dc_file *file) {
  const dc_engine *first = contents->runs[DC_FIRST_RUN].engine;
  dc_checkpoint_header *h = &c->header;
  dc_function_values functions =
      dc_sample_functions(first->problem, (double)first->step * first->dt, &c->pool);
  dc_stored_setup setup = {
      .mesh = dc_pack_mesh(&first->problem->mesh, contents->setup_warnings, &c->pool),
      .functions = functions.sums};

  int64_t bytes =
      DC_DOUBLE * (dc_mesh_table_start(&setup.mesh, DC_MESH_TABLES) + 2 * functions.count);
  *h = contents->header;
  h->format_version = DC_FORMAT_VERSION;
  h->function_count = functions.count;
  memcpy(h->mesh_rows, setup.mesh.rows, sizeof h->mesh_rows);
  for (int k = 0; k < 2 && contents->runs[k].engine; k++) {
    const dc_engine *e = contents->runs[k].engine;
    const dc_run_record *record = contents->runs[k].record;
    h->runs[k] = (dc_run_header){e->step,
                                 record->steps,
                                 record->snapshot_count,
                                 e->monitors.first_signal,
                                 record->initial_energy,
                                 e->peak_norm};
    bytes += dc_run_bytes(e, record);
  }
  if (h->runs_done) {
    h->run_width = dc_run_width(&contents->kept);
    h->warning_count = contents->later_warnings->count;
    bytes += h->runs_done * h->run_width * DC_DOUBLE + h->warning_count * DC_WARNING_BYTES;
  }
  if (c->pool.refused > 0) {
    file->failure = ENOMEM;
    c->store.failed = true;
    return;
  }
  c->store = dc_store_create(file, bytes);
  dc_store_number(&c->store, "format_version", DC_INT64, &h->format_version);
  dc_move_header(c);
  dc_move_setup(c, &setup);
  if (h->runs_done) dc_move_runs(c, &contents->kept, contents->later_warnings);
}

static bool write_run(dc_checkpoint *c, dc_stored_run run, dc_run_state state, dc_error *error) {
  dc_engine *e = state.engine;
  bool root = dc_is_root(dc_team_of(e));
  dc_view view = dc_present(e);
  view.raw = true;
  dc_begin_section(c, run, &e->sweeper.placement.plan);
  if (root) dc_move_readings(c, e, state.record);
  if (!dc_fields_read(&view, e->sweeper.triangle_count, dc_move_fields, c, error)) return false;
  if (root) dc_end_section(c, "checksum");
  return true;
}

bool dc_checkpoint_write(const dc_checkpoint_contents *contents, dc_folder *folder,
                         dc_error *error) {
  const dc_team *team = dc_team_of(contents->runs[DC_FIRST_RUN].engine);
  bool root = dc_is_root(team);
  dc_file file = {0};
  dc_checkpoint c = {0};
  bool ok =
      dc_team_agree(team, !root || dc_file_open(&file, folder, DC_CHECKPOINT_NAME, error), error);
  if (ok && root) begin_file(&c, contents, &file);
  for (dc_stored_run run = 0; ok && run <= DC_LATER_RUN && contents->runs[run].engine; run++)
    ok = write_run(&c, run, contents->runs[run], error);
  dc_checkpoint_close(&c);
  if (c.store.failed && !file.failure) file.failure = EIO;
  file.durable = true;
  if (ok && root) ok = dc_file_close(&file, error);
  dc_file_discard(&file);
  return dc_team_agree(team, ok, error);
}

bool dc_refuse_damaged(const char *folder, dc_error *error) {
  return dc_refuse(error,
                   "%s/" DC_CHECKPOINT_NAME
                   " is damaged, or is no checkpoint of dualcell: put back "
                   "a copy, or start afresh with --overwrite",
                   folder);
}

bool dc_refuse_other_case(const char *folder, dc_error *error) {
  return dc_refuse(
      error,
      "%s/" DC_CHECKPOINT_NAME " is from another case: a restart may change only 'time', "
      "'output', 'exact' and 'resonances'. Use the case and the mesh that wrote it, or "
      "start afresh with --overwrite",
      folder);
}

bool dc_checkpoint_open(dc_checkpoint *c, const char *folder, dc_error *error) {
  char path[PATH_MAX];
  struct stat status;
  if (!dc_join_path(path, folder, DC_CHECKPOINT_NAME, error)) return false;
  if (stat(path, &status)) return true;
  if (!S_ISREG(status.st_mode)) return dc_refuse_damaged(folder, error);
  c->store = dc_store_open(path);
  dc_store_number(&c->store, "format_version", DC_INT64, &c->header.format_version);
  if (c->store.failed || c->header.format_version < 1) return dc_refuse_damaged(folder, error);
  return c->header.format_version <= DC_FORMAT_VERSION ||
         dc_refuse(
             error,
             "%s has format version %lld, and this dualcell reads up to %d: use a later release",
             path, (long long)c->header.format_version, DC_FORMAT_VERSION);
}

static bool run_is_sound(const dc_run_header *h) {
  return h->step >= 0 && h->step <= h->steps && h->steps < INT64_MAX / 4 &&
         h->snapshot_count >= 0 && h->snapshot_count < INT32_MAX / 2 && h->first_signal >= 0 &&
         h->first_signal <= h->step + 1;
}

bool dc_header_is_sound(const dc_checkpoint *c) {
  const dc_checkpoint_header *h = &c->header;
  bool sound = !c->store.failed && h->dt > 0 && isfinite(h->dt) && h->function_count >= 0 &&
               h->warning_count >= 0 && h->warning_count <= DC_MAX_WARNINGS &&
               run_is_sound(&h->runs[DC_FIRST_RUN]) && run_is_sound(&h->runs[DC_LATER_RUN]);
  for (int k = 0; k < DC_MESH_TABLES; k++)
    sound &= h->mesh_rows[k] >= 0 && h->mesh_rows[k] < 100 * (int64_t)DC_MAX_TRIANGLES;
  return sound;
}

bool dc_checkpoint_read_run(dc_checkpoint *c, const char *folder, dc_stored_run run,
                            dc_readings_mover *move_readings, dc_run_state state, dc_pool *pool,
                            dc_error *error) {
  dc_engine *e = state.engine;
  dc_run_record *record = state.record;
  const dc_run_header *h = &c->header.runs[run];
  const dc_team *team = dc_team_of(e);
  if (!dc_reserve_steps(e, h->step, error)) return false;
  for (; record->snapshot_count < h->snapshot_count && pool->refused == 0; record->snapshot_count++)
    DC_GROW(pool, record->snapshots, record->snapshot_count);
  if (!dc_team_agree(team, dc_pool_ok(pool, error), error)) return false;

  e->broken = true;
  dc_begin_section(c, run, &e->sweeper.placement.plan);
  if (dc_is_root(team)) move_readings(c, e, record);
  dc_team_broadcast(team, record->snapshots,
                    (size_t)record->snapshot_count * sizeof *record->snapshots);
  dc_team_broadcast(team, record->marks, sizeof record->marks);
  if (!dc_fields_write(&e->sweeper, dc_move_fields, c, error)) return false;
  if (dc_is_root(team)) dc_end_section(c, "checksum");
  if (!dc_team_agree(team, !c->store.failed || dc_refuse_damaged(folder, error), error))
    return false;
  e->broken = false;

  e->step = e->monitors.step = h->step;
  e->monitors.first_signal = h->first_signal;
  e->peak_norm = h->peak_norm;
  record->initial_energy = h->initial_energy;
  return dc_take_norm(e, error);
}
