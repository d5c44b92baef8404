#include "start.h"

#include <stdlib.h>
#include <string.h>

static const dc_starter *starter_of(const dc_engine *e) {
  return e->problem->discretisation->steps.starter;
}

static bool is_given(const dc_engine *e, dc_field field) {
  return dc_gives_field(e->problem->physics, e->problem->experiment.initial, field);
}

static bool sample(const dc_engine *e, dc_field field, dc_error *error) {
  return !is_given(e, field) ||
         dc_team_agree(dc_team_of(e), starter_of(e)->sample(e, field, error), error);
}

static bool start_responses(dc_engine *e, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  const dc_plan *plan = &s->placement.plan;
  if (!plan->block_width[DC_RESPONSE] || !dc_any_formula(e->problem->experiment.initial))
    return true;
  if (!dc_state_receive(s, error)) return false;
#pragma omp parallel for num_threads(s->hardware->threads)
  for (int32_t slot = 0; slot < (int32_t)dc_plan_slots(plan); slot++)
    if (plan->triangle[slot] >= 0 && plan->op.batches[slot / plan->op.lanes].response)
      starter_of(e)->start_media(plan, &s->backend->state, slot);
  return dc_state_send(s, error);
}

// Uploads the state, and makes its vector tangentially continuous.
static bool lift(dc_engine *e, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  return dc_state_send(s, error) &&
         (!is_given(e, DC_VECTOR) ||
          (dc_sweep_once(s, DC_LIFT, error) && dc_sweep_once(s, DC_PROJECT, error)));
}

static bool start_plain(dc_engine *e, dc_error *error) {
  return dc_sweeper_renew(&e->sweeper, (dc_stepping){.dt = e->dt, .absorb = true}, error) &&
         sample(e, DC_SCALAR, error) && sample(e, DC_VECTOR, error) && lift(e, error);
}

// A levelled step must start from the vector less a twelfth of its second difference in time. With
// no scalar and no losses, one step changes the vector by half that difference. This also projects
// the data with the physical masses, where those of the layers would make an error of first order.
static bool prepare_vector(dc_engine *e, size_t count, void *start, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  dc_precision precision = s->hardware->precision;
  if (!dc_sweeper_renew(s, (dc_stepping){.dt = e->dt}, error) || !sample(e, DC_VECTOR, error) ||
      !lift(e, error) || !dc_state_receive(s, error))
    return false;
  const void *vector = s->backend->state.block[DC_VECTOR];
  memcpy(e->initial_vector, vector, count * precision);
  if (!dc_sweep_once(s, DC_DEPART, error) || !dc_sweep_once(s, DC_PROJECT, error) ||
      !dc_state_receive(s, error))
    return false;
  for (size_t k = 0; k < count; k++) {
    double given = dc_real_get(e->initial_vector, precision, k);
    dc_real_set(start, precision, k, given - (dc_real_get(vector, precision, k) - given) / 6);
  }
  return true;
}

// Uploads the state with this vector in it.
static bool send_vector(dc_engine *e, const void *vector, dc_error *error) {
  const dc_plan *plan = &e->sweeper.placement.plan;
  const dc_state *state = &e->sweeper.backend->state;
  memcpy(state->block[DC_VECTOR], vector, dc_plan_values(plan, DC_VECTOR) * plan->precision);
  for (int32_t slot = 0; starter_of(e)->start_pml && slot < (int32_t)dc_plan_slots(plan); slot++)
    if (plan->triangle[slot] >= 0 && plan->op.batches[slot / plan->op.lanes].zone == DC_ABSORBING)
      starter_of(e)->start_pml(plan, state, slot);
  return dc_state_send(&e->sweeper, error);
}

static bool start_levelled(dc_engine *e, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  size_t count = dc_plan_values(&s->placement.plan, DC_VECTOR);
  size_t swirl_count =
      e->problem->mesh.domain.axis.m ? dc_plan_values(&s->placement.plan, DC_SCALAR) : 0;
  char *start = calloc(count + swirl_count + 1, s->hardware->precision);
  e->initial_vector = calloc(count + 1, s->hardware->precision);
  bool ok = dc_team_agree(
      dc_team_of(e),
      (start && e->initial_vector) || dc_fail(error, "out of memory for the initial data"), error);
  ok = ok && start && prepare_vector(e, count, start, error);
  char *swirls = ok ? start + count * s->hardware->precision : NULL;
  if (ok && swirl_count)
    starter_of(e)->copy_swirls(&s->placement.plan, &s->backend->state, false, swirls);
  ok = ok && dc_sweeper_renew(s, (dc_stepping){.dt = e->dt, .absorb = true}, error) &&
       sample(e, DC_SCALAR, error);
  ok = ok && send_vector(e, e->initial_vector, error) && dc_read_taps(e, error);
  if (ok && dc_is_root(dc_team_of(e))) dc_sum_probes(&e->monitors, e->samples, e->monitors.initial);
  if (ok && swirl_count)
    starter_of(e)->copy_swirls(&s->placement.plan, &s->backend->state, true, swirls);
  ok = ok && send_vector(e, start, error);
  free(start);
  return ok;
}

bool dc_start(dc_engine *e, int64_t steps, dc_error *error) {
  if (!dc_team_agree(dc_team_of(e), dc_check_signals(&e->signals, steps, error), error))
    return false;
  if (!(e->levelled && is_given(e, DC_VECTOR) ? start_levelled : start_plain)(e, error) ||
      !start_responses(e, error))
    return false;
  if (!dc_reserve_steps(e, steps, error) || !dc_read_taps(e, error)) return false;
  if (dc_is_root(dc_team_of(e))) dc_monitors_add(&e->monitors, 0, 1, e->samples);
  if (dc_take_norm(e, error)) return true;
  return e->overflowed &&
         dc_refuse(error, "%s: initial: the data is too large for the precision: scale it down",
                   e->problem->source);
}
