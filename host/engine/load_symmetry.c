// A source and its image have different signals, which must add up alike. So each signal is reduced
// to one number that is linear in it, and the loads are weighed with those.
#include "load_symmetry.h"

#include "plan/images.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int dc_fold_coupling(const dc_problem *problem, dc_unknown u, dc_coupling c,
                     dc_folded_coupling folded[2]) {
  const dc_mirror_methods *methods = problem->discretisation->mirrors;
  const dc_mirrors *m = &problem->mirrors;
  int parts = problem->parts, image = c.triangle / parts % dc_image_count(m);
  int32_t first = m->walls[2] ? methods->first_above(problem, u.field) : 0;
  u.position = c.position;
  if (u.position < first) image |= dc_mirror_bit(m, 2);
  for (int axis = 0; axis < 3; axis++)
    if (image & dc_mirror_bit(m, axis)) c.weight *= methods->reflect(problem, axis, &u);
  c.triangle = c.triangle / parts / dc_image_count(m) * parts + c.triangle % parts;
  c.position = u.position - first;
  folded[0] = (dc_folded_coupling){c, image};
  if (!m->walls[2] || !u.is_load) return 1;
  c.weight *= methods->reflect(problem, 2, &u);
  folded[1] = (dc_folded_coupling){c, image | dc_mirror_bit(m, 2)};
  return u.position - first == c.position ? 2 : 1;
}

// The times lie 1% apart, over six decades, so that they meet a pulse wherever it is.
static double number_of_signal(const dc_problem *problem, const dc_formula *signal) {
  enum { TIMES = 1400, PERIODS = 10000 };
  double lowest = problem->demands.lowest > 0 ? problem->demands.lowest : 1,
         t = problem->time.end > 0 ? problem->time.end : PERIODS / lowest, sum = 0, value;
  dc_evaluator evaluator;
  dc_evaluator_open(&evaluator, signal);
  for (int k = 0; k < TIMES; k++, t *= 0.99)
    if (dc_evaluate(&evaluator, 0, 0, t, &value, &(dc_error){0})) sum += sin((double)k * k) * value;
  dc_evaluator_close(&evaluator);
  return sum;
}

static void number_signals(const dc_problem *problem, const dc_wiring *wiring, double *numbers) {
  const dc_source *sources = problem->experiment.sources;
  int count = problem->experiment.source_count;
  double longest = problem->band.place ? 1 / problem->band.high : 0, undelayed = 0;
  for (int k = 0; k < wiring->signal_count; k++)
    longest =
        fmax(longest, fabs(k < count ? sources[k].delay : wiring->waveforms[k - count].delay));
  if (longest == 0) longest = 1;
  for (int k = 0; k < count; k++) {
    if (k == 0 || strcmp(sources[k].signal.text, sources[k - 1].signal.text) != 0)
      undelayed = number_of_signal(problem, &sources[k].signal);
    numbers[k] = undelayed * (2 + sources[k].delay / longest);
  }
  for (int k = count; k < wiring->signal_count; k++) {
    const dc_waveform *w = &wiring->waveforms[k - count];
    numbers[k] = w->integral_of >= 0
                     ? numbers[w->integral_of] * longest
                     : (2 + w->delay / longest) / (1 + w->order + 0.4 * w->quadrature);
  }
}

typedef dc_folded_coupling term;

static int by_unknown(const void *a, const void *b) {
  const dc_coupling *p = &((const term *)a)->in_part, *q = &((const term *)b)->in_part;
  return p->triangle != q->triangle ? p->triangle - q->triangle : p->position - q->position;
}

// Sums of squares over the unknowns, for one mirror.
typedef struct {
  double mismatch, match; // of the loads less their image, and plus it
  double worst;
  dc_coupling where;
} balance;

