// The curves of mesh edges on which a port launches and measures. A mode's amplitude is the same on
// every curve that crosses the straight guide, so these need not be straight.
#ifndef DC_PLANE_PORTS_PATHS_H
#define DC_PLANE_PORTS_PATHS_H

#include "modes.h"

typedef struct {
  int32_t count;
  int32_t *sides;  // of the front triangles
  double reach[2]; // beyond the ends of the section
} dc_port_path;

// The share of a port's power that lies beyond an end of its section, by so much.
typedef struct {
  double (*beyond)(const void *context, int end, double distance);
  const void *context;
} dc_tail;

// The port's line, which goes on through the cladding for as long as the tail does. It lives in the
// coupler's scratch, like the next.
bool dc_extend_line(dc_coupler *b, const dc_section_of_guide *section, dc_tail tail,
                    dc_port_path *line);

// The far edges of the front triangles that touch the line.
bool dc_path_ahead(dc_coupler *b, const dc_section_of_guide *section, const dc_port_path *line,
                   dc_port_path *path);

// The greatest share of a listed mode's power that lies beyond an end, by so much, in any of the
// table's first `samples`.
double dc_power_cut_off(const dc_port *port, const dc_line_modes *modes, int samples, int end,
                        double distance);

#endif
