#include "taps.h"

#include "discrete/guides/numbers.h"
#include "launch.h"

#include <math.h>

// What stopped the line at an end.
static const char *obstacle(dc_coupler *b, const dc_section_of_guide *s, int end) {
  if (s->trimmed[end]) return dc_describe_dense_end(b, s, &b->scratch);
  return "the mesh's edge, a wall or another material is in the way of the port's line";
}

// A mode near its cut-off is wider than any mesh, so only the top of the band can refuse a line.
static bool check_length(dc_coupler *b, const dc_port *port, const dc_line_modes *m,
                         const dc_port_path *line) {
  const double most = 0.01;
  double at_top[2], worst[2];
  for (int end = 0; end < 2; end++) {
    at_top[end] = dc_power_cut_off(port, m, 1, end, line->reach[end]);
    worst[end] = dc_power_cut_off(port, m, m->table.sample_count, end, line->reach[end]);
  }
  const char *cause = obstacle(b, &m->section, worst[1] > worst[0]);
  if (at_top[0] + at_top[1] > most)
    return dc_refuse(b->error,
                     "%s: %s, which cuts off %.2g%% of a mode's power: give the guide more "
                     "cladding, or draw the line across all that the mode reaches",
                     port->name.place, cause, 100 * (at_top[0] + at_top[1]));
  if (worst[0] + worst[1] > b->problem->accuracy)
    dc_warn(b->log,
            "%s: %s, which cuts off up to %.2g of a mode's power, and S may be off by as much: "
            "give the guide more cladding",
            port->name.place, cause, worst[0] + worst[1]);
  return true;
}

typedef struct {
  const dc_port *port;
  const dc_line_modes *modes;
} listed_modes;

static double power_beyond(const void *context, int end, double distance) {
  const listed_modes *m = context;
  return dc_power_cut_off(m->port, m->modes, m->modes->table.sample_count, end, distance);
}

// The extra sweeps of a levelled step see the launched wave's jump, and spoil the scalar beside it
// at second order in the step. That does not reach past the triangles that touch the line.
bool dc_tap_port(dc_coupler *b, const dc_port *port, const dc_port_modes *modes, int launched,
                 dc_port_taps *taps) {
  const dc_line_modes *m = modes->shapes;
  dc_port_path line;
  dc_tail tail = {power_beyond, &(listed_modes){port, m}};
  if (!dc_extend_line(b, &m->section, tail, &line) || !check_length(b, port, m, &line))
    return false;
  dc_port_path measured = line;
  bool ahead = launched >= 0 && b->problem->experiment.choices.measures_ahead;
  if (ahead && !dc_path_ahead(b, &m->section, &line, &measured)) return false;
  taps->spectrum = dc_begin_port_spectrum(b, port, modes);
  if (!dc_tap_contour(b, measured.sides, measured.count, &taps->contour)) return false;
  taps->sites = dc_find_sites(b, &m->section, &taps->contour, b->kept);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  return launched < 0 || dc_launch_mode(b, m, launched, &line);
}
