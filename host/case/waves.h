// Reads the waves that the program launches by itself: the modes of ports, or a plane wave.
#ifndef DC_CASE_WAVES_H
#define DC_CASE_WAVES_H

#include "reader.h"

// After the band, the boundaries and the fluxes.
bool dc_read_ports(dc_reader *r, const dc_node *node, const dc_node *excite);
bool dc_read_scattering(dc_reader *r, const dc_node *node);
bool dc_read_maps(dc_reader *r, const dc_node *node);

// Adds the last spectrum of a run that ends by itself, which watches points all over the mesh.
bool dc_add_watch(dc_reader *r);

// A port's modes have the orders 0, 1 and so on. Those that no port lists are numbered after the
// listed ones, with a turn for each port.
int dc_mode_number(const dc_case *c, const dc_port *port, int order);

// The port that has this mode, the mode's order, and its name: "in", "in@2" and so on.
const dc_port *dc_port_of(const dc_case *c, int mode);
int dc_order_of(const dc_case *c, int mode);
const char *dc_mode_name(const dc_case *c, int mode, dc_pool *pool);

#endif
