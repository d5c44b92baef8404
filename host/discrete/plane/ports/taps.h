// A port's taps, and the loads that launch one of its modes.
#ifndef DC_PLANE_PORTS_TAPS_H
#define DC_PLANE_PORTS_TAPS_H

#include "modes.h"

// A port in one run.
typedef struct {
  int spectrum;
  dc_contour contour;
  dc_mode_site *sites; // [point of the contour]
} dc_port_taps;

// `launched` is the order of the mode that the port launches, or -1.
bool dc_tap_port(dc_coupler *b, const dc_port *port, const dc_port_modes *modes, int launched,
                 dc_port_taps *taps);

#endif
