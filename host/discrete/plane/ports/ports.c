#include "ports.h"

#include "beam.h"
#include "discrete/guides/numbers.h"
#include "engine/monitors.h"
#include "split.h"

bool dc_solve_lines(dc_coupler *b, const dc_ports *ports, dc_port_modes *modes) {
  dc_line_modes *lines = DC_NEW(b->kept, dc_line_modes, ports->count);
  if (!dc_pool_ok(b->kept, b->error) || !dc_solve_ports(b, ports, lines)) return false;
  for (int k = 0; k < ports->count; k++) {
    if (dc_is_beam(&ports->items[k])) {
      if (!dc_solve_beam(b, &ports->items[k], &modes[k])) return false;
      continue;
    }
    if (!dc_list_modes(b, &lines[k].table, &lines[k], &modes[k])) return false;
  }
  return true;
}

const void *dc_tap_line(dc_coupler *b, const dc_port *port, const dc_port_modes *modes,
                        int launched) {
  dc_port_taps *taps = DC_NEW(b->kept, dc_port_taps, 1);
  if (!dc_pool_ok(b->kept, b->error)) return NULL;
  if (dc_is_beam(port)) return dc_tap_beam(b, port, modes, launched == 0, taps) ? taps : NULL;
  return dc_tap_port(b, port, modes, launched, taps) ? taps : NULL;
}

bool dc_split_on_line(const dc_monitors *monitors, const dc_ports *ports, int port,
                      const dc_port_modes *modes, const void *taps, dc_port_waves waves,
                      dc_error *error) {
  if (!dc_is_beam(&ports->items[port]))
    return dc_split_modes(monitors, ports, port, modes->shapes, taps, waves, error);
  int first = ports->items[port].first_mode * monitors->problem->band.count;
  return dc_split_beam(monitors, modes, taps,
                       (dc_port_waves){waves.incoming + first, waves.outgoing + first}, error);
}