static void weigh_terms(const dc_problem *problem, const double *numbers, const term *terms,
                        int64_t count, int axis, balance *b) {
  int bit = dc_mirror_bit(&problem->mirrors, axis);
  for (const term *first = terms, *end = terms; first < terms + count; first = end) {
    double sums[DC_MOST_IMAGES] = {0}, mismatch = 0;
    for (; end < terms + count && by_unknown(first, end) == 0; end++)
      sums[end->image] += end->in_part.weight * numbers[end->in_part.channel];
    for (int image = 0; image < dc_fold_of(&problem->mirrors); image++) {
      mismatch += pow(sums[image] - sums[image ^ bit], 2);
      b->match += pow(sums[image] + sums[image ^ bit], 2);
    }
    b->mismatch += mismatch;
    if (mismatch <= b->worst) continue;
    b->worst = mismatch;
    b->where = first->in_part;
  }
}

// A port's line is lengthened along the edges that it finds, which need not be each other's images.
static bool judge(const dc_problem *problem, const dc_wiring *wiring, int axis, balance b,
                  dc_error *error) {
  const dc_experiment *x = &problem->experiment;
  const dc_mirrors *m = &problem->mirrors;
  double allowed = x->excitation_count ? pow(fmin(0.1, 10 * x->choices.tolerance), 2) : 1e-12;
  if (b.mismatch <= allowed * b.match) return true;
  const char *const *walls = problem->physics->boundaries;
  bool pinned = m->walls[axis] == DC_PINNED_WALL;
  char what[256] = "the launched wave";
  for (int k = 0; k < x->excitation_count; k++)
    if (x->excitations[k] == wiring->excitation)
      snprintf(what, sizeof what, "the wave into '%.100s'", x->excitation_names[k]);
  if (b.where.channel < x->source_count)
    snprintf(what, sizeof what, "the source at %.200s", x->sources[b.where.channel].group.place);
  if (b.match <= allowed * b.mismatch)
    return dc_refuse(error,
                     "%s: %s has the other sign in the mirror at %c = %.6g than a '%s' wall gives "
                     "it: write '%c: %s', or remove the mirror",
                     m->place, what, dc_axis_name(axis), m->at[axis], walls[pinned],
                     dc_axis_name(axis), walls[!pinned]);
  dc_frame f = dc_cell_frame(&problem->part.domain, b.where.triangle / problem->parts * 3, 1, 1);
  char fault[300];
  snprintf(fault, sizeof fault, "%s differs from its image, most", what);
  return dc_refuse_asymmetry(m, axis, f.x, fault, error);
}

// The loads of the two fields have different units, so each is judged by itself.
static bool check_field(const dc_problem *problem, const dc_wiring *wiring, dc_field field,
                        const double *numbers, dc_pool *pool, dc_error *error) {
  const dc_couplings *loads = &wiring->loads[field];
  term *terms = DC_NEW(pool, term, 2 * loads->count);
  int64_t count = 0;
  if (!dc_pool_ok(pool, error)) return false;
  for (int64_t k = 0; k < loads->count; k++)
    count +=
        dc_fold_coupling(problem, (dc_unknown){field, true, 0}, loads->items[k], terms + count);
  qsort(terms, (size_t)count, sizeof *terms, by_unknown);
  for (int axis = 0; axis < 3; axis++) {
    balance b = {0};
    if (problem->mirrors.walls[axis]) weigh_terms(problem, numbers, terms, count, axis, &b);
    if (!judge(problem, wiring, axis, b, error)) return false;
  }
  return true;
}

bool dc_check_load_symmetry(const dc_problem *problem, const dc_wiring *wiring, dc_error *error) {
  dc_pool pool = {0};
  double *numbers = DC_NEW(&pool, double, wiring->signal_count);
  bool ok = dc_pool_ok(&pool, error);
  if (ok) number_signals(problem, wiring, numbers);
  for (dc_field field = DC_SCALAR; ok && field <= DC_VECTOR; field++)
    ok = check_field(problem, wiring, field, numbers, &pool, error);
  dc_pool_free(&pool);
  return ok;
}
