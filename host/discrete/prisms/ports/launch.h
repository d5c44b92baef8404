// The loads that send one mode of a section into the device.
#ifndef DC_DISCRETE_PRISMS_PORTS_LAUNCH_H
#define DC_DISCRETE_PRISMS_PORTS_LAUNCH_H

#include "profiles.h"

// Where there is a wall or absorption behind the line, the wave goes both ways. So does that of a
// mode whose cut-on lies in the band.
bool dc_goes_one_way(const dc_port_section *section, const dc_mode_table *table, int mode);

// The wave that goes one way has the band's pulse as its amplitude.
bool dc_launch_section(dc_coupler *b, const dc_port_section *section, const dc_mode_table *table,
                       int mode);

#endif
