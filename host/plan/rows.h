// Writes one triangle's numbers into an array of a plan.
#ifndef DC_PLAN_ROWS_H
#define DC_PLAN_ROWS_H

#include "plan.h"

// One lane of a run of rows.
typedef struct {
  const dc_plan *plan;
  void *array;
  size_t first;
} lane_rows;

static inline lane_rows rows_of(const dc_plan *plan, void *array, int64_t row, int32_t slot) {
  return (lane_rows){plan, array, (size_t)(row * plan->op.lanes + slot % plan->op.lanes)};
}

static inline void put(lane_rows rows, int row, double value) {
  dc_real_set(rows.array, rows.plan->precision,
              rows.first + (size_t)row * (size_t)rows.plan->op.lanes, value);
}

static inline double get(lane_rows rows, int row) {
  return dc_real_get(rows.array, rows.plan->precision,
                     rows.first + (size_t)row * (size_t)rows.plan->op.lanes);
}

static inline void put_section(lane_rows rows, int row, dc_section pole) {
  put(rows, row + DC_INPUT, pole.input);
  put(rows, row + DC_DECAY, pole.decay);
  put(rows, row + DC_RESTORING, pole.restoring);
  put(rows, row + DC_DIRECT, pole.direct);
}

#endif
