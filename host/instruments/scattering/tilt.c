#include "tilt.h"

#include "analysis/rational.h"

#include <math.h>

enum { MOST_RUNS = 200, FIRST_ORDER = 2 };
static const int straight_on[2] = {0, 0};

static int frequency_count(const dc_tilted_runs *r) {
  return r->row.problem->band.count;
}

static double complex *values_of(const dc_tilted_runs *r, int run, int result) {
  return r->values + ((int64_t)run * r->width + result) * frequency_count(r);
}

// Which of a run's results an order's amplitude is.
static int result_of(const dc_tilted_runs *r, int order, int polarisation) {
  return FIRST_ORDER + order * dc_polarisation_count(r->row.problem) + polarisation;
}

static double complex square_of(const dc_tilted_runs *r, int side, const int order[2],
                                int excitation, int f) {
  return dc_square_across(&r->row, side, order, dc_tilted_number(&r->row, excitation), f);
}

static bool travels(const dc_tilted_runs *r, const dc_order *o, int excitation, int f) {
  return creal(square_of(r, o->transmitted, o->numbers, excitation, f)) > 0;
}

static void survey_order(dc_tilted_runs *r, dc_order order, dc_pool *pool) {
  int count = frequency_count(r);
  bool is_listed = false;
  for (int f = 0; f < count; f++) {
    double across = sqrt(cabs(square_of(r, order.transmitted, order.numbers, f, f)));
    r->least_across = fmin(r->least_across, DC_TILT_MARGIN * across);
    is_listed |= travels(r, &order, f, f);
  }
  if (is_listed) dc_add_order(r->row.problem, order.transmitted, order.numbers, pool, &r->found);
}

bool dc_open_tilted_runs(const dc_problem *problem, const dc_incidence *given, dc_pool *pool,
                         dc_tilted_runs *r, dc_error *error) {
  const double least_cosine = 0.04; // that the PML absorbs
  int count = problem->band.count;
  *r = (dc_tilted_runs){dc_row_of_objects(problem, given), .least_across = INFINITY,
                        .room = (int)fmin(count, MOST_RUNS)};
  r->orders = dc_possible_orders(&r->row);
  for (int side = 0; side < 2; side++) {
    r->found.spectra[side] = DC_NEW(pool, double, count);
    for (int k = 0; k < dc_order_count(r->orders); k++) {
      dc_order order = {.transmitted = side};
      dc_nth_order(r->orders, k, order.numbers);
      survey_order(r, order, pool);
    }
  }
  r->least_across =
      fmax(r->least_across,
           least_cosine * sqrt(creal(dc_square_across(&r->row, 0, straight_on, 0, count - 1))));
  r->width = result_of(r, r->found.order_count, 0);
  r->launched = DC_NEW(pool, int64_t, r->room);
  r->values = DC_NEW(pool, double complex, (int64_t)r->room * r->width * count);
  return dc_pool_ok(pool, error);
}

// The results have a branch point wherever an order grazes, so the same orders must travel.
bool dc_run_serves(const dc_tilted_runs *r, int excitation, int f) {
  if (dc_tilted_number(&r->row, excitation) == dc_tilted_number(&r->row, f)) return true;
  for (int side = 0; side < 2; side++)
    for (int k = 0, m[2]; k < dc_order_count(r->orders); k++) {
      dc_nth_order(r->orders, k, m);
      double complex own = square_of(r, side, m, excitation, f);
      if ((creal(own) > 0) != (creal(square_of(r, side, m, f, f)) > 0)) return false;
      if (sqrt(cabs(own)) < r->least_across) return false;
    }
  return true;
}

// An order that should travel and is missing is NaN: its side has no orders.
void dc_keep_tilted_run(dc_tilted_runs *r, int run, int excitation, const dc_scattered *found) {
  r->launched[run] = excitation;
  for (int k = 0; k < 2 * frequency_count(r); k++)
    values_of(r, run, k % 2)[k / 2] = found->spectra[k % 2][k / 2];
  for (int k = 0; k < r->found.order_count; k++) {
    const dc_order *wanted = &r->found.orders[k], *own = NULL;
    for (const dc_order *o = found->orders; o < found->orders + found->order_count; o++)
      if (o->transmitted == wanted->transmitted && o->numbers[0] == wanted->numbers[0] &&
          o->numbers[1] == wanted->numbers[1])
        own = o;
    for (int c = 0; c < dc_polarisation_count(r->row.problem); c++)
      for (int f = 0; f < frequency_count(r); f++)
        values_of(r, run, result_of(r, k, c))[f] =
            own                                 ? __builtin_complex(own->re[c][f], own->im[c][f])
            : travels(r, wanted, excitation, f) ? (double)NAN
                                                : 0;
  }
}

