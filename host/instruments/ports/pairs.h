// The S-parameters that `gradients` differentiates, and the runs that they need.
#ifndef DC_PORTS_PAIRS_H
#define DC_PORTS_PAIRS_H

#include "case/instrument_keys.h"
#include "case/nudges.h"
#include "discrete/ports.h"

// The excitations whose fields make one S-parameter.
typedef struct {
  int out, in;
} dc_port_pair;

typedef struct {
  dc_ports ports; // It is first, so the keys serve as that too.
  dc_nudges nudges;
  int pair_count;
  dc_port_pair *pairs;
  double *
      advances; // [constant][port]: how far its step moves the plane that S refers to, along `into`
} dc_port_keys;

// Reads `ports` and `excite`, and adds the excitations that gradients need.
bool dc_read_port_keys(struct dc_reader *r, const dc_node *const *nodes, void *keys);

#endif
