// Traces the curves along which a region's formulas jump.
#ifndef DC_MESH_JUMPS_H
#define DC_MESH_JUMPS_H

#include "probe.h"

// Adds them to `found`, as straight strokes that belong to nothing. They may reach out of the
// region.
bool dc_trace_jumps(dc_formula_probe *probe, double accuracy, dc_pool *pool, dc_strokes *found,
                    dc_error *error);

#endif
