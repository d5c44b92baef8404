// For gradients, the device ends at the ports' lines, and at the box where a guide leaves without a
// port. A constant that changes a guide there acts through its modes; see end_modes.h.
#ifndef DC_PLANE_PORTS_ENDS_H
#define DC_PLANE_PORTS_ENDS_H

#include "discrete/plane/tapped_triangles.h"

// Gives the study its ends, and takes the variations behind the ports out of `changes`. The
// triangles that the ends need get the slot 1.
bool dc_find_ends(dc_coupler *b, const dc_ports *ports, const dc_port_modes *modes,
                  dc_changes *changes, const dc_tapped_triangles *tapped, dc_study *study);

#endif
