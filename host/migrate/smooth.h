// Replaces the many short sides of a polygon with few straights and arcs, and keeps its corners.
#ifndef DC_MIGRATE_SMOOTH_H
#define DC_MIGRATE_SMOOTH_H

#include "outline.h"

// Every vertex stays within `tolerance` of the new loop, and every side within twice that.
void dc_add_smoothed(dc_outlines *outlines, int count, double (*points)[2], double tolerance);

#endif
