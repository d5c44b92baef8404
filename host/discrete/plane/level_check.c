// The step is stable if, for every s, the sweeps deeper than level s + 1 make an operator A with
// λ_max(dt² c[s] A) < 1; see docs/time-steps.md. That is the same as a levelled step of its own
// being stable: on the triangles deeper than s, with their scalar's mass over 4 c[s], and with s +
// 1 levels less. So the check runs that step from noise, and sees whether anything grows.
//
// Among straight triangles of one level the condition is proven. So the run covers only where
// levels meet, and curved triangles that are near their estimated limit.
#include "level_check.h"

#include "constraints.h"
#include "engine/fields.h"
#include "mass.h"
#include "noise.h"
#include "patch.h"
#include "plane.h"

#include <math.h>

// λ is 0.98 by design. Above BOUND it grows, and at 1 by a factor of 400 in these steps.
#define BOUND 0.995
enum { STEPS = 44, RINGS = 2, GROWTH = 40 };

typedef struct {
  const dc_hardware *hardware;
  const dc_basis *basis;
  const double *limits;
  double dt;
  dc_patch patch;
  dc_domain part;
  double largest; // of the triangles' h·M h, over the number of their nodes
} check;

static bool is_suspect(const check *c, int32_t triangle) {
  const dc_domain *domain = c->patch.whole;
  const dc_triangle *t = &domain->triangles[triangle];
  dc_pace pace = domain->paces[triangle];
  bool suspect =
      (t->bend >= 0 || t->grading || t->revolved) &&
      2 * c->dt * sqrt(dc_pace_weight(pace, pace.level - 1)) > 0.85 * c->limits[triangle];
  for (int k = 0; k < 3; k++)
    suspect |= t->across[k] >= 0 && dc_level_of(domain, t->across[k] / 3) > pace.level;
  return suspect;
}

// A triangle of level s + 1 has no deeper sweeps, so it takes one of weight zero.
static void rescale(check *c, int s) {
  const dc_domain *whole = c->patch.whole;
  for (int32_t k = 0; k < whole->count; k++) {
    if (c->patch.ring[k] <= 0) continue;
    dc_pace pace = whole->paces[k];
    dc_triangle *t = &c->part.triangles[c->patch.queue[k]];
    t->scalar_weight *= BOUND / (4 * dc_pace_weight(pace, s));
    t->zone = DC_UNSTRETCHED;
    c->part.paces[c->patch.queue[k]] =
        pace.level > s + 1 ? (dc_pace){BOUND * pace.ratio / 4, pace.ratio, pace.level - s - 1}
                           : (dc_pace){0, 0, 1};
  }
}

static void triangle_masses(const check *c, int32_t triangle, double *mass) {
  double unit = c->part.triangles[0].scalar_weight * dc_cell_frame(&c->part, 0, 0, 0).jacobian;
  dc_scalar_masses(&c->part, c->basis, triangle, mass);
  for (int k = 0; k < dc_scalar_size(c->basis->n); k++)
    mass[k] /= unit;
}

static bool measure(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  check *c = context;
  int size = dc_scalar_size(c->basis->n);
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++) {
    double mass[DC_MAX_SCALARS], sum = 0;
    triangle_masses(c, t, mass);
    for (int k = 0; k < size; k++)
      sum += mass[k] * dc_record(chunk, t)[k] * dc_record(chunk, t)[k];
    c->largest = fmax(c->largest, isfinite(sum) ? sum / size : (double)INFINITY);
  }
  return true;
}

static bool run_from_noise(check *c, dc_sweeper *s, dc_error *error) {
  const dc_plan *plan = &s->placement.plan;
  if (!dc_sweeper_renew(s, (dc_stepping){.dt = c->dt}, error)) return false;
  for (int32_t k = 0; k < s->placement.owned_count; k++) {
    double mass[DC_MAX_SCALARS], h[DC_MAX_SCALARS];
    triangle_masses(c, s->placement.owned[k], mass);
    dc_scalar_noise(s->placement.owned[k], dc_scalar_size(plan->op.n), mass, h);
    dc_constrain_scalar(&c->part, c->basis, s->placement.owned[k], 0, h);
    dc_slot_put(plan, &s->backend->state, DC_SCALAR, s->placement.slot[k], h);
  }
  bool ok = dc_state_send(s, error) && dc_sweep_once(s, DC_DEPART, error);
  for (int done = 0; ok && done < STEPS; done += 4) // every launch has room for four steps
    ok = dc_sweeper_run(s, (dc_sweeps){.stages = DC_STEP, .count = 4}, error);
  return ok && dc_fields_read(&(dc_view){.sweeper = s}, c->part.count, measure, c, error);
}

static bool check_level(check *c, int s, dc_error *error) {
  const dc_domain *domain = c->patch.whole;
  for (int32_t t = 0; t < domain->count; t++)
    c->patch.ring[t] =
        dc_level_of(domain, t) <= s ? -1 : dc_level_of(domain, t) == s + 1 && is_suspect(c, t);
  dc_patch_grow(&c->patch, RINGS);
  if (c->patch.count == 0) return true;
  dc_pool pool = {0};
  dc_sweeper sweeper = {0};
  dc_triangle *triangles = DC_NEW(&pool, dc_triangle, c->patch.count);
  dc_pace *paces = DC_NEW(&pool, dc_pace, c->patch.count);
  bool ok = dc_team_agree(c->hardware->team, dc_pool_ok(&pool, error), error);
  if (ok) {
    c->part = dc_patch_cut(&c->patch, triangles);
    c->part.paces = paces;
    rescale(c, s);
    ok = dc_sweeper_open(&sweeper, &dc_plane, c->hardware, &c->part, c->basis, NULL, error) &&
         run_from_noise(c, &sweeper, error);
  }
  dc_sweeper_close(&sweeper);
  dc_pool_free(&pool);
  return ok;
}

bool dc_check_levels(const dc_hardware *hardware, const dc_domain *domain, const dc_basis *basis,
                     const double *limits, double dt, bool *stable, dc_error *error) {
  dc_pool pool = {0};
  check c = {.hardware = hardware,
             .basis = basis,
             .limits = limits,
             .dt = dt,
             .patch = {domain, DC_NEW(&pool, int32_t, domain->count),
                       DC_NEW(&pool, int32_t, domain->count), 0}};
  int deepest = 0;
  for (int32_t t = 0; t < domain->count; t++)
    deepest = dc_level_of(domain, t) > deepest ? dc_level_of(domain, t) : deepest;
  bool ok = dc_team_agree(hardware->team, dc_pool_ok(&pool, error), error);
  for (int s = 0; ok && s < deepest; s++)
    ok = check_level(&c, s, error);
  dc_team_broadcast(hardware->team, &c.largest, sizeof c.largest);
  *stable = c.largest < GROWTH;
  dc_pool_free(&pool);
  return ok;
}
