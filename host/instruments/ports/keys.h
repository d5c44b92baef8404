// The ports of a case, and the numbers and names of their modes.
#ifndef DC_PORTS_KEYS_H
#define DC_PORTS_KEYS_H

#include "case/instrument_keys.h"
#include "case/name.h"

typedef struct {
  dc_name name, curve;
  double into[2];
  double shift; // of the plane that S refers to, from the line along `into`
  int modes, first_mode;
} dc_port;

// The listed modes of all ports are numbered together, port by port. An excitation is such a
// number.
typedef struct {
  int count, mode_count;
  dc_port *items;
} dc_ports;

// Reads `ports` and `excite` into a dc_ports.
bool dc_read_ports(struct dc_reader *r, const dc_node *const *nodes, void *keys);

// A port's modes have the orders 0, 1 and so on. Those that no port lists are numbered after the
// listed ones, with a turn for each port.
int dc_mode_number(const dc_ports *ports, const dc_port *port, int order);

// The port that has this mode, the mode's order, and its name: "in", "in@2" and so on.
const dc_port *dc_port_of(const dc_ports *ports, int mode);
int dc_order_of(const dc_ports *ports, int mode);
const char *dc_mode_name(const dc_ports *ports, int mode, dc_pool *pool);

#endif
