// The ports of a case.
#ifndef DC_CASE_PORT_H
#define DC_CASE_PORT_H

#include "name.h"

// The modes of all ports are numbered together, port by port.
typedef struct {
  dc_name name, curve;
  double into[2];
  int modes, first_mode;
} dc_port;

#endif
