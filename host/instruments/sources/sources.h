// `sources`: the user's own signals, at points, on curves and in regions.
#ifndef DC_SOURCES_SOURCES_H
#define DC_SOURCES_SOURCES_H

#include "instruments/instrument.h"

extern const dc_instrument dc_source_instrument;

#endif
