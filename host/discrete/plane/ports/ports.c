#include "ports.h"

#include "beam.h"
#include "engine/monitors.h"
#include "split.h"

#include <math.h>

static void find_slowness(const dc_line_modes *m, size_t frequencies, double *slowness) {
  for (size_t k = 0; k < (size_t)m->table.mode_count * frequencies; k++) {
    double complex row[DC_UNKNOWNS];
    dc_interpolate_mode(&m->table, (int)(k / frequencies), (int)(k % frequencies), DC_UNKNOWNS,
                        row);
    if (creal(row[DC_SQUARE]) > 0)
      slowness[k] = creal(row[DC_SQUARE_SLOPE] / m->numbers[k]) / (4 * M_PI);
  }
}

bool dc_solve_lines(dc_coupler *b, const dc_ports *ports, dc_port_modes *modes) {
  size_t frequencies = (size_t)b->problem->band.count;
  dc_line_modes *lines = DC_NEW(b->kept, dc_line_modes, ports->count);
  if (!dc_pool_ok(b->kept, b->error) || !dc_solve_ports(b, ports, lines)) return false;
  for (int k = 0; k < ports->count; k++) {
    if (dc_is_beam(&ports->items[k])) {
      if (!dc_solve_beam(b, &ports->items[k], &modes[k])) return false;
      continue;
    }
    int count = lines[k].table.mode_count;
    modes[k] = (dc_port_modes){count, lines[k].numbers,
                               DC_NEW(b->kept, double, frequencies *(size_t)count), &lines[k]};
    if (!dc_pool_ok(b->kept, b->error)) return false;
    find_slowness(&lines[k], frequencies, modes[k].slowness);
  }
  return true;
}

const void *dc_tap_line(dc_coupler *b, const dc_port *port, const dc_port_modes *modes,
                        int launched) {
  dc_port_taps *taps = DC_NEW(b->kept, dc_port_taps, 1);
  if (!dc_pool_ok(b->kept, b->error)) return NULL;
  if (dc_is_beam(port)) return dc_tap_beam(b, port, modes, launched == 0, taps) ? taps : NULL;
  return dc_tap_port(b, port, modes->shapes, launched, taps) ? taps : NULL;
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
