// β and dβ/dω at the ends of an interval give a cubic. If that predicts a solution in the middle
// well enough, the cubics of the two halves serve for the rest. Otherwise each half is halved.
#include "dispersion.h"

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
// error that is seen here. The line through the polarisations is 4 times better.
static bool is_predicted(const tracer *t, knot low, knot middle, knot high) {
  double accuracy = t->section->enclosure->accuracy, h = high.modes->omega - low.modes->omega;
  if (4 * (middle.index - low.index) < high.index - low.index ||
      4 * (high.index - middle.index) < high.index - low.index)
    return false;
  for (int k = 0; k < t->tables->count; k++) {
    const dc_guided_mode *m = &middle.modes->modes[k];
    if (exists(m) != exists(&low.modes->modes[k]) || exists(m) != exists(&high.modes->modes[k]))
      return false;
    if (!exists(m)) continue;
    dc_guided_mode guess = interpolate(low, high, k, middle.modes->omega);
    dc_complex miss = guess.beta - m->beta;
    double noise = DC_LEAST_LOSS * cabs(m->beta);
    if (2 * cabs(miss) / h + cabs(guess.slope - m->slope) / 4 > accuracy * cabs(m->slope) ||
        fabs(cimag(miss)) > fmax(noise, 2 * accuracy * fabs(cimag(m->beta))) ||
        fabs(guess.te_fraction - m->te_fraction) > fmax(accuracy, 1e-4))
      return false;
  }
  return true;
}

static bool pass(tracer *t, int count) {
  t->done += count;
  return dc_go_on(t->request->progress, t->done, t->request->frequency_count, "frequencies",
                  t->error);
}

static bool take(tracer *t, knot at) {
  for (int k = 0; k < t->tables->count; k++)
    record(t, k, at.index, &at.modes->modes[k]);
  return pass(t, 1);
}

static bool fill_by_cubics(tracer *t, knot low, knot high) {
  for (int index = low.index + 1; index < high.index; index++)
    for (int k = 0; k < t->tables->count; k++) {
      dc_guided_mode m = interpolate(low, high, k, omega_at(t, index));
      record(t, k, index, &m);
    }
  return pass(t, high.index - low.index - 1);
}

static bool fill(tracer *t, knot low, knot high);

static bool fill_halves(tracer *t, knot low, knot middle, knot high) {
  if (low.index < middle.index && middle.index < high.index && is_predicted(t, low, middle, high))
    return fill_by_cubics(t, low, middle) && fill_by_cubics(t, middle, high);
  return fill(t, low, middle) && fill(t, middle, high);
}

// Modes are followed away from the centre.
static bool fill(tracer *t, knot low, knot high) {
  if (high.index - low.index < 2) return true;
  int index = (low.index + high.index) / 2;
  dc_guided_modes modes = {.omega = omega_at(t, index)};
  knot middle = {index, &modes}, nearer = index < t->request->centre ? high : low;
  bool ok = dc_follow_guided(t->section, nearer.modes, &modes, t->error) && take(t, middle) &&
            fill_halves(t, low, middle, high);
  dc_pool_free(&modes.pool);
  return ok;
}

bool dc_trace_dispersion(dc_guide_section *section, const dc_waveguide_request *request,
                         const dc_guided_modes *known[3], dc_waveguide_modes *tables,
                         dc_error *error) {
  tracer t = {section, request, tables, 0, error};
  const knot knots[3] = {
      {0, known[0]}, {request->centre, known[1]}, {request->frequency_count - 1, known[2]}};
  for (int k = 0; k < 3; k++)
    if ((k == 1 || knots[k].index != request->centre) && !take(&t, knots[k])) return false;
  return fill_halves(&t, knots[0], knots[1], knots[2]);
}
