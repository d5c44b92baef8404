// What initial data holds, from its values on lines through the mesh.
#ifndef DC_ENGINE_INITIAL_DATA_H
#define DC_ENGINE_INITIAL_DATA_H

#include "band.h"

// Integrals of energy: of the data, of its rate of change, and of its error.
typedef struct {
  double value, rate, error;
} dc_data_squares;

// `values` are those at the line's start and then at the rule's nodes, and a wave takes `time` to
// cross it.
dc_data_squares dc_squares_on_line(const dc_rule *rule, const double *values, double time);

// `sums` are those of every `stride`th triangle.
void dc_note_initial_data(const dc_data_squares *sums, int32_t count, int32_t stride,
                          dc_band *band);

#endif
