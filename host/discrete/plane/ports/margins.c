#include "margins.h"

#include "paths.h"

#include <math.h>

// From an end of the section, along it, to the box.
static double room_at(const dc_coupler *b, const dc_section_of_guide *s, int end, int *face) {
  static const int faces[2][2] = {{3, 1}, {0, 2}}; // [axis][high]
  dc_box box = dc_inner_box(b->domain);
  int32_t cell = dc_end_of_line(&s->line, end);
  const double *x = b->domain->triangles[cell / 3].corner[cell % 3];
  double room = INFINITY;
  for (int axis = 0; axis < 2; axis++) {
    double rate = end ? s->line.along[axis] : -s->line.along[axis];
    if (fabs(rate) < DC_SLANT) continue;
    double distance = ((rate > 0 ? box.high : box.low)[axis] - x[axis]) / rate;
    if (distance >= room) continue;
    room = distance;
    *face = faces[axis][rate > 0];
  }
  return room;
}

// S errs by about the share of the power that is cut off, and a far field by its root.
static void add_margin(const dc_coupler *b, const dc_port *port, const dc_line_modes *m, int end,
                       double most, double margins[4]) {
  enum { STEPS = 100 };
  const double allowed = pow(b->problem->accuracy, b->problem->demands.reads_open_sides ? 2 : 1),
               harmless = 0.3 * allowed, aim = 0.1 * allowed;
  if (dc_is_beam(port) || !dc_is_open(&m->section.guide, end) || m->section.trimmed[end]) return;
  int face = 0, samples = m->table.sample_count;
  double room = room_at(b, &m->section, end, &face), margin = 0;
  if (dc_power_cut_off(port, m, samples, end, room) <= harmless) return;
  while (margin < most && dc_power_cut_off(port, m, samples, end, room + margin) > aim)
    margin += most / STEPS;
  margins[face] = fmax(margins[face], margin);
}

static bool has_open_line(dc_coupler *b, const dc_ports *ports) {
  for (const dc_port *port = ports->items; port < ports->items + ports->count; port++) {
    dc_section_of_guide s;
    if (!dc_cut_section(b, port, &s, &b->scratch, b->error)) return false;
    if (dc_is_open(&s.guide, 0) || dc_is_open(&s.guide, 1)) return true;
  }
  return false;
}

static bool loses_a_mode(const dc_ports *ports, const dc_line_modes *modes) {
  for (int k = 0; k < ports->count; k++)
    if (!dc_is_beam(&ports->items[k]) &&
        dc_sample_of(&modes[k].table, modes[k].table.sample_count - 1,
                     ports->items[k].modes - 1)[DC_SQUARE] == 0)
      return true;
  return false;
}

// A mode is widest at an end of the band, unless its cut-off lies within.
void dc_find_port_margins(const dc_ports *ports, const dc_problem *problem, double most,
                          double margins[4]) {
  dc_problem ends = *problem;
  ends.band.ascending = (double[]){problem->band.low, problem->band.high};
  ends.band.count = 2;
  dc_pool pool = {0};
  dc_line_modes *modes = DC_NEW(&pool, dc_line_modes, ports->count);
  dc_coupler b = {.problem = &ends,
                  .mesh = &problem->mesh,
                  .domain = &problem->mesh.domain,
                  .basis = &problem->basis,
                  .kept = &pool,
                  .error = &(dc_error){0}};
  bool solved = modes && has_open_line(&b, ports) && dc_solve_ports(&b, ports, modes);
  if (solved && loses_a_mode(ports, modes)) {
    b.problem = problem;
    solved = dc_solve_ports(&b, ports, modes);
  }
  for (int k = 0; solved && k < 2 * ports->count; k++)
    add_margin(&b, &ports->items[k / 2], &modes[k / 2], k % 2, most, margins);
  dc_pool_free(&b.scratch);
  dc_pool_free(&pool);
}
