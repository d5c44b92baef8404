#include "port_margins.h"

#include "port_paths.h"

#include <math.h>

// From an end of the section, along it, to the box.
static double room_at(const dc_coupler *b, const dc_section_of_guide *s, int end, int *face) {
  static const int faces[2][2] = {{3, 1}, {0, 2}}; // [axis][high]
  dc_box box = dc_inner_box(b->domain);
  int32_t cell = dc_end_of_section(s, end);
  const double *x = b->domain->triangles[cell / 3].corner[cell % 3];
  double room = INFINITY;
  for (int axis = 0; axis < 2; axis++) {
    double rate = end ? s->along[axis] : -s->along[axis];
    if (fabs(rate) < DC_SLANT) continue;
    double distance = ((rate > 0 ? box.high : box.low)[axis] - x[axis]) / rate;
    if (distance >= room) continue;
    room = distance;
    *face = faces[axis][rate > 0];
  }
  return room;
}

// S errs by about the share of the power that is cut off.
static void add_margin(const dc_coupler *b, const dc_port *port, int end, double most,
                       double margins[4]) {
  enum { STEPS = 100 };
  const double harmless = 0.3 * b->c->accuracy, aim = 0.1 * b->c->accuracy;
  const dc_port_modes *m = b->result->gates[port - b->c->ports].modes;
  if (!dc_is_open(&m->section.guide, end) || m->section.trimmed[end]) return;
  int face = 0, samples = m->table.sample_count;
  double room = room_at(b, &m->section, end, &face), margin = 0;
  if (dc_power_cut_off(port, m, samples, end, room) <= harmless) return;
  while (margin < most && dc_power_cut_off(port, m, samples, end, room + margin) > aim)
    margin += most / STEPS;
  margins[face] = fmax(margins[face], margin);
}

static bool has_open_line(dc_coupler *b) {
  for (const dc_port *port = b->c->ports; port < b->c->ports + b->c->port_count; port++) {
    dc_section_of_guide s;
    if (!dc_cut_section(b, port, &s, &b->scratch, b->error)) return false;
    if (dc_is_open(&s.guide, 0) || dc_is_open(&s.guide, 1)) return true;
  }
  return false;
}

static bool loses_a_mode(const dc_coupler *b) {
  for (int k = 0; k < b->c->port_count; k++)
    if (b->result->gates[k].numbers[(b->c->ports[k].modes - 1) * b->c->band.count] == 0)
      return true;
  return false;
}

// A mode is widest at an end of the band, unless its cut-off lies within.
void dc_find_port_margins(const dc_case *c, const dc_mesh *mesh, double most, double margins[4]) {
  dc_case ends = *c;
  ends.band.ascending = (double[]){c->band.low, c->band.high};
  ends.band.count = 2;
  dc_basis basis;
  dc_basis_init(&basis, c->degree);
  dc_pool pool = {0};
  dc_instruments instruments = {.gates = DC_NEW(&pool, dc_gate, c->port_count)};
  dc_coupler b = {.c = &ends,
                  .mesh = mesh,
                  .domain = &mesh->domain,
                  .basis = &basis,
                  .result = &instruments,
                  .kept = &pool,
                  .error = &(dc_error){0}};
  bool solved = instruments.gates && has_open_line(&b) && dc_solve_ports(&b);
  if (solved && loses_a_mode(&b)) {
    b.c = c;
    solved = dc_solve_ports(&b);
  }
  for (int k = 0; solved && k < 2 * c->port_count; k++)
    add_margin(&b, &c->ports[k / 2], k % 2, most, margins);
  dc_pool_free(&b.scratch);
  dc_pool_free(&pool);
}
