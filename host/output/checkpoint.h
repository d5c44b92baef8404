// checkpoint.h5, whose layout is in docs/checkpoints.md. All ranks call these; rank 0 has the file.
#ifndef DC_CHECKPOINT_H
#define DC_CHECKPOINT_H

#include "solve/simulation.h"

// What a run knows beside the simulation's state.
typedef struct {
  double initial_energy;
  int snapshot_count;
  int64_t *snapshots; // their steps; it grows by DC_GROW
} dc_run_record;

// Finds whether the folder has a checkpoint, and refuses DUALCELL_START if that would lose a run.
bool dc_checkpoint_inspect(const dc_simulation *sim, const char *folder, dualcell_start start,
                           bool *exists, dc_error *error);

bool dc_checkpoint_write(dc_simulation *sim, const char *folder, dc_run_record *record,
                         dc_error *error);

// Puts the simulation at the checkpoint's step, with its dt.
bool dc_checkpoint_read(dc_simulation *sim, const char *folder, dc_pool *pool,
                        dc_run_record *record, dc_error *error);

#endif
