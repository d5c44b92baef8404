// `repeat`: copies of a shape or a source, on a lattice of one or two steps.
#ifndef DC_CASE_REPEATS_H
#define DC_CASE_REPEATS_H

#include "reader.h"

typedef struct {
  int count;
  double (*shifts)[2]; // the first index runs fastest
} dc_copies;

// `extent` has the lowest and the highest corner of what is repeated. A null node gives one copy,
// in its place. More than `most` are refused.
bool dc_read_repeat(dc_reader *r, const dc_node *node, double extent[2][2], int most,
                    dc_copies *copies);

// Puts the copies in place of the geometry's last shape.
bool dc_repeat_last_shape(dc_reader *r, const dc_node *node);

#endif
