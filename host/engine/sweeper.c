#include "sweeper.h"

#include "bloch.h"
#include "plan/attach.h"
#include "ranks/partition.h"
#include "system.h"

#include <math.h>
#include <string.h>

// Twins go together.
static bool share_out(const dc_team *team, const dc_domain *domain, dc_pool *pool, int32_t **part,
                      dc_error *error) {
  if (team->place.size == 1) return true;
  *part = DC_NEW(pool, int32_t, dc_parts_of(domain) * domain->count);
  bool ok =
      dc_pool_ok(pool, error) &&
      (!dc_is_root(team) || dc_partition(team->module, domain, team->place.size, *part, error));
  if (!dc_team_agree(team, ok, error)) return false;
  dc_team_broadcast(team, *part, (size_t)domain->count * sizeof **part);
  for (int32_t t = 2 * domain->count - 1; domain->is_complex && t > 0; t--)
    (*part)[t] = (*part)[t / 2];
  return true;
}

static bool is_device(const dc_hardware *h) {
  return h->type != &dc_reference_backend && strcmp(h->name, "cpu") != 0;
}

// A launch is long enough to hide its cost, and short enough that a stop is heeded soon.
static int launch_capacity(const dc_hardware *h, const dc_plan *plan) {
  int unknowns = plan->block_width[DC_SCALAR] + plan->block_width[DC_VECTOR];
  double updates = h->type == &dc_reference_backend ? 1e7 : is_device(h) ? 1e10 : 1e9, sweeps = 0;
  for (int32_t t = 0; t < plan->domain->count; t++)
    sweeps += 1 << dc_level_of(plan->domain, t);
  double for_time = updates * h->team->place.size / (sweeps * unknowns),
         for_memory = 4e6 / (1 + plan->tap_count), unit = plan->op.deepest ? 4 : 16;
  return (int)(unit * fmax(1, floor(fmin(fmin(for_time, for_memory), 256) / unit)));
}

static bool attach(dc_sweeper *s, const dc_wiring *wiring, dc_error *error) {
  const dc_hardware *h = s->hardware;
  if (!dc_plan_attach(wiring, &s->pool, &s->placement, error)) return false;
  s->capacity = launch_capacity(h, &s->placement.plan);
  return dc_team_exchange(h->team, &s->placement, &s->pool, &s->exchange, error);
}

bool dc_sweeper_open(dc_sweeper *s, const dc_discretisation *discretisation, const dc_hardware *h,
                     const dc_domain *domain, const dc_basis *basis, const dc_wiring *wiring,
                     dc_error *error) {
  *s = (dc_sweeper){.discretisation = discretisation,
                    .hardware = h,
                    .triangle_count = domain->count,
                    .parts = dc_parts_of(domain)};
  dc_pool scratch = {0};
  int32_t *part = NULL;
  bool ok = share_out(h->team, domain, &scratch, &part, error);
  dc_plan_request request = {dc_twins_of(domain, &s->pool),
                             basis,
                             h->precision,
                             h->type->lanes(basis->degree, domain->layers, h->precision),
                             h->type->tangents_by_lane,
                             h->team->place.rank,
                             part};
  ok = ok && dc_pool_ok(&s->pool, error);
  ok = ok && discretisation->steps.build_plan(&request, &s->pool, &s->placement, error);
  ok = ok && attach(s, wiring ? wiring : &(dc_wiring){0}, error);
  dc_pool_free(&scratch);
  return dc_team_agree(h->team, ok, error);
}

bool dc_sweeper_borrow(dc_sweeper *s, const dc_hardware *h, const dc_sweeper *lender,
                       const dc_wiring *wiring, dc_error *error) {
  *s = (dc_sweeper){.discretisation = lender->discretisation,
                    .hardware = h,
                    .triangle_count = lender->triangle_count,
                    .parts = lender->parts,
                    .placement = lender->placement,
                    .borrowed = true};
  dc_operator *op = &s->placement.plan.op;
  op->batches = dc_pool_alloc(&s->pool, (size_t)op->batch_count, sizeof *op->batches);
  for (int32_t k = 0; op->batches && k < op->batch_count; k++) {
    op->batches[k] = lender->placement.plan.op.batches[k];
    op->batches[k].loaded = op->batches[k].tapped = 0;
  }
  return dc_team_agree(h->team, dc_pool_ok(&s->pool, error) && attach(s, wiring, error), error);
}

void dc_sweeper_close(dc_sweeper *s) {
  if (s->backend) s->backend->type->destroy(s->backend);
  s->backend = NULL;
  dc_pool_free(&s->pool);
}

static double host_room(const dc_plan *plan) {
  double room = dc_available_memory();
  for (int block = 0; block < DC_BLOCKS; block++)
    room -= (double)(dc_plan_values(plan, block) * plan->precision);
  return room;
}

bool dc_sweeper_renew(dc_sweeper *s, dc_stepping stepping, dc_error *error) {
  const dc_hardware *h = s->hardware;
  if (s->backend) h->type->destroy(s->backend);
  if (!s->borrowed) s->discretisation->steps.set_step(&s->placement, stepping, h->threads);
  dc_backend_options options = {.threads = h->threads,
                                .device = h->device,
                                .capacity = s->capacity,
                                .depth = h->depth,
                                .exchange = s->exchange,
                                .host_room = is_device(h) ? host_room(&s->placement.plan) : 0,
                                .gives_way = h->gives_way};
  s->backend = h->type->create(&s->placement.plan, &options, error);
  s->downloaded = false;
  return dc_team_agree(h->team, s->backend != NULL, error);
}

bool dc_sweeper_run(dc_sweeper *s, dc_sweeps sweeps, dc_error *error) {
  dc_backend *b = s->backend;
  s->downloaded = false;
  return (b->type->launch(b, &sweeps, error) && b->type->wait(b, error)) ||
         dc_team_abort(s->hardware->team, error);
}

bool dc_sweep_once(dc_sweeper *s, unsigned stages, dc_error *error) {
  return dc_sweeper_run(s, (dc_sweeps){.stages = stages, .count = 1}, error);
}

bool dc_state_receive(dc_sweeper *s, dc_error *error) {
  if (!s->downloaded && !s->backend->type->download(s->backend, error))
    return dc_team_abort(s->hardware->team, error);
  s->downloaded = true;
  return true;
}

bool dc_state_send(dc_sweeper *s, dc_error *error) {
  s->downloaded = false;
  return dc_team_agree(s->hardware->team, s->backend->type->upload(s->backend, error), error);
}
