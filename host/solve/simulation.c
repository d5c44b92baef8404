// From a description to a simulation at step 0.
#include "simulation.h"

#include "mesh/load.h"
#include "plan/model.h"
#include "system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// On the host, at the peak, which is if Lanczos runs on the whole mesh.
static double triangle_bytes(const dc_simulation *sim, dc_kind kind) {
  enum { MESH = 200, INDICES = 100, COEFFICIENTS = 45, REFERENCE_PER_NUMBER = 130 };
  int n = sim->c.degree + 1, fields = dc_scalar_size(n) + dc_vector_size(n);
  int extra = kind == DC_CURVED ? dc_curved_size(n) : kind == DC_ABSORBING ? dc_layer_size(n) : 0;
  double numbers = fields + extra + 2 * dc_trace_size(n) + 3 * dc_scalar_size(n) + COEFFICIENTS;
  return MESH + INDICES + numbers * (int)sim->precision +
         (sim->type == &dc_reference_backend ? REFERENCE_PER_NUMBER * fields : 0);
}

// All ranks together, if every machine is like this one.
static double team_memory(const dc_simulation *sim) {
  return dc_available_memory() * sim->team->place.size / sim->team->place.local_size;
}

static bool check_memory(dc_simulation *sim, dc_error *error) {
  enum { PROGRAM = 40000000 };
  sim->memory = PROGRAM;
  for (int32_t t = 0; t < sim->mesh.domain.count; t++)
    sim->memory += triangle_bytes(sim, dc_kind_of(&sim->mesh.domain, t));
  double available = team_memory(sim);
  return sim->memory <= available ||
         dc_refuse(error,
                   "%s: %d triangles of degree %d need %.3g GB of memory, and %.3g GB is "
                   "available: raise mesh.size, lower the degree, or use single precision",
                   sim->c.source, sim->mesh.domain.count, sim->c.degree, sim->memory / 1e9,
                   available / 1e9);
}

static bool load_elements(dc_simulation *sim, dc_pool *pool, dc_bytes *elements, dc_error *error) {
  dc_mesh_budget budget = {dc_available_memory(), triangle_bytes(sim, DC_PLAIN) *
                                                      sim->team->place.local_size /
                                                      sim->team->place.size};
  bool ok =
      !dc_is_root(sim) || dc_elements_from_file(&sim->c, budget, &sim->log, pool, elements, error);
  if (!dc_team_agree(sim->team, ok, error)) return false;
  dc_team_broadcast(sim->team, &elements->size, sizeof elements->size);
  if (!dc_is_root(sim)) elements->data = DC_NEW(pool, char, elements->size + 1);
  if (!dc_team_agree(sim->team, dc_pool_ok(pool, error), error)) return false;
  dc_team_broadcast(sim->team, elements->data, elements->size);
  return true;
}

// As the paper counts: each shared unknown once, and pinned ones too.
static void count_dofs(dc_simulation *sim) {
  const dc_domain *domain = &sim->mesh.domain;
  int64_t n = sim->basis.n, walls = 0;
  for (int32_t side = 0; side < 3 * domain->count; side++)
    walls += domain->triangles[side / 3].across[side % 3] < 0;
  sim->scalar_dofs = (int64_t)domain->count * dc_scalar_size(sim->basis.n);
  sim->vector_dofs = 3 * n * (2 * n - 1) * domain->count + n * walls;
}

static bool build_domain(dc_simulation *sim, dc_bytes elements, dc_error *error) {
  dc_pool scratch = {0};
  const char *source = elements.data ? "mesh" : sim->c.mesh.path;
  bool ok = elements.data || load_elements(sim, &scratch, &elements, error);
  ok = ok && dc_mesh_build(elements, source, &sim->log, &sim->mesh_pool, &sim->mesh, error);
  dc_pool_free(&scratch);
  ok = ok && dc_assign_groups(&sim->c, &sim->mesh, error) &&
       dc_add_layers(&sim->c, team_memory(sim) / triangle_bytes(sim, DC_ABSORBING), &sim->mesh_pool,
                     &sim->mesh, error) &&
       check_memory(sim, error);
  if (ok) count_dofs(sim);
  return dc_team_agree(sim->team, ok, error);
}

static bool share_out(const dc_simulation *sim, dc_pool *pool, int32_t **part, dc_error *error) {
  const dc_domain *domain = &sim->mesh.domain;
  if (sim->team->place.size == 1) return true;
  *part = DC_NEW(pool, int32_t, domain->count);
  bool ok = dc_pool_ok(pool, error) &&
            (!dc_is_root(sim) ||
             dc_partition(sim->team->module, domain, sim->team->place.size, *part, error));
  if (!dc_team_agree(sim->team, ok, error)) return false;
  dc_team_broadcast(sim->team, *part, (size_t)domain->count * sizeof **part);
  return true;
}

