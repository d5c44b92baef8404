// Reads a case's materials.
#ifndef DC_CASE_MATERIALS_H
#define DC_CASE_MATERIALS_H

#include "reader.h"

// After the band.
bool dc_read_materials(dc_reader *r, const dc_node *node);

#endif
