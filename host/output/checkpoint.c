#include "checkpoint.h"

#include "engine/view.h"
#include "fingerprint.h"

#include <errno.h>
#include <math.h>
#include <sys/stat.h>

static const char file_name[] = "checkpoint.h5";

static void close_checkpoint(dc_checkpoint *c) {
  dc_store_close(&c->store);
  dc_pool_free(&c->pool);
}

bool dc_checkpoint_write(dc_engine *e, dc_folder *folder, dc_run_record *record, dc_error *error) {
  const dc_team *team = dc_team_of(e);
  const dc_domain *domain = &e->problem->mesh.domain;
  dc_file file = {0};
  dc_checkpoint c = {.plan = &e->sweeper.placement.plan};
  dc_view view = dc_present(e);
  view.raw = true;
  bool ok = dc_team_agree(team, !dc_is_root(team) || dc_file_open(&file, folder, file_name, error),
                          error);
  if (ok && dc_is_root(team)) {
    c.store = dc_store_create(&file, dc_checkpoint_bytes(e, record));
    c.header = (dc_checkpoint_header){DC_FORMAT_VERSION,
                                      dc_fingerprint(e->problem),
                                      e->step,
                                      record->steps,
                                      record->snapshot_count,
                                      e->dt,
                                      record->initial_energy,
                                      e->peak_norm,
                                      e->problem->c->rules,
                                      e->levelled,
                                      e->monitors.first_signal};
    dc_move_header(&c);
    dc_move_paces(&c, domain->count, domain->paces);
    dc_move_monitors(&c, &e->monitors, &e->problem->basis);
    dc_move_record(&c, record);
  }
  ok = ok && dc_fields_read(&view, e->sweeper.triangle_count, dc_move_fields, &c, error);
  if (ok && dc_is_root(team)) dc_store_number(&c.store, "checksum", DC_UINT64, &c.checksum);
  close_checkpoint(&c);
  if (c.store.failed && !file.failure) file.failure = EIO;
  file.durable = true;
  ok = ok && (!dc_is_root(team) || dc_file_close(&file, error));
  dc_file_discard(&file);
  return dc_team_agree(team, ok, error);
}

static bool refuse_damaged(const char *folder, dc_error *error) {
  return dc_refuse(error,
                   "%s/%s is damaged, or is no checkpoint of dualcell: put back a copy, or start "
                   "afresh with --overwrite",
                   folder, file_name);
}

static bool is_sound(const dc_checkpoint_header *h) {
  return h->format_version >= 1 && h->step >= 0 && h->step <= h->steps && h->snapshot_count >= 0 &&
         h->snapshot_count < INT32_MAX / 2 && h->dt > 0 && isfinite(h->dt) &&
         h->rules >= DC_RULES_1_0 && h->rules <= DC_RULES && h->first_signal >= 0 &&
         h->first_signal <= h->step + 1;
}

// Leaves the header zero if there is no such file.
static bool open_checkpoint(dc_checkpoint *c, const char *folder, dc_error *error) {
  char path[PATH_MAX];
  struct stat status;
  if (!dc_join_path(path, folder, file_name, error)) return false;
  if (stat(path, &status)) return true;
  if (!S_ISREG(status.st_mode)) return refuse_damaged(folder, error);
  c->store = dc_store_open(path);
  dc_move_header(c);
  if (c->header.format_version > DC_FORMAT_VERSION)
    return dc_refuse(
        error, "%s has format version %lld, and this dualcell reads up to %d: use a later release",
        path, (long long)c->header.format_version, DC_FORMAT_VERSION);
  return (!c->store.failed && is_sound(&c->header)) || refuse_damaged(folder, error);
}

// Rank 0 opens it, and all ranks get its header.
static bool share_header(const dc_team *team, dc_checkpoint *c, const char *folder,
                         dc_error *error) {
  bool ok = !dc_is_root(team) || open_checkpoint(c, folder, error);
  dc_team_broadcast(team, &c->header, sizeof c->header);
  return dc_team_agree(team, ok, error);
}