static bool build_plan(dc_simulation *sim, dc_error *error) {
  dc_pool scratch = {0};
  int32_t *part = NULL;
  bool ok = share_out(sim, &scratch, &part, error);
  dc_plan_request request = {&sim->mesh.domain,
                             &sim->basis,
                             sim->precision,
                             sim->type->lanes(sim->c.degree, sim->precision),
                             sim->type->tangents_by_lane,
                             sim->team->place.rank,
                             part};
  ok = ok &&
       dc_instruments_build(&sim->c, &sim->mesh, &sim->basis, &sim->pool, &scratch,
                            &sim->instruments, error) &&
       dc_plan_build(&request, &sim->pool, &sim->layout, error) &&
       dc_plan_attach(&sim->c, &sim->instruments, &sim->pool, &sim->layout, error) &&
       dc_team_exchange(sim->team, &sim->layout, &sim->pool, &sim->exchange, error);
  dc_pool_free(&scratch);
  return dc_team_agree(sim->team, ok, error);
}

// A launch is long enough to hide its cost, and short enough that a stop is heeded soon.
static bool allocate_launch(dc_simulation *sim, dc_error *error) {
  const dc_plan *plan = &sim->layout.plan;
  double updates = sim->type == &dc_reference_backend ? 1e7
                   : strcmp(sim->backend_name, "cpu") ? 1e10
                                                      : 1e9;
  double for_time = updates * sim->team->place.size / dc_dofs(sim),
         for_memory = 4e6 / (1 + plan->tap_count + 2 * plan->phase_count);
  sim->capacity = 16 * (int)fmax(1, fmin(fmin(for_time, for_memory), 256) / 16);
  sim->signals = DC_NEW(&sim->pool, double, sim->capacity * plan->signal_count);
  sim->phases = DC_NEW(&sim->pool, double, 2 * sim->capacity * plan->phase_count);
  sim->samples = DC_NEW(&sim->pool, double, sim->capacity * plan->probe_tap_count);
  sim->evaluators = DC_NEW(&sim->pool, dc_evaluator, sim->c.source_count);
  sim->results.power = DC_NEW(&sim->pool, double, sim->c.frequency_count);
  for (int k = 0; sim->evaluators && k < sim->c.source_count; k++)
    dc_evaluator_open(&sim->evaluators[k], &sim->c.sources[k].signal);
  return dc_team_agree(sim->team, dc_pool_ok(&sim->pool, error), error);
}

bool dc_renew_backend(dc_simulation *sim, dc_error *error) {
  if (sim->backend) sim->type->destroy(sim->backend);
  dc_plan_set_step(&sim->layout, sim->threads);
  dc_backend_options options = {sim->threads, sim->device, sim->capacity, sim->options.depth,
                                sim->exchange};
  sim->backend = sim->type->create(&sim->layout.plan, &options, error);
  sim->downloaded = false;
  return dc_team_agree(sim->team, sim->backend != NULL, error);
}

bool dc_simulation_create(const dc_description *description, const dualcell_options *options,
                          dc_simulation *sim, dc_error *error) {
  double start = dc_seconds();
  sim->options = *options;
  sim->dt_max = description->overrides.dt_max;
  sim->team = options->ranks ? options->ranks : &dc_one_rank;
  sim->log = (dc_log){dc_is_root(sim) ? options->notice : NULL, options->user};
  bool ok = dc_case_read(description->root, &description->functions,
                         description->elements.data != NULL, &sim->pool, &sim->c, error);
  if (!dc_team_agree(sim->team, ok, error) ||
      !dc_choose_backend(sim, description->overrides.backend, error))
    return false;
  dc_basis_init(&sim->basis, sim->c.degree);
  if (!build_domain(sim, description->elements, error)) return false;
  if (options->pin_threads && !sim->team->module) dc_pin_threads(sim->threads);
  ok = build_plan(sim, error) && allocate_launch(sim, error) && dc_choose_step(sim, error) &&
       dc_start(sim, sim->dt, error);
  sim->results.setup_seconds = dc_seconds() - start;
  return ok;
}

bool dc_simulation_on(const dc_simulation *model, dc_domain domain, dc_simulation *sim,
                      dc_error *error) {
  *sim = (dc_simulation){.c = {.source = model->c.source, .degree = model->c.degree},
                         .team = model->team,
                         .type = model->type,
                         .precision = model->precision,
                         .threads = model->threads,
                         .device = model->device,
                         .mesh = {.domain = domain},
                         .basis = model->basis,
                         .capacity = 1};
  count_dofs(sim);
  return build_plan(sim, error);
}

void dc_simulation_free(dc_simulation *sim) {
  if (sim->backend) sim->type->destroy(sim->backend);
  for (int k = 0; sim->evaluators && k < sim->c.source_count; k++)
    dc_evaluator_close(&sim->evaluators[k]);
  free(sim->history);
  free(sim->summary);
  dc_pool_free(&sim->mesh_pool);
  dc_pool_free(&sim->pool);
}
