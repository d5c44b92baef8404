// The loads that launch one mode of a port.
#ifndef DC_PLANE_PORTS_LAUNCH_H
#define DC_PLANE_PORTS_LAUNCH_H

#include "paths.h"

bool dc_launch_mode(dc_coupler *b, const dc_line_modes *modes, int mode, const dc_port_path *line);

#endif
