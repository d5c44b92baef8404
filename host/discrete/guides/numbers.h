// What a table of modes tells the ports' instrument.
#ifndef DC_DISCRETE_GUIDES_NUMBERS_H
#define DC_DISCRETE_GUIDES_NUMBERS_H

#include "discrete/ports.h"
#include "mode_table.h"

bool dc_list_modes(dc_coupler *b, const dc_mode_table *table, const void *shapes,
                   dc_port_modes *modes);

// As dc_begin_spectrum, over the band.
int dc_begin_port_spectrum(dc_coupler *b, const dc_port *port, const dc_port_modes *modes);

#endif
