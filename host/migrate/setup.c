#include "setup.h"

#include "defaults.h"
#include "fingerprint.h"
#include "materials.h"
#include "mesh.h"
#include "mesh/elements.h"
#include "plan/model.h"
#include "plan/periodic.h"
#include "pml.h"

#include "state.h"

#include <string.h>

typedef struct {
  dc_case c;
  int release;
  dc_mesh_budget budget;
  dc_log log;
  dc_pool pool;
  dc_mesh mesh;
  dc_error *error;
} migration;

// Curved triangles that nobody asked for were untangled if they folded, or else left straight.
static bool mesh_again(migration *m) {
  for (int guess = DC_GUESS_ORDER;; guess--) {
    dc_bytes elements;
    dc_elements_header header = {.guessed_order = guess == DC_GUESS_AND_UNTANGLE};
    if (dc_elements_as_released(&m->c.model, m->release, m->budget, guess, &m->log, &m->pool,
                                &elements, m->error)) {
      if (dc_mesh_build(elements, m->c.model.mesh.path, &m->log, &m->pool, &m->mesh, m->error))
        return true;
      memcpy(&header, elements.data, sizeof header);
    }
    if (!header.guessed_order || guess == DC_GUESS_STRAIGHT) return false;
  }
}

static bool choose_again(migration *m, dc_bytes elements) {
  dc_mesh *mesh = &m->mesh;
  double most = m->budget.available_bytes / m->budget.bytes_per_triangle;
  if (!dc_materials_as_released(&m->c.model, &m->pool, m->error)) return false;
  if (!dc_defaults_as_released(&m->c, &m->pool, m->error)) return false;
  if (elements.data ? !dc_mesh_build(elements, "mesh", &m->log, &m->pool, mesh, m->error)
                    : !mesh_again(m))
    return false;
  if (!dc_assign_groups(&m->c.model, &m->pool, mesh, m->error)) return false;
  if (!dc_pml_as_released(&m->c.model, m->release, most, &m->pool, mesh, m->error)) return false;
  return dc_join_periodic(&m->c.model, &m->log, mesh, m->error);
}

// A run that release 1 began keeps its rules in the checkpoints that release 2 wrote later.
static int release_of(dc_checkpoint *c) {
  int64_t rules = 1;
  if (c->header.format_version > 1) dc_store_number(&c->store, "rules", DC_INT64, &rules);
  c->store.failed |= rules != 1 && rules != 2;
  return (int)rules;
}

static bool store_choices(dc_checkpoint *c, const char *folder, migration *m,
                          dc_stored_setup *stored) {
  dc_checkpoint_header *h = &c->header;
  dc_domain *domain = &m->mesh.domain;
  if (h->fingerprint != dc_released_fingerprint(&m->c, &m->mesh))
    return dc_refuse_other_case(folder, m->error);
  if (h->levelled) domain->paces = dc_migrate_paces(c, domain->count);
  if (c->store.failed) return dc_refuse_damaged(folder, m->error);
  h->degree = m->c.model.degree;
  h->precision = m->c.model.precision;
  h->pulse = m->c.experiment.pulse;
  h->tolerance = m->c.time.tolerance;
  stored->mesh = dc_pack_mesh(&m->mesh, m->log.warnings, &c->pool);
  dc_store_tap_choices(m->c.experiment.choices, h);
  return dc_pool_ok(&c->pool, m->error);
}

bool dc_migrate_setup(dc_checkpoint *c, const char *folder, const dc_case *given, dc_bytes elements,
                      dc_mesh_budget budget, dc_stored_setup *stored, dc_error *error) {
  dc_warnings warnings = {0};
  migration m = {*given, release_of(c), budget, {.warnings = &warnings}, .error = error};
  if (c->store.failed) return dc_refuse_damaged(folder, error);
  m.c.time.open_ended = c->header.sampled;
  bool ok = choose_again(&m, elements) && store_choices(c, folder, &m, stored);
  dc_pool_free(&m.pool);
  return ok;
}
