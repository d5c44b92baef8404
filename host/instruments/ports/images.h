// Ports in a device with mirrors.
#ifndef DC_INSTRUMENTS_PORTS_IMAGES_H
#define DC_INSTRUMENTS_PORTS_IMAGES_H

#include "discrete/ports.h"

// Refuses a port that a mirror does not cut, if it has no image or is excited.
bool dc_check_port_images(const dc_problem *problem, const dc_ports *ports, dc_error *error);

#endif
