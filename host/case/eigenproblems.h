// Reads the keys `modes`, `revolve` and `symmetry`.
#ifndef DC_CASE_EIGENPROBLEMS_H
#define DC_CASE_EIGENPROBLEMS_H

#include "reader.h"

bool dc_read_modes(dc_reader *r, const dc_node *node);
bool dc_read_revolve(dc_reader *r, const dc_node *node);
bool dc_read_symmetry(dc_reader *r, const dc_node *node);

#endif
