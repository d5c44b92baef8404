#include "simulation.h"

#include "analysis/doubts.h"
#include "analysis/resolution.h"
#include "case/defaults.h"
#include "case/read.h"
#include "case/resolve.h"
#include "engine/start.h"
#include "hash.h"
#include "migrate/defaults.h"
#include "migrate/materials.h"
#include "output/checkpoint.h"
#include "ranks/launcher.h"
#include "setup.h"
#include "system.h"

#include <stdlib.h>
#include <string.h>

static void hash_bytes(uint64_t *hash, const char *bytes, size_t size) {
  dc_hash(hash, bytes, size / sizeof(uint64_t));
  for (size_t k = size - size % sizeof(uint64_t); k < size; k++)
    dc_hash_integer(hash, bytes[k]);
  dc_hash_integer(hash, (int64_t)size);
}

static void hash_text(uint64_t *hash, const char *text) {
  hash_bytes(hash, text, text ? strlen(text) : 0);
}

// Aliases can make a small document stand for a huge tree, which is refused later.
static void hash_node(uint64_t *hash, const dc_node *node, int64_t *budget) {
  hash_text(hash, node->key);
  hash_text(hash, node->text);
  dc_hash_integer(hash, node->count);
  for (int k = 0; k < node->count && --*budget > 0; k++)
    hash_node(hash, &node->items[k], budget);
}

// Of all that the ranks must agree on.
static uint64_t key_of(const dc_description *description, const dualcell_options *options,
                       dc_settings settings) {
  uint64_t hash = 0;
  if (!options->ranks) return hash;
  hash_node(&hash, description->root, &(int64_t){DC_MAX_CASE_BYTES});
  hash_bytes(&hash, description->elements.data, description->elements.size);
  hash_text(&hash, options->backend);
  dc_hash(&hash, (int64_t[]){settings.prefers_levels, settings.verify, settings.restart != NULL},
          3);
  return hash;
}

static bool open_engine(dc_simulation *sim, dc_error *error) {
  dc_engine *e = &sim->engine;
  sim->problem.mesh.domain.paces = sim->timing.paces;
  bool ok =
      (!sim->timing.paces || dc_check_memory(&sim->problem, &sim->hardware, &sim->memory, error)) &&
      dc_engine_open(e, &sim->problem, &sim->hardware, &sim->instruments, sim->timing.dt,
                     sim->c.time.open_ended ? dc_sampling_stride(&sim->timing) : 1, error);
  dc_pool_free(&sim->instruments.coupling_pool);
  e->progress = sim->options.progress;
  e->user = sim->options.user;
  ok = ok && dc_start(e, sim->c.time.open_ended ? 0 : sim->timing.steps, error);
  e->broken = !ok;
  return ok;
}

static bool place_instruments(dc_simulation *sim, dc_error *error) {
  return dc_team_agree(
      &sim->team,
      dc_instruments_build(&sim->problem, &sim->log, &sim->pool, &sim->instruments, error), error);
}

bool dc_simulation_rewind(dc_simulation *sim, dc_error *error) {
  dc_engine_close(&sim->engine);
  sim->engine.broken = true;
  return place_instruments(sim, error) && open_engine(sim, error);
}

bool dc_simulation_build(dc_simulation *sim, bool levelled, dc_error *error) {
  dc_engine_close(&sim->engine);
  dc_pool_free(&sim->mesh_pool);
  sim->engine.broken = true;
  sim->locator = (dc_locator){0};
  sim->warnings.count = 0;
  if (!dc_problem_build(&sim->c, sim->elements, &sim->hardware, &sim->log, &sim->mesh_pool,
                        &sim->problem, error) ||
      !dc_check_memory(&sim->problem, &sim->hardware, &sim->memory, error) ||
      !place_instruments(sim, error))
    return false;
  if (!sim->options.threads)
    dc_fit_threads(&sim->hardware, dc_dofs(&sim->problem) / sim->team.place.size);
  if (sim->options.pin_threads && !sim->team.module) {
    dc_pin_threads(sim->hardware.threads);
    sim->hardware.gives_way = false; // a thread that is made anew would share the first one's core
  }
  dc_timing_wish wish = {&sim->problem,
                         &sim->hardware,
                         &sim->log,
                         levelled,
                         sim->settings.dt_max,
                         sim->settings.longest_step,
                         sim->settings.safety};
  if (!dc_choose_timing(&wish, &sim->mesh_pool, &sim->timing, error)) return false;
  if (dc_is_root(&sim->team) && !sim->settings.modes_only)
    dc_check_resolution(&sim->problem, &sim->instruments, &sim->timing, &sim->log);
  return open_engine(sim, error);
}

