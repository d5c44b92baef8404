// Materials that a case gives by their names. docs/media.md lists their sources.
#ifndef DC_CASE_NAMED_H
#define DC_CASE_NAMED_H

#include "reader.h"

// Reads the name in `node` into weights that are both 1 so far.
bool dc_read_named_material(dc_reader *r, const dc_node *node, dc_weight weights[2]);

#endif
