// The state at step 0: the initial data, projected in the lumped inner product. The layers start at
// rest.
#ifndef DC_PLANE_START_H
#define DC_PLANE_START_H

#include "engine/engine.h"

// Puts a newly opened engine at step 0, with its monitors. The run is to take `steps` steps.
bool dc_start(dc_engine *engine, int64_t steps, dc_error *error);

#endif
