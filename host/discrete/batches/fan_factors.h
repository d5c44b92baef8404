// Factors the mass of a vector around one vertex, as dc_fans holds it.
#ifndef DC_BATCHES_FAN_FACTORS_H
#define DC_BATCHES_FAN_FACTORS_H

#include "plan/rows.h"

typedef struct {
  // Gives a micro-cell's mass at its vertex, and false if its field stays zero.
  bool (*of)(const void *context, int32_t cell, dc_symmetric *mass);
  const void *context;
  double scale; // of the solution
} dc_vertex_masses;

void dc_factor_fan(dc_vertex_masses masses, lane_rows factors, int32_t first);

#endif
