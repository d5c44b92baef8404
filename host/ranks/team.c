#include "team.h"

#include "system.h"

#include <dlfcn.h>
#include <stdlib.h>

const dualcell_ranks dc_one_rank = {.place = {.size = 1, .local_size = 1}};

bool dc_was_launched(void) {
  const char *size = getenv("OMPI_COMM_WORLD_SIZE");
  if (!size) size = getenv("PMI_SIZE");
  if (!size && getenv("PMIX_RANK")) size = getenv("SLURM_STEP_NUM_TASKS");
  return size ? strtol(size, NULL, 10) > 1 : getenv("PMIX_RANK") != NULL;
}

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

bool dc_team_agree(const dualcell_ranks *team, bool ok, dc_error *error) {
  if (!team->module) return ok;
  int first = team->module->least(ok ? team->place.size : team->place.rank);
  if (first < team->place.size) team->module->broadcast(error, sizeof *error, first);
  return ok && first == team->place.size;
}

bool dc_team_abort(const dualcell_ranks *team, const dc_error *error) {
  if (team->module) team->module->abort(error->message);
  return false;
}

void dc_team_broadcast(const dualcell_ranks *team, void *data, size_t bytes) {
  if (team->module) team->module->broadcast(data, bytes, 0);
}

void dc_team_merge(const dualcell_ranks *team, void *data, size_t bytes) {
  if (team->module) team->module->merge(data, bytes);
}

void dc_team_sum(const dualcell_ranks *team, double *values, int count) {
  if (team->module) team->module->sum(values, count);
}

bool dc_partition(const dc_ranks_module *module, const dc_domain *domain, int parts, int32_t *part,
                  dc_error *error) {
  if (domain->count < 8 * parts) { // too few for METIS, which then prints complaints
    for (int32_t t = 0; t < domain->count; t++)
      part[t] = (int32_t)((int64_t)t * parts / domain->count);
    return true;
  }
  dc_pool pool = {0};
  dc_graph graph = {domain->count, DC_NEW(&pool, int32_t, domain->count + 1),
                    DC_NEW(&pool, int32_t, 3 * domain->count),
                    DC_NEW(&pool, int32_t, domain->count)};
  bool ok = dc_pool_ok(&pool, error);
  for (int32_t t = 0, edges = 0; ok && t < domain->count; t++) {
    for (int k = 0; k < 3; k++)
      if (domain->triangles[t].across[k] >= 0)
        graph.adjacent[edges++] = domain->triangles[t].across[k] / 3;
    graph.first[t + 1] = edges;
    graph.weight[t] = dc_kind_cost(dc_kind_of(domain, t));
  }
  ok = ok && (module->partition(graph, parts, part) ||
              dc_fail(error, "METIS could not partition the mesh: it may be out of memory"));
  dc_pool_free(&pool);
  return ok;
}

typedef struct {
  const dc_ranks_module *module;
  const dc_layout *layout;
  void *requests;
} courier;

static void start_exchange(void *context, const void *send, void *receive) {
  const courier *c = context;
  c->module->post(&c->layout->messages, c->layout->plan.precision, send, receive, c->requests);
}

static void finish_exchange(void *context) {
  const courier *c = context;
  c->module->complete(&c->layout->messages, c->requests);
}

bool dc_team_exchange(const dualcell_ranks *team, const dc_layout *layout, dc_pool *pool,
                      dc_exchange *exchange, dc_error *error) {
  int count = layout->messages.send_count + layout->messages.receive_count;
  *exchange = (dc_exchange){0};
  if (count == 0) return true;
  courier *c = DC_NEW(pool, courier, 1);
  void *requests = dc_pool_alloc(pool, (size_t)count, DC_REQUEST_BYTES);
  if (!dc_pool_ok(pool, error)) return false;
  *c = (courier){team->module, layout, requests};
  *exchange = (dc_exchange){start_exchange, finish_exchange, c, team->place.takes_device_memory};
  return true;
}
