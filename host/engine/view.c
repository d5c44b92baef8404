#include "view.h"

#include <string.h>

enum { POINTS = 5 }; // in time, for the polynomial through them

dc_view dc_present(dc_engine *e) {
  return (dc_view){.sweeper = &e->sweeper, .time = (double)e->step * e->dt};
}

// By dc_field: the value at x of the Lagrange polynomial of point k, and that plus a twelfth of its
// second derivative.
static void weights_of(int k, double x, double weights[2]) {
  double value = 1, slope = 0, bend = 0;
  for (int m = 0; m < POINTS; m++) {
    if (m == k) continue;
    bend = (bend * (x - m) + 2 * slope) / (k - m);
    slope = (slope * (x - m) + value) / (k - m);
    value = value * (x - m) / (k - m);
  }
  weights[DC_SCALAR] = value;
  weights[DC_VECTOR] = value + bend / 12;
}

static void add_point(const dc_sweeper *s, int k, double fraction, const dc_state *sums) {
  const dc_plan *plan = &s->placement.plan;
  double weights[2];
  weights_of(k, fraction, weights);
  for (int field = 0; field < 2; field++) {
    size_t count = weights[field] == 0 ? 0 : dc_plan_values(plan, field);
#pragma omp parallel for num_threads(s->hardware->threads)
    for (size_t m = 0; m < count; m++)
      dc_real_set(sums->block[field], plan->precision, m,
                  dc_real_get(sums->block[field], plan->precision, m) +
                      weights[field] *
                          dc_real_get(s->backend->state.block[field], plan->precision, m));
  }
}

static void copy_state(const dc_plan *plan, const dc_state *to, const dc_state *from) {
  for (int block = 0; block < DC_BLOCKS; block++)
    memcpy(to->block[block], from->block[block], dc_plan_values(plan, block) * plan->precision);
}

// Beyond the run's end a signal need not be finite; its last load then stays.
static bool take_stages(dc_engine *e, unsigned stages, int64_t step, dc_error *error) {
  dc_error ignored;
  double end = e->problem->c->time.end;
  while (!dc_signal_loads(&e->signals, step, 1, e->loads, end > 0 ? &ignored : error))
    if (end == 0 || step-- == 0) return false;
  const double *loads = e->signals.instruments->signal_count ? e->loads : NULL;
  return dc_sweeper_run(&e->sweeper, (dc_sweeps){stages, 1, loads, NULL}, error);
}

static bool look_ahead(dc_engine *e, double fraction, dc_view *view, dc_error *error) {
  dc_sweeper *s = &e->sweeper;
  const dc_plan *plan = &s->placement.plan;
  dc_pool pool = {0};
  dc_state kept;
  for (int block = 0; block < DC_BLOCKS; block++) {
    kept.block[block] = dc_pool_alloc(&pool, dc_plan_values(plan, block), plan->precision);
    view->own.block[block] =
        dc_pool_alloc(&view->pool, dc_plan_values(plan, block), plan->precision);
  }
  bool ok = dc_team_agree(dc_team_of(e), dc_pool_ok(&pool, error) && dc_pool_ok(&view->pool, error),
                          error);
  if (ok) {
    copy_state(plan, &kept, &s->backend->state);
    add_point(s, 0, fraction, &view->own);
    for (int k = 1; ok && k < POINTS; k++) {
      ok = take_stages(e, DC_DEPART, e->step + k - 1, error) &&
           take_stages(e, DC_PROJECT | DC_CLOSE, e->step + k, error) && dc_state_receive(s, error);
      if (ok) add_point(s, k, fraction, &view->own);
    }
    copy_state(plan, &s->backend->state, &kept);
    ok = ok && dc_state_send(s, error);
    e->broken = !ok;
  }
  dc_pool_free(&pool);
  return ok;
}

bool dc_view_open(dc_engine *e, double fraction, bool vector, dc_view *view, dc_error *error) {
  *view = dc_present(e);
  view->time += fraction * e->dt;
  if (!e->levelled || (fraction == 0 && !vector)) return true;
  if (!dc_state_receive(&e->sweeper, error)) return false;
  if (fraction > 0 || e->step > 0) return look_ahead(e, fraction, view, error);
  view->own = e->sweeper.backend->state;
  if (e->initial_vector) view->own.block[DC_VECTOR] = e->initial_vector;
  return true;
}

void dc_view_close(dc_view *view) {
  dc_pool_free(&view->pool);
}
