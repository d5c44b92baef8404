#include "radiators.h"

#include "axis.h"
#include "discrete/plane/cone_wave.h"

#include <math.h>

dc_radiator dc_radiator_at(const dc_background *g, const dc_contour_point *p, double complex h,
                           double complex e) {
  h *= p->length * dc_field_scale(g->domain, DC_VECTOR, p->x[1]);
  return (dc_radiator){.x = {p->x[0], p->x[1]},
                       .inside = dc_centroid_along(dc_front_of(g->domain, p), g->axis),
                       .monopole = e * dc_field_scale(g->domain, DC_SCALAR, p->x[1]),
                       .dipole = {p->normal[0] * h, p->normal[1] * h}};
}

bool dc_open_emitter(const dc_background *g, double frequency, int64_t room, dc_pool *pool,
                     dc_emitter *e) {
  *e = (dc_emitter){g, frequency, .radiators = DC_NEW(pool, dc_radiator, room + 1)};
  for (int side = 0; side < 2; side++)
    e->waves[side] = DC_NEW(pool, dc_stratum_wave,
                            g->outlooks[0].stacks[side].count + g->outlooks[1].stacks[side].count);
  return pool->refused == 0;
}

// The wave from one direction. Most radiators share a coordinate with the one before them.
typedef struct {
  const dc_background *g;
  const dc_outlook *outlook;
  dc_flat_wave waves[2];
  const dc_radiator *before;
  int stratum;
  dc_two_ways ways;
  dc_lateral_wave lateral;
} visitor;

// With different layers at the two sides, the far field is the plane wave's product with the field
// on an endless line along its face. Each half of that line outside the box is exchanged for the
// side below it, and for two rays, on which that side's echo and what it lets through fade away.
static void look_across(visitor *v, const dc_radiator *r) {
  const dc_outlook *o = v->outlook;
  int axis = v->g->axis;
  bool on_side = !o->alike && r->face / 2 != axis, on_face = !o->alike && !on_side;
  const dc_flat_wave *wave = &v->waves[on_side ? r->face % 2 : 0];
  v->stratum = dc_stratum_at(wave->stack, -o->sign * r->inside);
  if (on_face && r->face % 2 != (o->sign > 0)) v->stratum = -1;
  if (v->stratum < 0 || (o->alike && r->on_ray)) {
    v->stratum = -1;
    return;
  }
  v->ways =
      dc_flat_wave_at(wave, v->stratum, -o->sign * (r->x[axis] + r->stretch * (double complex)I));
  if (on_face) v->ways.outwards = 0;
  if (r->on_ray && -o->sign * r->inside < wave->stack->strata->from) v->ways.inwards = 0;
}

static double complex product_with(visitor *v, const dc_radiator *r) {
  const dc_radiator *before = v->before;
  int axis = v->g->axis, side = !v->outlook->alike && r->face / 2 != axis ? r->face % 2 : 0;
  if (!before || r->x[1 - axis] != before->x[1 - axis])
    v->lateral = dc_lateral_wave_at(v->g->domain, v->waves->along, r->x[1 - axis]);
  if (!before || r->x[axis] != before->x[axis] || r->inside != before->inside ||
      r->face != before->face)
    look_across(v, r);
  v->before = r;
  if (v->stratum < 0) return 0;
  const dc_stratum_wave *layer = &v->waves[side].waves[v->stratum];
  double complex h = v->ways.inwards + v->ways.outwards,
                 across =
                     -v->outlook->sign * layer->admittance * (v->ways.inwards - v->ways.outwards);
  return (r->monopole * h - r->dipole[axis] * across) * v->lateral.value -
         r->dipole[1 - axis] * h * layer->inverse_weight * v->lateral.slope;
}

