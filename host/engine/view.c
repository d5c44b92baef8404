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

// One loop for each precision, so that the compiler makes vector code of it.
#define ADD_MULTIPLE(real)                                                                         \
  do {                                                                                             \
    const real *from = values;                                                                     \
    __typeof__(real) *to = sums;                                                                   \
    _Pragma("omp parallel for simd num_threads(s->hardware->threads)") for (size_t m = 0;          \
                                                                            m < count; m++)        \
        to[m] = (real)((double)to[m] + weight * (double)from[m]);                                  \
  } while (0)

static void add_multiple(const dc_sweeper *s, void *sums, double weight, const void *values,
                         size_t count) {
  if (s->placement.plan.precision == DC_DOUBLE)
    ADD_MULTIPLE(double);
  else
    ADD_MULTIPLE(float);
}

static void copy_state(const dc_plan *plan, const dc_state *to, const dc_state *from) {
  for (int block = 0; block < DC_BLOCKS; block++)
    memcpy(to->block[block], from->block[block], dc_plan_values(plan, block) * plan->precision);
}

static bool make_room(dc_view *view, dc_state *state, dc_error *error) {
  const dc_plan *plan = &view->sweeper->placement.plan;
  for (int block = 0; block < DC_BLOCKS; block++)
    if (!state->block[block])
      state->block[block] =
          dc_pool_alloc(&view->pool, dc_plan_values(plan, block), plan->precision);
  return dc_team_agree(view->sweeper->hardware->team, dc_pool_ok(&view->pool, error), error);
}

// A look ahead keeps the state, sums the fields of the next steps, and goes back. A device does all
// that in its own memory if it has room, and otherwise the host does.
typedef struct {
  dc_view *view;
  dc_backend *device; // null on the host
} look;

static bool begin_look(look *l, dc_error *error) {
  dc_sweeper *s = l->view->sweeper;
  const dc_plan *plan = &s->placement.plan;
  const dc_look_ahead *offer = s->hardware->team->module ? NULL : s->backend->type->look_ahead;
  bool fits = false;
  if (offer && !offer->begin(s->backend, &fits, error)) return false;
  if (fits) {
    l->device = s->backend;
    return true;
  }
  if (!dc_state_receive(s, error) || !make_room(l->view, &l->view->kept, error)) return false;
  copy_state(plan, &l->view->kept, &s->backend->state);
  for (int field = 0; field < 2; field++)
    memset(l->view->own.block[field], 0, dc_plan_values(plan, field) * plan->precision);
  return true;
}

static bool add_point(const look *l, int k, double fraction, dc_error *error) {
  dc_sweeper *s = l->view->sweeper;
  double weights[2];
  weights_of(k, fraction, weights);
  if (l->device) return l->device->type->look_ahead->add(l->device, weights, error);
  if (!dc_state_receive(s, error)) return false;
  for (int field = 0; field < 2; field++)
    if (weights[field] != 0)
      add_multiple(s, l->view->own.block[field], weights[field], s->backend->state.block[field],
                   dc_plan_values(&s->placement.plan, field));
  return true;
}

static bool end_look(const look *l, dc_error *error) {
  dc_sweeper *s = l->view->sweeper;
  if (l->device) return l->device->type->look_ahead->end(l->device, &l->view->own, error);
  copy_state(&s->placement.plan, &s->backend->state, &l->view->kept);
  return dc_state_send(s, error);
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

static bool step_ahead(dc_engine *e, const look *l, double fraction, dc_error *error) {
  if (!add_point(l, 0, fraction, error)) return false;
  for (int k = 1; k < POINTS; k++) {
    if (!take_stages(e, DC_DEPART, e->step + k - 1, error)) return false;
    if (!take_stages(e, DC_PROJECT | DC_CLOSE, e->step + k, error)) return false;
    if (!add_point(l, k, fraction, error)) return false;
  }
  return end_look(l, error);
}

static bool look_ahead(dc_engine *e, double fraction, dc_view *view, dc_error *error) {
  if (!make_room(view, &view->room, error)) return false;
  view->own = view->room;
  look l = {view, NULL};
  if (!begin_look(&l, error)) return false;
  e->broken = !step_ahead(e, &l, fraction, error);
  return !e->broken;
}

bool dc_view_renew(dc_engine *e, double fraction, bool vector, dc_view *view, dc_error *error) {
  view->sweeper = &e->sweeper;
  view->time = dc_present(e).time + fraction * e->dt;
  view->own = (dc_state){0};
  if (!e->levelled || (fraction == 0 && !vector)) return true;
  if (fraction > 0 || e->step > 0) return look_ahead(e, fraction, view, error);
  if (!dc_state_receive(&e->sweeper, error)) return false;
  view->own = e->sweeper.backend->state;
  if (e->initial_vector) view->own.block[DC_VECTOR] = e->initial_vector;
  return true;
}

bool dc_view_open(dc_engine *e, double fraction, bool vector, dc_view *view, dc_error *error) {
  *view = (dc_view){0};
  return dc_view_renew(e, fraction, vector, view, error);
}

bool dc_view_detach(dc_view *view, dc_error *error) {
  dc_sweeper *s = view->sweeper;
  const void *scalar = view->own.block[DC_SCALAR];
  if (scalar && scalar == view->room.block[DC_SCALAR]) return true;
  if (!dc_state_receive(s, error) || !make_room(view, &view->room, error)) return false;
  copy_state(&s->placement.plan, &view->room, scalar ? &view->own : &s->backend->state);
  view->own = view->room;
  return true;
}

void dc_view_close(dc_view *view) {
  dc_pool_free(&view->pool);
}
