#include "ports.h"

#include <float.h>

// A port kept to its line as it was drawn, launched the fewest terms, and added no run for an echo.
void dc_ports_as_released(dc_case *c) {
  for (int k = 0; k < c->port_count; k++)
    c->ports[k].choices = (dc_port_choices){.tolerance = FLT_MAX, .measures_ahead = false};
}
