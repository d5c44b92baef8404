#include "team.h"

#include "system.h"

#include <dlfcn.h>

const dc_team dc_one_rank = {.place = {.size = 1, .local_size = 1}};

const dc_ranks_module *dc_ranks_module_load(dc_error *error) {
  dc_pool pool = {0};
  const char *path = dc_helper_path("dualcell-mpi.so", &pool);
  void *library =
      path ? dlopen(path, RTLD_NOW | RTLD_GLOBAL) : NULL; // MPI's own plug-ins need its symbols
  const dc_ranks_module *module = library ? dlsym(library, "dualcell_ranks_module") : NULL;
  if (!module && dc_pool_ok(&pool, error))
    dc_error_set(error, DC_FAILED,
                 "cannot run on several ranks: %s. Install Open MPI and METIS and build again, or "
                 "run without mpirun",
                 dlerror());
  dc_pool_free(&pool);
  return module;
}

bool dc_team_agree(const dc_team *team, bool ok, dc_error *error) {
  if (!team->module) return ok;
  int first = team->module->least(team->channel, ok ? team->place.size : team->place.rank);
  if (first < team->place.size) team->module->broadcast(team->channel, error, sizeof *error, first);
  return ok && first == team->place.size;
}

bool dc_team_abort(const dc_team *team, const dc_error *error) {
  if (team->module) team->module->abort(error->message);
  return false;
}

void dc_team_broadcast(const dc_team *team, void *data, size_t bytes) {
  if (team->module) team->module->broadcast(team->channel, data, bytes, 0);
}

void dc_team_merge(const dc_team *team, void *data, size_t bytes) {
  if (team->module) team->module->merge(team->channel, data, bytes);
}

void dc_team_sum(const dc_team *team, double *values, int count) {
  if (team->module) team->module->sum(team->channel, values, count);
}

typedef struct {
  const dc_team *team;
  const dc_placement *placement;
  void *requests;
} courier;

static void start_exchange(void *context, int level, const void *send, void *receive) {
  const courier *c = context;
  c->team->module->post(c->team->channel, &c->placement->messages[level],
                        c->placement->plan.precision, send, receive, c->requests);
}

static void finish_exchange(void *context, int level) {
  const courier *c = context;
  c->team->module->complete(&c->placement->messages[level], c->requests);
}

bool dc_team_exchange(const dc_team *team, const dc_placement *placement, dc_pool *pool,
                      dc_exchange *exchange, dc_error *error) {
  int count = placement->messages[0].send_count + placement->messages[0].receive_count;
  *exchange = (dc_exchange){0};
  if (count == 0) return true;
  courier *c = DC_NEW(pool, courier, 1);
  void *requests = dc_pool_alloc(pool, (size_t)count, DC_REQUEST_BYTES);
  if (!dc_pool_ok(pool, error)) return false;
  *c = (courier){team, placement, requests};
  *exchange = (dc_exchange){start_exchange, finish_exchange, c, team->place.takes_device_memory};
  return true;
}
