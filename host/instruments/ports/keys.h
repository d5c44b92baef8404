// The ports of a case, and the numbers and names of their modes.
#ifndef DC_PORTS_KEYS_H
#define DC_PORTS_KEYS_H

#include "case/instrument_keys.h"
#include "discrete/ports.h"

// Reads `ports` and `excite` into a dc_ports.
bool dc_read_ports(struct dc_reader *r, const dc_node *const *nodes, void *keys);

// The port that has this mode, the mode's order, and its name: "in", "in@2" and so on.
const dc_port *dc_port_of(const dc_ports *ports, int mode);
int dc_order_of(const dc_ports *ports, int mode);
const char *dc_mode_name(const dc_ports *ports, int mode, dc_pool *pool);

#endif
