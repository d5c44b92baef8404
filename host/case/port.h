// The ports of a case.
#ifndef DC_CASE_PORT_H
#define DC_CASE_PORT_H

#include "name.h"

#include <stdbool.h>

// What the program chose for a port. A checkpoint keeps it, as it decides the taps and the loads.
typedef struct {
  double tolerance;    // what the line's ends, the launch or an echo may each add to the error of S
  bool measures_ahead; // of its line while it launches, where the step leaves no error
} dc_port_choices;

// The listed modes of all ports are numbered together, port by port.
typedef struct {
  dc_name name, curve;
  double into[2];
  double shift; // of the plane that S refers to, from the line along `into`
  int modes, first_mode;
  dc_port_choices choices;
} dc_port;

#endif