static double flux_through(const dc_emitter *e, const dc_outlook *o, double sine) {
  const dc_domain *domain = e->background->domain;
  double number = dc_outer_number(domain, o, e->frequency);
  if (number == 0) return 0;
  visitor v = {.g = e->background, .outlook = o};
  for (int side = 0; side < 2; side++) {
    v.waves[side] = (dc_flat_wave){&o->stacks[side], -number * sine, e->waves[side]};
    dc_solve_flat_wave(domain, e->frequency, &v.waves[side]);
  }
  double complex sum = 0;
  for (const dc_radiator *r = e->radiators; r < e->radiators + e->count; r++)
    sum += product_with(&v, r);
  return dc_flux_of_product(domain, number, creal(1 / e->waves[0]->inverse_weight), sum);
}

// Along a screen, where two spaces meet, the greater counts.
double dc_flux_towards(const dc_emitter *e, double angle) {
  const double grazing = 1e-12, d[2] = {cos(angle), sin(angle)};
  const dc_background *g = e->background;
  double flux = 0;
  for (const dc_outlook *o = g->outlooks; o < g->outlooks + g->count; o++) {
    if (o->sign * d[g->axis] < -grazing) continue;
    double own = flux_through(e, o, d[1 - g->axis]);
    if (isnan(own) || own > flux) flux = own;
  }
  return flux;
}

// The far field has hardly more periods than k times the radiators' diameter.
static int count_angles(const dc_emitter *e) {
  const dc_background *g = e->background;
  double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}, number = 0;
  for (int64_t k = 0; k < 2 * e->count; k++) {
    low[k % 2] = fmin(low[k % 2], e->radiators[k / 2].x[k % 2]);
    high[k % 2] = fmax(high[k % 2], e->radiators[k / 2].x[k % 2]);
  }
  if (!g->is_uniform) { // The layers make images.
    low[g->axis] = 2 * g->box.low[g->axis];
    high[g->axis] = 2 * g->box.high[g->axis];
  }
  for (int k = 0; k < g->count; k++)
    number = fmax(number, dc_outer_number(g->domain, &g->outlooks[k], e->frequency));
  double periods = number * hypot(high[0] - low[0], high[1] - low[1]);
  return (int)(periods + 5 * cbrt(periods)) + 6;
}

static double gauss_sum(const dc_emitter *e, const dc_rule *rule, double from, double to) {
  double sum = 0;
  for (int k = 0; k < rule->n; k++)
    sum += rule->w[k] * dc_flux_towards(e, from + (to - from) * rule->x[k]);
  return sum * (to - from);
}

static double refine(const dc_emitter *e, const dc_rule *rule, const double span[2], double whole,
                     double allowed) {
  const double least = 1e-7;
  double middle = (span[0] + span[1]) / 2, left = gauss_sum(e, rule, span[0], middle),
         right = gauss_sum(e, rule, middle, span[1]);
  if (!(fabs(left + right - whole) > allowed) || middle - span[0] < least) return left + right;
  return refine(e, rule, (double[]){span[0], middle}, left, allowed) +
         refine(e, rule, (double[]){middle, span[1]}, right, allowed);
}

// In a uniform medium the trapezoidal rule is exact. Layers make kinks and narrow lobes, about
// which the stretches are halved.
double dc_whole_flux(const dc_emitter *e, double tolerance) {
  enum { POINTS = 4 };
  if (e->count == 0) return 0;
  int angles = count_angles(e), stretches = 4 * (angles / 8 + 1);
  double rough = 0, sum = 0, width = 2 * M_PI / stretches;
  for (int k = 0; k < angles; k++)
    rough += dc_flux_towards(e, 2 * M_PI * k / angles) * 2 * M_PI / angles;
  if (e->background->is_uniform) return rough;
  dc_rule rule = dc_gauss_rule(POINTS);
  for (int k = 0; k < stretches; k++) {
    const double span[2] = {k * width, (k + 1) * width};
    sum += refine(e, &rule, span, gauss_sum(e, &rule, span[0], span[1]),
                  tolerance * rough / stretches);
  }
  return sum;
}