static bool read_case(const dc_description *description, dc_simulation *sim, dc_error *error) {
  dc_bytes given = description->elements;
  if (!dc_case_read(description->root, &description->functions, given.data != NULL, &sim->pool,
                    &sim->c, error))
    return false;
  sim->findings.power = DC_NEW(&sim->pool, double, sim->c.frequency_count);
  if (given.data) sim->elements = (dc_bytes){DC_NEW(&sim->pool, char, given.size + 1), given.size};
  if (!dc_pool_ok(&sim->pool, error)) return false;
  if (given.data) memcpy(sim->elements.data, given.data, given.size);
  return true;
}

static bool choose(dc_simulation *sim, bool as_released, dc_error *error) {
  if (as_released)
    return dc_materials_as_released(&sim->c, &sim->pool, error) &&
           dc_defaults_as_released(&sim->c, &sim->pool, error);
  return dc_resolve_materials(&sim->c, &sim->log, &sim->pool, error) &&
         dc_choose_defaults(&sim->c, &sim->pool, error);
}

// A checkpoint keeps the rules and the scheme that it was written with.
static bool choose_scheme(dc_simulation *sim, const char *restart, bool *levelled,
                          dc_error *error) {
  const dc_case *c = &sim->c;
  dc_checkpoint_header header = {0};
  if (restart && !dc_checkpoint_peek(&sim->team, restart, &header, error)) return false;
  if (header.format_version) sim->c.rules = (int)header.rules;
  *levelled = header.format_version ? header.levelled != 0
              : c->time.scheme      ? c->time.scheme == DC_AUTO_SCHEME
                                    : sim->settings.prefers_levels && c->time.step == 0;
  return true;
}

bool dc_simulation_create(const dc_description *description, const dualcell_options *options,
                          dc_settings settings, dc_simulation *sim, dc_error *error) {
  double start = dc_seconds();
  sim->options = *options;
  sim->settings = settings;
  sim->settings.restart = NULL;
  if (!dc_team_form(options->ranks, key_of(description, options, settings), &sim->team, error))
    return false;
  sim->log =
      (dc_log){dc_is_root(&sim->team) ? options->notice : NULL, options->user, &sim->warnings};
  if (!dc_team_agree(&sim->team, read_case(description, sim, error), error)) return false;
  dc_checkpoint_header header = {0};
  if (settings.restart && !dc_checkpoint_peek(&sim->team, settings.restart, &header, error))
    return false;
  if (!dc_team_agree(&sim->team, choose(sim, header.format_version > 0, error), error))
    return false;
  dc_hardware_wish wish = {options->backend, options->instruction_set, options->threads,
                           options->device,  options->depth,           sim->c.precision,
                           settings.backend};
  if (!dc_choose_hardware(&wish, &sim->team, &sim->log, &sim->hardware, error)) return false;
  dc_remark_on_precision(&sim->hardware, sim->c.degree, &sim->log);
  bool levelled, ok = choose_scheme(sim, settings.restart, &levelled, error) &&
                      dc_simulation_build(sim, levelled, error);
  sim->findings.setup_seconds = dc_seconds() - start;
  return ok;
}

void dc_simulation_free(dc_simulation *sim) {
  dc_engine_close(&sim->engine);
  dc_team_dissolve(&sim->team);
  free(sim->summary);
  dc_pool_free(&sim->results.pool);
  dc_pool_free(&sim->finer.pool);
  dc_pool_free(&sim->folder.pool);
  dc_pool_free(&sim->instruments.coupling_pool);
  dc_pool_free(&sim->mesh_pool);
  dc_pool_free(&sim->pool);
}

bool dc_simulation_advance(dc_simulation *sim, int64_t target, int64_t last, dc_side_job job,
                           dc_error *error) {
  dc_domain *domain = &sim->problem.mesh.domain;
  if (!dc_is_root(&sim->team)) {
    dc_pool_free(&sim->mesh_pool);
    sim->problem.mesh =
        (dc_mesh){.domain = {.count = domain->count, .inner_count = domain->inner_count}};
    sim->timing.paces = NULL;
  }
  if (dc_advance(&sim->engine, target, last, job, error)) return true;
  if (!sim->engine.overflowed) return false;
  if (!sim->engine.levelled && sim->timing.dt > sim->timing.dt_max)
    dc_error_set(error, DC_FAILED, "%s: the step is above dt_max", error->message);
  else if (domain->count > domain->inner_count)
    dc_error_set(error, DC_FAILED,
                 "%s: either the initial data or a source is too large for the precision, "
                 "or " DC_LAYERS_GAIN,
                 error->message);
  else
    dc_error_set(error, DC_FAILED,
                 "%s: the initial data or a source is too large for the precision", error->message);
  return false;
}

bool dc_simulation_use_folder(dc_simulation *sim, const char *path, dc_error *error) {
  dc_pool_free(&sim->folder.pool);
  sim->folder = (dc_folder){0};
  sim->folder.path = dc_pool_print(&sim->folder.pool, "%s", path);
  return dc_team_agree(&sim->team,
                       dc_pool_ok(&sim->folder.pool, error) &&
                           (!dc_is_root(&sim->team) || dc_folder_lock(&sim->folder, error)),
                       error);
}
