// The loads of the case's own sources.
#ifndef DC_SOURCES_LOADS_H
#define DC_SOURCES_LOADS_H

#include "plan/coupler.h"

bool dc_load_sources(dc_coupler *b);

#endif
