// What a discretisation does for ports: it finds their modes, launches one, and splits a field into
// them.
#ifndef DC_DISCRETE_PORTS_H
#define DC_DISCRETE_PORTS_H

#include "plan/coupler.h"

typedef struct {
  dc_name name, curve;
  double into[2];
  double z[2];  // the heights that it covers, where there are layers
  double shift; // of the plane that S refers to, from the line along `into`
  int modes, first_mode;
  struct {
    double waist, angle; // 0 for a guide's port; in degrees, counter-clockwise from `into`
  } beam;
} dc_port;

static inline bool dc_is_beam(const dc_port *port) {
  return port->beam.waist > 0;
}

// The listed modes of all ports are numbered together, port by port. An excitation is such a
// number.
typedef struct {
  int count, mode_count;
  dc_port *items;
} dc_ports;

// A port's modes have the orders 0, 1 and so on. Those that no port lists are numbered after the
// listed ones, with a turn for each port.
static inline int dc_mode_number(const dc_ports *ports, const dc_port *port, int order) {
  if (order < port->modes) return port->first_mode + order;
  return ports->mode_count + (order - port->modes) * ports->count + (int)(port - ports->items);
}

// The modes that a port lists, and then the others that matter. Both arrays are [mode][frequency].
typedef struct {
  int count;
  double complex *numbers; // wave numbers; 0 where there is no mode
  double *slowness;        // their slopes by ω; 0 where a mode does not travel
  const void *shapes;      // the discretisation's own
} dc_port_modes;

// The waves of all ports' modes, [mode][frequency].
typedef struct {
  double complex *incoming, *outgoing;
} dc_port_waves;

struct dc_monitors;

typedef struct {
  // How far the listed modes reach beyond the faces of the mesh's box; see plan/collar.h. The mesh
  // has no PML yet. A faulty port gives nothing here, and is refused when it is solved.
  void (*find_margins)(const dc_ports *ports, const dc_problem *problem, double most,
                       double margins[4]);

  // `modes` is by port, and what it points to is kept.
  bool (*solve)(dc_coupler *b, const dc_ports *ports, dc_port_modes *modes);

  // Takes a spectrum for the port, and launches its mode of the order `launched` unless that is -1.
  // Gives what `split` needs, or null on failure.
  const void *(*tap)(dc_coupler *b, const dc_port *port, const dc_port_modes *modes, int launched);

  // Fills in the waves of one port.
  bool (*split)(const struct dc_monitors *monitors, const dc_ports *ports, int port,
                const dc_port_modes *modes, const void *taps, dc_port_waves waves, dc_error *error);
} dc_port_methods;

#endif
