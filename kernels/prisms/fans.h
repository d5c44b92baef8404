// The fans and the rim of each plane are solved as those of a mesh in the plane are.
#ifndef DC_PRISMS_FANS_H
#define DC_PRISMS_FANS_H

#include "step/sweep_arguments.h"

// Points a copy of a sweep at what step/fan.h needs of one of the planes that have traces.
STEP void aim_at_plane(dc_sweep *copy, const dc_sweep *whole, int plane) {
  const dc_operator *op = &whole->op;
  int64_t lanes = op->lanes, set = op->columns.fan_set[plane],
          traces = plane * lanes * dc_trace_size(op->n),
          values = plane * lanes * (op->fans.row_count + 1);
  copy->new_traces = (real *)whole->new_traces + traces;
  copy->second_traces = (real *)whole->second_traces + traces;
  copy->fan_values = (real *)whole->fan_values + values;
  copy->op.fans.factors =
      (real *)op->fans.factors + set * lanes * op->fans.row_count * DC_FAN_FACTORS;
  if (!op->deepest) return;
  copy->fan_scratch = (real *)whole->fan_scratch + values;
  copy->op.fans.rim_shares = (real *)op->fans.rim_shares + set * op->fans.rim_count * (op->n - 1);
}

#endif
