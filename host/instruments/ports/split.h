// Splits the field on a port into modes that enter and leave.
#ifndef DC_PORTS_SPLIT_H
#define DC_PORTS_SPLIT_H

#include "engine/monitors.h"
#include "taps.h"

// The waves of all ports' modes, [mode][frequency], with the modes numbered as in keys.h.
typedef struct {
  double complex *incoming, *outgoing;
} dc_port_waves;

// Fills in those of one port.
bool dc_split_modes(const dc_monitors *monitors, const dc_ports *ports, int port,
                    const dc_port_modes *modes, const dc_port_taps *taps, dc_port_waves waves,
                    dc_error *error);

#endif
