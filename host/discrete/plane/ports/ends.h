// For gradients, the device ends at the ports' lines, and at the box where a guide leaves without a
// port. A constant that changes a guide there acts through its modes; see end_modes.h.
#ifndef DC_PLANE_PORTS_ENDS_H
#define DC_PLANE_PORTS_ENDS_H

#include "discrete/variations.h"

// See dc_variation_methods.
const struct dc_ends *dc_find_ends(dc_coupler *b, const dc_ports *ports, const dc_port_modes *modes,
                                   dc_changes *changes, int32_t *tapped);

#endif
