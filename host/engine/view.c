#include "view.h"

#include <string.h>

enum { POINTS = 5 }; // in time, for the polynomial through them

dc_view dc_present(dc_engine *e) {
  return (dc_view){.sweeper = &e->sweeper,
                   .time = (double)e->step * e->dt,
                   .whole = e->problem->mirrors.place ? e->problem : NULL};
}

bool dc_take_energy(dc_engine *e, dc_energy *energy, dc_error *error) {
  dc_view view = dc_present(e);
  view.whole = NULL;
  if (!e->part.discretisation->fields.energy(&e->part, &view, energy, error)) return false;
  int fold = dc_fold_of(&e->problem->mirrors);
  *energy = (dc_energy){fold * energy->total, fold * energy->scalar, fold * energy->rate};
  return true;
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

// The threads deal out the state in pieces of so many numbers.
enum { PIECE = 1 << 14 };

static size_t piece_length(size_t first, size_t count) {
  return count - first < PIECE ? count - first : PIECE;
}

DC_INLINE void add_piece(dc_precision precision, void *sums, double weight, const void *values,
                         size_t first, size_t end) {
#pragma omp simd
  for (size_t m = first; m < end; m++)
    dc_real_set(sums, precision, m,
                dc_real_get(sums, precision, m) + weight * dc_real_get(values, precision, m));
}

// With `anew`, the sums start from zero.
static void add_multiple(const dc_sweeper *s, int field, void *sums, bool anew, double weight) {
  const dc_plan *plan = &s->placement.plan;
  const void *values = s->backend->state.block[field];
  size_t count = dc_plan_values(plan, field), size = plan->precision;
#pragma omp parallel for num_threads(s->hardware->threads)
  for (size_t first = 0; first < count; first += PIECE) {
    size_t length = piece_length(first, count);
    if (anew) memset((char *)sums + first * size, 0, length * size);
    if (size == DC_DOUBLE)
      add_piece(DC_DOUBLE, sums, weight, values, first, first + length);
    else
      add_piece(DC_SINGLE, sums, weight, values, first, first + length);
  }
}

static void copy_state(const dc_sweeper *s, const dc_state *to, const dc_state *from) {
  const dc_plan *plan = &s->placement.plan;
  for (int block = 0; block < DC_BLOCKS; block++) {
    size_t count = dc_plan_values(plan, block), size = plan->precision;
#pragma omp parallel for num_threads(s->hardware->threads) if (count > PIECE)
    for (size_t first = 0; first < count; first += PIECE)
      memcpy((char *)to->block[block] + first * size, (char *)from->block[block] + first * size,
             piece_length(first, count) * size);
  }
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
  const dc_look_ahead *offer = s->hardware->team->module ? NULL : s->backend->type->look_ahead;
  bool fits = false;
  if (offer && !offer->begin(s->backend, &fits, error)) return false;
  if (fits) {
    l->device = s->backend;
    return true;
  }
  if (!dc_state_receive(s, error) || !make_room(l->view, &l->view->kept, error)) return false;
  copy_state(s, &l->view->kept, &s->backend->state);
  return true;
}

static bool add_point(const look *l, int k, double fraction, dc_error *error) {
  dc_sweeper *s = l->view->sweeper;
  double weights[2];
  weights_of(k, fraction, weights);
  if (l->device) return l->device->type->look_ahead->add(l->device, weights, error);
  if (!dc_state_receive(s, error)) return false;
  for (int field = 0; field < 2; field++)
    if (k == 0 || weights[field] != 0)
      add_multiple(s, field, l->view->own.block[field], k == 0, weights[field]);
  return true;
}

static bool end_look(const look *l, dc_error *error) {
  dc_sweeper *s = l->view->sweeper;
  if (l->device) return l->device->type->look_ahead->end(l->device, &l->view->own, error);
  copy_state(s, &s->backend->state, &l->view->kept);
  return dc_state_send(s, error);
}

// Beyond the run's end a signal need not be finite; its last load then stays.
static bool take_stages(dc_engine *e, unsigned stages, int64_t step, dc_error *error) {
  dc_error ignored;
  double end = e->problem->time.end;
  while (!dc_signal_loads(&e->signals, step, 1, e->loads, end > 0 ? &ignored : error))
    if (end == 0 || step-- == 0) return false;
  const double *loads = e->signals.wiring->signal_count ? e->loads : NULL;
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
  view->whole = dc_present(e).whole;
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
  copy_state(s, &view->room, scalar ? &view->own : &s->backend->state);
  view->own = view->room;
  return true;
}

void dc_view_close(dc_view *view) {
  dc_pool_free(&view->pool);
}