bool dc_checkpoint_peek(const dc_team *team, const char *folder, dc_checkpoint_header *header,
                        dc_error *error) {
  dc_checkpoint c = {0};
  bool ok = share_header(team, &c, folder, error);
  close_checkpoint(&c);
  *header = c.header;
  return ok;
}

static bool read_paces(const dc_team *team, dc_checkpoint *c, const char *folder, dc_domain domain,
                       dc_error *error) {
  if (dc_is_root(team)) dc_move_paces(c, domain.count, domain.paces);
  bool sound = !dc_is_root(team) || (!c->store.failed && dc_domain_is_valid(&domain));
  if (!dc_team_agree(team, sound || refuse_damaged(folder, error), error)) return false;
  dc_team_broadcast(team, domain.paces, (size_t)domain.count * sizeof *domain.paces);
  return true;
}

bool dc_checkpoint_match(const dc_team *team, const char *folder, const dc_problem *problem,
                         dc_pool *pool, dc_pace **paces, dc_error *error) {
  dc_checkpoint c = {0};
  dc_domain domain = problem->mesh.domain;
  bool ok = share_header(team, &c, folder, error);
  if (ok && dc_is_root(team) && c.header.fingerprint != dc_fingerprint(problem))
    ok = dc_refuse(error,
                   "%s/%s is from another case: the mesh, physics, degree, precision, materials, "
                   "walls, initial data, sources, probes or fluxes differ. Use the case that wrote "
                   "it, or start afresh with --overwrite",
                   folder, file_name);
  if (ok && c.header.levelled && problem->basis.degree == 0) ok = refuse_damaged(folder, error);
  *paces = domain.paces = ok && c.header.levelled ? DC_NEW(pool, dc_pace, domain.count) : NULL;
  ok = dc_team_agree(team, ok && dc_pool_ok(pool, error), error) &&
       (!domain.paces || read_paces(team, &c, folder, domain, error));
  close_checkpoint(&c);
  return ok;
}

static bool read_state(dc_checkpoint *c, dc_engine *e, const char *folder, dc_run_record *record,
                       dc_error *error) {
  const dc_team *team = dc_team_of(e);
  uint64_t stored = 0;
  e->broken = true;
  if (dc_is_root(team)) {
    dc_move_paces(c, e->sweeper.triangle_count, e->problem->mesh.domain.paces);
    dc_move_monitors(c, &e->monitors, &e->problem->basis);
    dc_move_record(c, record);
  }
  dc_team_broadcast(team, record->snapshots,
                    (size_t)record->snapshot_count * sizeof *record->snapshots);
  dc_team_broadcast(team, record->marks, sizeof record->marks);
  if (!dc_fields_write(&e->sweeper, dc_move_fields, c, error)) return false;
  if (dc_is_root(team)) dc_store_number(&c->store, "checksum", DC_UINT64, &stored);
  if (!dc_team_agree(team,
                     (!c->store.failed && stored == c->checksum) || refuse_damaged(folder, error),
                     error))
    return false;
  e->broken = false;
  e->step = e->monitors.step = c->header.step;
  e->peak_norm = c->header.peak_norm;
  record->initial_energy = c->header.initial_energy;
  return dc_take_norm(e, error);
}

bool dc_checkpoint_read(dc_engine *e, const char *folder, dc_pool *pool, dc_run_record *record,
                        dc_error *error) {
  dc_checkpoint c = {.plan = &e->sweeper.placement.plan};
  bool ok =
      share_header(dc_team_of(e), &c, folder, error) && dc_reserve_steps(e, c.header.step, error);
  for (; ok && record->snapshot_count < c.header.snapshot_count && pool->refused == 0;
       record->snapshot_count++)
    DC_GROW(pool, record->snapshots, record->snapshot_count);
  ok = ok && dc_team_agree(dc_team_of(e), dc_pool_ok(pool, error), error) &&
       read_state(&c, e, folder, record, error);
  close_checkpoint(&c);
  return ok;
}
