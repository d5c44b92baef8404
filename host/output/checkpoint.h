// checkpoint.h5, whose layout is in docs/checkpoints.md. Rank 0 has the file.
#ifndef DC_CHECKPOINT_H
#define DC_CHECKPOINT_H

#include "checkpoint_layout.h"

#define DC_CHECKPOINT_NAME "checkpoint.h5"

typedef struct {
  dc_engine *engine; // null for none
  dc_run_record *record;
} dc_run_state;

typedef struct {
  dc_checkpoint_header header;       // with what the run chose, and how far the runs have come
  const dc_warnings *setup_warnings; // those of making the problem
  dc_run_state runs[2];              // by dc_stored_run
  dc_run_tables kept;                // has the header's `runs_done` rows
  dc_warnings *later_warnings;       // those of the runs after the first
} dc_checkpoint_contents;

// All ranks call this.
bool dc_checkpoint_write(const dc_checkpoint_contents *contents, dc_folder *folder,
                         dc_error *error);

// Opens the file and reads its format's version, which stays 0 if there is no file. Refuses a later
// release's. `c` is zeroed, and must be closed whatever happens. Only rank 0 calls this.
bool dc_checkpoint_open(dc_checkpoint *c, const char *folder, dc_error *error);
void dc_checkpoint_close(dc_checkpoint *c);

// Whether the header has been read, and its counts and step are possible.
bool dc_header_is_sound(const dc_checkpoint *c);

// Takes an engine from step 0 to where this run stood. All ranks call this, and have the header.
// The record's snapshots go into `pool`.
bool dc_checkpoint_read_run(dc_checkpoint *c, const char *folder, dc_stored_run run,
                            dc_readings_mover *move_readings, dc_run_state state, dc_pool *pool,
                            dc_error *error);

bool dc_refuse_damaged(const char *folder, dc_error *error);
bool dc_refuse_other_case(const char *folder, dc_error *error);

#endif
