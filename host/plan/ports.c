#include "ports.h"

#include "case/pulse.h"
#include "gate.h"
#include "section.h"

#include <math.h>

// The launched mode changes over the band. It is taken as a polynomial in the frequency, each of
// whose terms has a signal of its own. What that misses goes backwards, or is radiated.
enum { TERMS = 4 };

typedef struct {
  dc_coupler *b;
  const dc_port *port;
  dc_gate *gate;
  dc_section_of_guide section;
  double most_outside;
} builder;

// h and e at a point of the gate.
static void mode_at(const builder *p, int mode, int32_t index, double complex fields[2]) {
  const dc_guide *g = &p->section.guide;
  const dc_gate_point *point = &p->gate->points[index];
  double s = point->x[0] * p->section.along[0] + point->x[1] * p->section.along[1];
  int element = g->first_inside + 2 * (index / (2 * p->b->basis->n));
  element += s > g->elements[element].to;
  fields[0] = dc_guide_scalar(g, mode, element, s);
  fields[1] = fields[0] * csqrt(g->squares[mode]) / (2 * M_PI * g->frequency) /
              (dc_weight_along(p->b, &p->section, point) +
               dc_added_weight(g->elements[element].substance, DC_VECTOR, g->frequency));
}

static bool refuse_missing_mode(const builder *p, int mode, double frequency) {
  return dc_refuse(p->b->error, "%s: the port has no guided mode %d at the frequency %g: %s",
                   p->port->name.place, mode + 1, frequency,
                   mode ? "lower 'modes', or keep the band above that mode's cut-off"
                        : "draw its line across a guide, or from wall to wall, and keep the band "
                          "above the cut-off");
}

static bool follow_band(builder *p) {
  const dc_case *c = p->b->c;
  dc_guide *g = &p->section.guide;
  size_t count = (size_t)c->band.count, points = (size_t)p->gate->point_count;
  p->gate->mode_count = p->port->modes;
  p->gate->numbers = DC_NEW(p->b->kept, double complex, (size_t)p->port->modes *count);
  double complex *values =
      DC_NEW(p->b->kept, double complex, (size_t)p->port->modes *count *points * 2);
  p->gate->modes = (struct dc_port_modes *)values;
  if (!dc_pool_ok(p->b->kept, p->b->error)) return false;
  for (size_t f = count; f--;) {
    if (!dc_tune_guide(g, c->band.ascending[f], &p->b->scratch, p->b->error)) return false;
    for (int mode = 0; mode < p->port->modes; mode++) {
      size_t row = (size_t)mode * count + f;
      if (!dc_is_guided(g, mode)) return refuse_missing_mode(p, mode, g->frequency);
      p->most_outside = fmax(p->most_outside, dc_power_outside(g, mode));
      p->gate->numbers[row] = csqrt(g->squares[mode]);
      for (size_t k = 0; k < points; k++)
        mode_at(p, mode, (int32_t)k, values + 2 * (row * points + k));
    }
  }
  return true;
}

static bool check_length(const builder *p) {
  if (p->most_outside > 0.01)
    return dc_refuse(p->b->error,
                     "%s: the port's line cuts off %.2g%% of a mode's power: make it longer",
                     p->port->name.place, 100 * p->most_outside);
  if (p->most_outside > 1e-4)
    dc_warn(p->b->log,
            "%s: the port's line cuts off %.2g of a mode's power, and S may be off by as much: "
            "make it longer",
            p->port->name.place, p->most_outside);
  return true;
}

// The coefficients of the polynomial that is 1 at node k, and 0 at the others.
static void lagrange_terms(const double nodes[TERMS], int k, double terms[TERMS]) {
  for (int m = 0; m < TERMS; m++)
    terms[m] = m == 0;
  for (int other = 0; other < TERMS; other++)
    for (int m = TERMS - 1; other != k && m >= 0; m--)
      terms[m] = ((m ? terms[m - 1] : 0) - nodes[other] * terms[m]) / (nodes[k] - nodes[other]);
}

// The terms of each of dc_gate_wave's four numbers, at each point.
typedef double complex expansion[TERMS][4];

static bool expand_mode(builder *p, int mode, expansion *points) {
  const dc_case *c = p->b->c;
  dc_pulse pulse = c->pulse;
  double nodes[TERMS], terms[TERMS],
      reach = fmax(M_PI * (c->band.high - c->band.low), 0.002 * pulse.omega);
  for (int k = 0; k < TERMS; k++)
    nodes[k] = -reach * pulse.width * cos(M_PI * (k + 0.5) / TERMS);
  for (int k = 0; k < TERMS; k++) {
    double omega = pulse.omega + nodes[k] / pulse.width;
    if (!dc_tune_guide(&p->section.guide, omega / (2 * M_PI), &p->b->scratch, p->b->error))
      return false;
    lagrange_terms(nodes, k, terms);
    for (int32_t index = 0; index < p->gate->point_count; index++) {
      const dc_triangle *t = dc_front_of(p->b->domain, &p->gate->points[index]);
      double complex values[4];
      mode_at(p, mode, index, values);
      values[2] = -omega * (double complex)I * values[1];
      values[3] = values[2] *
                  dc_added_weight(dc_substance_of(p->b->domain, t), DC_VECTOR, omega / (2 * M_PI)) /
                  t->vector_weight;
      for (int entry = 0; entry < 4 * TERMS; entry++)
        points[index][entry / 4][entry % 4] += terms[entry / 4] * values[entry % 4];
    }
  }
  return true;
}

static bool launch(builder *p, int mode) {
  dc_coupler *b = p->b;
  expansion *points = DC_NEW(&b->scratch, expansion, p->gate->point_count);
  if (!dc_pool_ok(&b->scratch, b->error) || !expand_mode(p, mode, points)) return false;
  for (int k = 0; k < 2 * TERMS; k++) {
    dc_drive drive = {DC_SCALAR, -1, 0, k / 2, k % 2};
    int32_t scalar = dc_add_drive(b, drive);
    drive.field = DC_VECTOR;
    int32_t vector = dc_add_drive(b, drive);
    for (int32_t index = 0; index < p->gate->point_count; index++) {
      double parts[4];
      for (int m = 0; m < 4; m++)
        parts[m] = drive.quadrature ? cimag(points[index][drive.order][m])
                                    : creal(points[index][drive.order][m]);
      dc_launch_at(b, &p->gate->points[index],
                   (dc_gate_wave){{scalar, vector}, parts[0], parts[1], parts[2], parts[3], 0});
    }
  }
  return true;
}

bool dc_build_port(dc_coupler *b, const dc_port *port, dc_gate *gate) {
  builder p = {.b = b, .port = port, .gate = gate};
  int mode = b->c->launched - port->first_mode;
  return dc_cut_section(b, port, &p.section) &&
         dc_open_gate(b, p.section.sides, p.section.count, gate) && follow_band(&p) &&
         check_length(&p) && (mode < 0 || mode >= port->modes || launch(&p, mode));
}
