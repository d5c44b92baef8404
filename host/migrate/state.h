// Reads the attributes and tables in which formats 1 and 2 differ from today's. Only rank 0 calls
// these.
#ifndef DC_MIGRATE_STATE_H
#define DC_MIGRATE_STATE_H

#include "output/checkpoint_layout.h"

// In place of dc_move_header. What the run chose is left for dc_migrate_setup.
void dc_migrate_header(dc_checkpoint *c);

// They go into the checkpoint's pool.
dc_pace *dc_migrate_paces(dc_checkpoint *c, int32_t count);

dc_readings_mover dc_migrate_readings;

#endif
