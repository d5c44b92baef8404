#include "layered_wave.h"

#include "discrete/plane/known_wave.h"
#include "flat_wave.h"

#include <math.h>

const dc_outlook *dc_entry_of(const dc_plane_wave *wave) {
  const dc_background *g = &wave->background;
  for (const dc_outlook *o = g->outlooks; o < g->outlooks + g->count; o++)
    if (o->sign * wave->given->direction[g->axis] < 0) return o;
  return g->is_uniform ? g->outlooks : NULL;
}

typedef struct {
  const dc_plane_wave *wave;
  dc_stratum_wave *room;
} incidence;

static void sample(const void *context, const dc_contour *contour, double frequency,
                   dc_wave_value *values) {
  const incidence *x = context;
  const dc_background *g = &x->wave->background;
  const dc_outlook *o = dc_entry_of(x->wave);
  int axis = g->axis;
  dc_flat_wave flat = {
      o->stacks, dc_outer_number(g->domain, o, frequency) * x->wave->given->direction[1 - axis],
      x->room};
  dc_solve_flat_wave(g->domain, frequency, &flat);
  for (int32_t k = 0; k < contour->point_count; k++) {
    const dc_contour_point *p = &contour->points[k];
    int stratum =
        dc_stratum_at(o->stacks, -o->sign * dc_centroid_along(dc_front_of(g->domain, p), axis));
    values[k] = (dc_wave_value){0};
    if (stratum < 0) continue;
    dc_two_ways ways = dc_flat_wave_at(&flat, stratum, -o->sign * p->x[axis]);
    double complex turn = cexp(flat.along * p->x[1 - axis] * (double complex)I),
                   h = ways.inwards + ways.outwards,
                   across =
                       -o->sign * flat.waves[stratum].admittance * (ways.inwards - ways.outwards),
                   along = flat.along * flat.waves[stratum].inverse_weight * h;
    values[k] =
        (dc_wave_value){turn * h, turn * (p->normal[axis] * across + p->normal[1 - axis] * along)};
  }
}

// The wave takes the longest to the far side of the stack, or back from its first interface.
static void find_delays(const incidence *x, double frequency, dc_known_wave *known) {
  const dc_background *g = &x->wave->background;
  const dc_outlook *o = dc_entry_of(x->wave);
  double omega = 2 * M_PI * frequency, through = 0;
  dc_flat_wave flat = {
      o->stacks, dc_outer_number(g->domain, o, frequency) * x->wave->given->direction[1 - g->axis],
      x->room};
  dc_solve_flat_wave(g->domain, frequency, &flat);
  for (int k = 0; k < o->stacks->count; k++)
    through += creal(flat.waves[k].number) * (o->stacks->strata[k].to - o->stacks->strata[k].from);
  const dc_stratum *first = o->stacks->strata;
  double across = creal(flat.waves->number), low = flat.along * g->box.low[1 - g->axis],
         high = flat.along * g->box.high[1 - g->axis];
  known->earliest = (across * first->from + fmin(low, high)) / omega;
  known->latest =
      known->earliest +
      (fabs(high - low) + fmax(through, 2 * across * (first->to - first->from))) / omega;
}

bool dc_launch_on_layers(dc_coupler *b, dc_plane_wave *wave) {
  const dc_background *g = &wave->background;
  const dc_outlook *o = dc_entry_of(wave);
  const char *place = wave->given->place;
  if (!g->outlooks[0].alike || !g->outlooks[g->count - 1].alike)
    return dc_refuse(b->error,
                     "%s: a layer or a wall reaches the absorbing layers on one side only: draw it "
                     "through the whole box, or leave room between it and the sides",
                     place);
  if (!o)
    return dc_refuse(b->error,
                     "%s: this wave runs along the layers, or comes from behind a wall: give a "
                     "'direction' towards them, from a pml side",
                     place);
  for (int f = 0; f < b->problem->band.count; f++)
    if (dc_outer_number(b->domain, o, b->problem->band.ascending[f]) == 0)
      return dc_refuse(b->error,
                       "%s: the plane wave needs a lossless medium to come through: make it so, or "
                       "reverse the 'direction'",
                       place);
  incidence x = {wave, DC_NEW(&b->scratch, dc_stratum_wave, o->stacks->count)};
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  dc_known_wave known = {sample, &x, .place = place};
  find_delays(&x, b->problem->band.high, &known);
  return dc_launch_known_wave(b, &wave->contours[0], known, &wave->origin);
}
