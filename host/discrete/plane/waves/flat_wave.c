#include "flat_wave.h"

#include "plan/added_weight.h"
#include "surface.h"

#include <math.h>

// A wave that grazes is taken as one that almost does, so that the two ways stay apart.
static dc_stratum_wave wave_in(const dc_domain *domain, const dc_triangle *t, double frequency,
                               double along) {
  const double least = 1e-7;
  double omega = 2 * M_PI * frequency;
  double complex vector = dc_weight_of(domain, t, DC_VECTOR, frequency),
                 square = omega * omega * vector * dc_weight_of(domain, t, DC_SCALAR, frequency),
                 number = csqrt(square - along * along);
  if (cimag(number) < 0) number = -number;
  if (cabs(number) < least * fabs(along)) number = least * fabs(along);
  return (dc_stratum_wave){number, number / (omega * vector),
                           .inverse_weight = 1 / (omega * vector)};
}

static double complex echo_of_wall(const dc_domain *domain, const dc_stack *stack, double frequency,
                                   double complex admittance) {
  if (stack->wall == 0) return 0;
  if (stack->wall > DC_FIRST_IMPEDANCE) return stack->wall == DC_PINNED_WALL ? 1 : -1;
  const dc_wall *wall = &domain->walls[DC_FIRST_IMPEDANCE - stack->wall];
  const dc_triangle *t = stack->strata[stack->count - 1].material;
  double impedance[2];
  dc_wall_impedance(wall, frequency, impedance);
  double complex ratio = (impedance[0] + impedance[1] * (double complex)I) * admittance;
  if (wall->relative) ratio *= sqrt(t->vector_weight / t->scalar_weight);
  return (ratio - 1) / (ratio + 1);
}

static double complex turn_through(const dc_flat_wave *w, int k) {
  const dc_stratum *s = &w->stack->strata[k];
  return cexp(w->waves[k].number * (s->to - s->from) * (double complex)I);
}

void dc_solve_flat_wave(const dc_domain *domain, double frequency, dc_flat_wave *w) {
  const dc_stack *stack = w->stack;
  dc_stratum_wave *waves = w->waves;
  int last = stack->count - 1;
  for (int k = 0; k <= last; k++)
    waves[k] = wave_in(domain, stack->strata[k].material, frequency, w->along);
  waves[last].echo = echo_of_wall(domain, stack, frequency, waves[last].admittance);
  for (int k = last; k > 0; k--) {
    double complex turn = turn_through(w, k), back = waves[k].echo * turn * turn,
                   above = waves[k - 1].admittance * (1 + back),
                   below = waves[k].admittance * (1 - back);
    waves[k - 1].echo = (above - below) / (above + below);
    waves[k].size = 2 * waves[k - 1].admittance / (above + below); // for a unit wave from above
  }
  waves[0].size = cexp(waves[0].number * stack->strata[0].from * (double complex)I);
  for (int k = 1; k <= last; k++)
    waves[k].size *= waves[k - 1].size * turn_through(w, k - 1);
}

dc_two_ways dc_flat_wave_at(const dc_flat_wave *w, int stratum, double complex depth) {
  const dc_stratum *s = &w->stack->strata[stratum];
  const dc_stratum_wave *own = &w->waves[stratum];
  double complex rate = own->number * (double complex)I;
  dc_two_ways ways = {.inwards = own->size * cexp(rate * (depth - s->from))};
  if (own->echo != 0)
    ways.outwards = own->size * own->echo * cexp(rate * (2 * s->to - s->from - depth));
  return ways;
}

double dc_outer_number(const dc_domain *domain, const dc_outlook *outlook, double frequency) {
  return dc_lossless_number(domain, outlook->stacks->strata->material, frequency);
}
