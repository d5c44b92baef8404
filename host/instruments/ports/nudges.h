// `gradients`: the case as it is with each named constant changed slightly.
#ifndef DC_PORTS_NUDGES_H
#define DC_PORTS_NUDGES_H

#include "case/instrument_keys.h"
#include "case/model.h"
#include "discrete/ports.h"

typedef struct {
  dc_name name;
  double step;
  const dc_model *model;
} dc_nudge;

// The excitations whose fields make one S-parameter.
typedef struct {
  int out, in;
} dc_port_pair;

// The models' materials have not been resolved.
typedef struct {
  int count, pair_count;
  dc_nudge *items;
  dc_port_pair *pairs;
  const dc_model *model; // without a change
} dc_nudges;

typedef struct {
  dc_ports ports; // It is first, so the keys serve as that too.
  dc_nudges nudges;
} dc_port_keys;

// Reads `ports`, `excite` and `gradients`, and adds the excitations that the last needs.
bool dc_read_port_keys(struct dc_reader *r, const dc_node *const *nodes, void *keys);

#endif
