// The loads that send one mode of a section into the device.
#ifndef DC_DISCRETE_PRISMS_PORTS_LAUNCH_H
#define DC_DISCRETE_PRISMS_PORTS_LAUNCH_H

#include "profiles.h"

bool dc_launch_section(dc_coupler *b, const dc_port_section *section, const dc_mode_table *table,
                       int mode);

#endif
