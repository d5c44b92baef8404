// The CUDA back end's look ahead.
#ifndef DC_CUDA_LOOK_AHEAD_H
#define DC_CUDA_LOOK_AHEAD_H

#include "backend.h"

extern const dc_look_ahead dc_gpu_look_ahead;

#endif
