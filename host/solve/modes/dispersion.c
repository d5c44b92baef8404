// β and dβ/dω at the ends of an interval give a cubic. If that predicts a solution in the middle
// well enough, the cubics of the two halves serve for the rest. Otherwise each half is halved.
// Gradients need the fields, and so a solution at each frequency.
#include "dispersion.h"

#include "slopes.h"

typedef struct {
  dc_guide_section *section;
  const dc_waveguide_request *request;
  dc_waveguide_modes *tables;
  int done;
  dc_error *error;
} tracer;

typedef struct {
  int index;
  const dc_guided_modes *modes;
} knot;

double dc_greatest_tail(const dc_guided_mode *m) {
  return fmax(fmax(m->tails[0], m->tails[1]), fmax(m->tails[2], m->tails[3]));
}

static bool exists(const dc_guided_mode *m) {
  return m->fields && dc_greatest_tail(m) < DC_BOX_MODE_TAIL;
}

static double omega_at(const tracer *t, int index) {
  return 2 * M_PI * t->request->frequencies[index];
}

static void record(tracer *t, int mode, int index, const dc_guided_mode *m) {
  int entry = mode * t->request->frequency_count + index;
  dc_complex n = m->beta / omega_at(t, index);
  bool there = exists(m), lossy = cimag(n) > DC_LEAST_LOSS * creal(n) || creal(m->slope) < 0;
  t->tables->index[entry] = there ? creal(n) : (double)NAN;
  t->tables->extinction[entry] = !there ? (double)NAN : lossy ? cimag(n) : 0;
  t->tables->group_index[entry] = there ? creal(m->slope) : (double)NAN;
  t->tables->te_fraction[entry] = there ? m->te_fraction : (double)NAN;
}

static dc_guided_mode interpolate(knot low, knot high, int mode, double omega) {
  const dc_guided_mode *a = &low.modes->modes[mode], *b = &high.modes->modes[mode];
  double h = high.modes->omega - low.modes->omega, x = h > 0 ? (omega - low.modes->omega) / h : 0;
  dc_complex secant = h > 0 ? (b->beta - a->beta) / h : a->slope,
             second = 3 * secant - 2 * a->slope - b->slope,
             third = a->slope + b->slope - 2 * secant;
  dc_guided_mode m = *a;
  m.beta = a->beta + h * x * (a->slope + x * (second + x * third));
  m.slope = a->slope + x * (2 * second + 3 * x * third);
  m.te_fraction = a->te_fraction + x * (b->te_fraction - a->te_fraction);
  return m;
}

// In each half, the cubic's error is 16 times smaller, and that of its slope is 0.4 / h times the
// error that is seen here. The polarisation gets a parabola, whose error is about the square of a
// line's.
static bool is_predicted(const tracer *t, const knot knots[3], int mode) {
  const dc_guided_mode *m = &knots[1].modes->modes[mode];
  int existing = 0, width = knots[2].index - knots[0].index;
  for (int k = 0; k < 3; k++)
    existing += exists(&knots[k].modes->modes[mode]);
  if (existing < 3 || t->section->enclosure->changes) return existing == 0;
  double accuracy = t->section->enclosure->accuracy,
         h = knots[2].modes->omega - knots[0].modes->omega,
         middle = (knots[1].modes->omega - knots[0].modes->omega) / h;
  if (width < 2 || !(middle > 0.25 && middle < 0.75)) return false;
  dc_guided_mode guess = interpolate(knots[0], knots[2], mode, knots[1].modes->omega);
  dc_complex miss = guess.beta - m->beta;
  return 2 * cabs(miss) / h + cabs(guess.slope - m->slope) / 4 <= accuracy * cabs(m->slope) &&
         fabs(cimag(miss)) <=
             fmax(DC_LEAST_LOSS * cabs(m->beta), 2 * accuracy * fabs(cimag(m->beta))) &&
         fabs(guess.te_fraction - m->te_fraction) <= sqrt(accuracy) / 10;
}

static void fill_by_cubics(tracer *t, const knot knots[3], int mode) {
  for (int index = knots[0].index + 1; index < knots[2].index; index++) {
    int half = index > knots[1].index;
    double omega = omega_at(t, index);
    dc_guided_mode m = interpolate(knots[half], knots[half + 1], mode, omega);
    m.te_fraction = 0;
    for (int k = 0; k < 3; k++) {
      double a = knots[(k + 1) % 3].modes->omega, b = knots[(k + 2) % 3].modes->omega,
             own = knots[k].modes->omega;
      m.te_fraction += knots[k].modes->modes[mode].te_fraction * (omega - a) * (omega - b) /
                       ((own - a) * (own - b));
    }
    record(t, mode, index, &m);
  }
}

