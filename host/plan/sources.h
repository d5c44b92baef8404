// The loads of the case's own sources.
#ifndef DC_PLAN_SOURCES_H
#define DC_PLAN_SOURCES_H

#include "coupler.h"

bool dc_load_sources(dc_coupler *b);

#endif