// The runs that serve one frequency, the nearest first.
typedef struct {
  int index, count;
  int runs[DC_MOST_NODES + 1];
  double offsets[DC_MOST_NODES + 1];
  double nearest; // of any run
} stencil;

static stencil stencil_for(const dc_tilted_runs *r, int f) {
  stencil s = {.index = f, .nearest = INFINITY};
  for (int run = 0; run < r->count; run++) {
    double offset = dc_tilted_number(&r->row, (int)r->launched[run]) - dc_tilted_number(&r->row, f);
    s.nearest = fmin(s.nearest, fabs(offset));
    if (s.count == DC_MOST_NODES && fabs(offset) >= fabs(s.offsets[s.count - 1])) continue;
    if (!dc_run_serves(r, (int)r->launched[run], f)) continue;
    int k = s.count;
    for (; k > 0 && fabs(s.offsets[k - 1]) > fabs(offset); k--) {
      s.offsets[k] = s.offsets[k - 1];
      s.runs[k] = s.runs[k - 1];
    }
    s.offsets[k] = offset;
    s.runs[k] = run;
    s.count += s.count < DC_MOST_NODES;
  }
  return s;
}

static dc_interpolated value_at(const dc_tilted_runs *r, const stencil *s, int result) {
  const double noise = 0.1; // of the accuracy
  double complex values[DC_MOST_NODES];
  for (int k = 0; k < s->count; k++)
    values[k] = values_of(r, s->runs[k], result)[s->index];
  if (s->count && (s->nearest == 0 || isnan(creal(values[0]))))
    return (dc_interpolated){values[0], 0};
  return dc_interpolate_rationally(s->count, s->offsets, values, noise * r->row.problem->accuracy);
}

// Gives the doubt. A share has twice the poles of an amplitude, so it is the orders' sum where that
// holds.
static double interpolate(dc_tilted_runs *r, const stencil *s) {
  int f = s->index;
  double doubt = 0, sums[2] = {0, 0};
  for (int k = 0; k < r->found.order_count; k++) {
    dc_order *o = &r->found.orders[k];
    for (int c = 0; c < dc_polarisation_count(r->row.problem); c++) {
      dc_interpolated wave = value_at(r, s, result_of(r, k, c));
      dc_set_amplitude(o, c, f, wave.value);
      doubt = fmax(doubt, wave.doubt);
    }
    sums[o->transmitted] += o->share[f];
  }
  for (int side = 0; side < 2; side++) {
    dc_interpolated share = value_at(r, s, side);
    bool is_sum = sums[side] > 0 && cimag(square_of(r, side, straight_on, f, f)) == 0;
    r->found.spectra[side][f] = is_sum ? sums[side] : creal(share.value);
    if (!is_sum) doubt = fmax(doubt, share.doubt);
  }
  return doubt;
}

static void drop_missing_orders(dc_tilted_runs *r) {
  int kept = 0;
  for (int k = 0; k < r->found.order_count; k++) {
    bool is_missing = false;
    for (int f = 0; f < frequency_count(r); f++)
      is_missing |= isnan(r->found.orders[k].share[f]);
    if (!is_missing) r->found.orders[kept++] = r->found.orders[k];
  }
  r->found.order_count = kept;
}

// Among the frequencies in doubt, the one that is farthest from all runs is the next.
int dc_next_tilted_run(dc_tilted_runs *r, const char *place, const dc_log *log) {
  const double allowed = 0.25 * r->row.problem->accuracy;
  int next = -1;
  double farthest = 0, worst = 0;
  for (int f = 0; f < frequency_count(r); f++) {
    stencil s = stencil_for(r, f);
    double doubt = interpolate(r, &s);
    worst = fmax(worst, doubt);
    if (doubt <= allowed || s.nearest <= farthest) continue;
    farthest = s.nearest;
    next = f;
  }
  if (next >= 0 && r->count < r->room) {
    dc_notice(log, "run %d for the fixed angle, at the frequency %.6g", r->count + 1,
              r->row.problem->band.ascending[next]);
    return next;
  }
  if (next >= 0)
    dc_warn(log,
            "%s: after %d runs, the results at this angle may still be off by %.2g: split the band "
            "between runs",
            place, r->count, fmin(worst, 1));
  drop_missing_orders(r);
  return -1;
}
