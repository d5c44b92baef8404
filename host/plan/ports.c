#include "ports.h"

#include "case/waves.h"
#include "gate.h"
#include "port_launch.h"

// What stopped the line at an end.
static const char *obstacle(dc_coupler *b, const dc_section_of_guide *s, int end) {
  if (s->trimmed[end]) return dc_describe_dense_end(b, s, &b->scratch);
  return "the mesh's edge, a wall or another material is in the way of the port's line";
}

// A mode near its cut-off is wider than any mesh, so only the top of the band can refuse a line.
static bool check_length(dc_coupler *b, const dc_port *port, const dc_port_modes *m,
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
  if (worst[0] + worst[1] > b->c->accuracy)
    dc_warn(b->log,
            "%s: %s, which cuts off up to %.2g of a mode's power, and S may be off by as much: "
            "give the guide more cladding",
            port->name.place, cause, worst[0] + worst[1]);
  return true;
}

// The extra sweeps of a levelled step see the launched wave's jump, and spoil the scalar beside it
// at second order in the step. That does not reach past the triangles that touch the line.
bool dc_build_port(dc_coupler *b, const dc_port *port, dc_gate *gate) {
  const dc_case *c = b->c;
  if (port == c->ports && !dc_solve_ports(b)) return false;
  dc_port_modes *m = gate->modes;
  bool launches = dc_port_of(c, c->launched) == port;
  dc_port_path line;
  if (!dc_extend_line(b, port, m, &line) || !check_length(b, port, m, &line)) return false;
  dc_port_path taps = line;
  if (launches && port->choices.measures_ahead && !dc_path_ahead(b, &m->section, &line, &taps))
    return false;
  if (!dc_open_gate(b, taps.sides, taps.count, gate)) return false;
  m->sites = dc_find_sites(b, &m->section, gate, b->kept);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  return !launches || dc_launch_mode(b, port, m, dc_order_of(c, c->launched), &line);
}
