// checkpoint.h5, whose layout is in docs/checkpoints.md. All ranks call these; rank 0 has the file.
#ifndef DC_CHECKPOINT_H
#define DC_CHECKPOINT_H

#include "checkpoint_layout.h"

// Refuses a file that is damaged, or from a later release.
bool dc_checkpoint_peek(const dc_team *team, const char *folder, dc_checkpoint_header *header,
                        dc_error *error);

// Refuses a checkpoint of another problem. If its run was levelled, gives that run's paces.
bool dc_checkpoint_match(const dc_team *team, const char *folder, const dc_problem *problem,
                         dc_pool *pool, dc_pace **paces, dc_error *error);

bool dc_checkpoint_write(dc_engine *engine, dc_folder *folder, dc_run_record *record,
                         dc_error *error);

// The engine is at step 0, with the checkpoint's dt and paces. This puts it at the checkpoint's
// step.
bool dc_checkpoint_read(dc_engine *engine, const char *folder, dc_pool *pool, dc_run_record *record,
                        dc_error *error);

#endif
