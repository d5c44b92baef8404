// Reads how long a run is, and when and what it writes.
#ifndef DC_CASE_SCHEDULE_H
#define DC_CASE_SCHEDULE_H

#include "reader.h"

// After all that is launched and recorded.
bool dc_read_time(dc_reader *r, const dc_node *node);
bool dc_read_resonances(dc_reader *r, const dc_node *node);
bool dc_read_output(dc_reader *r, const dc_node *node);

#endif
