// One run through time, which pauses for its snapshots, checkpoints and checks.
#ifndef DC_JOBS_MARCH_H
#define DC_JOBS_MARCH_H

#include "agenda.h"
#include "journal.h"
#include "output/album.h"

// Starts zeroed, apart from the first four. The caller frees its pool.
typedef struct dc_march {
  dc_simulation *sim;
  dc_journal *journal;
  bool writes;        // the job has a folder
  dc_gallery gallery; // its folder is null if this run writes no more than checkpoints

  dc_pool pool;
  dc_album album;
  dc_run_record record;
  dc_agenda agenda;
  bool checkpoint_now;
  int64_t first_step, steps_written;
  int64_t looked_at; // the steps before this one have had their checks

  // Null, or the next excitation, which steps along with this one until either ends. It writes
  // nothing meanwhile, and may have a follower of its own.
  struct dc_march *follower;
} dc_march;

// Refuses what would be refused at the end, and writes nothing.
bool dc_march_prepare(dc_march *march, bool resumed, dc_error *error);

// Steps to the end, and puts what it finds into the simulation's findings.
bool dc_march_to_end(dc_march *march, dc_error *error);

// Keeps what can be kept of a job that ends early with this error. dc_march_to_end calls it itself.
void dc_march_salvage(dc_march *march, dc_error *error);

#endif