static bool pass(tracer *t, int count) {
  t->done += count;
  return count <= 0 || dc_go_on(t->request->progress, t->done, t->request->frequency_count,
                                "frequencies", t->error);
}

// With the mode's norm, dβ is xᵀ dD x.
static bool differentiate(tracer *t, int mode, int index, const dc_guided_mode *m) {
  const dc_changes *changes = t->section->enclosure->changes;
  if (!changes || !exists(m)) return true;
  double omega = omega_at(t, index);
  dc_pool pool = {0};
  dc_complex *slopes = DC_NEW(&pool, dc_complex, changes->nudges->count);
  bool ok =
      dc_pool_ok(&pool, t->error) &&
      dc_overlap_changes(&t->section->form, changes, DC_PLAIN,
                         (dc_mode_pair){omega * omega, m->fields, m->fields}, slopes, t->error);
  for (int64_t k = 0; ok && k < changes->nudges->count; k++)
    t->tables->slopes[(k * t->tables->count + mode) * t->request->frequency_count + index] =
        creal(slopes[k]) / omega;
  dc_pool_free(&pool);
  return ok;
}

static bool take(tracer *t, knot at, const bool *open) {
  for (int k = 0; k < t->tables->count; k++) {
    if (open && !open[k]) continue;
    record(t, k, at.index, &at.modes->modes[k]);
    if (!differentiate(t, k, at.index, &at.modes->modes[k])) return false;
  }
  return pass(t, 1);
}

static bool fill_halves(tracer *t, const knot knots[3], const bool *open);

// Solves in the middle for the modes that are `open`, which it follows away from the centre. A mode
// that is not listed is followed with the last one, since the two tie.
static bool fill(tracer *t, knot low, knot high, const bool *open) {
  if (high.index - low.index < 2) return true;
  int index = (low.index + high.index) / 2;
  dc_guided_modes modes = {.omega = omega_at(t, index)};
  const dc_guided_modes *nearer = index < t->request->centre ? high.modes : low.modes;
  dc_guided_modes known = {.omega = nearer->omega,
                           .count = nearer->count,
                           .modes = DC_NEW(&modes.pool, dc_guided_mode, nearer->count)};
  for (int k = 0; known.modes && k < known.count; k++)
    if (open[k < t->tables->count ? k : t->tables->count - 1]) known.modes[k] = nearer->modes[k];
  const knot knots[3] = {low, {index, &modes}, high};
  bool ok =
      dc_pool_ok(&modes.pool, t->error) && dc_follow_guided(t->section, &known, &modes, t->error);
  ok = ok && take(t, knots[1], open) && fill_halves(t, knots, open);
  dc_pool_free(&modes.pool);
  return ok;
}

// Null stands for all modes.
static bool fill_halves(tracer *t, const knot knots[3], const bool *open) {
  dc_pool pool = {0};
  bool *still = DC_NEW(&pool, bool, t->tables->count), any = false;
  if (!dc_pool_ok(&pool, t->error)) return false;
  for (int k = 0; k < t->tables->count; k++) {
    if (open && !open[k]) continue;
    any |= still[k] = !is_predicted(t, knots, k);
    if (!still[k]) fill_by_cubics(t, knots, k);
  }
  bool ok = true;
  for (int k = 0; ok && k < 2; k++)
    ok = any ? fill(t, knots[k], knots[k + 1], still)
             : pass(t, knots[k + 1].index - knots[k].index - 1);
  dc_pool_free(&pool);
  return ok;
}

bool dc_trace_dispersion(dc_guide_section *section, const dc_waveguide_request *request,
                         const dc_guided_modes *known[3], dc_waveguide_modes *tables,
                         dc_error *error) {
  tracer t = {section, request, tables, 0, error};
  const knot knots[3] = {
      {0, known[0]}, {request->centre, known[1]}, {request->frequency_count - 1, known[2]}};
  for (int k = 0; k < 3; k++)
    if ((k == 1 || knots[k].index != request->centre) && !take(&t, knots[k], NULL)) return false;
  return fill_halves(&t, knots, NULL);
}
