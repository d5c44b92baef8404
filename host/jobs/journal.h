// A job's checkpoint: what it goes on from, and what it would have to store now.
#ifndef DC_JOBS_JOURNAL_H
#define DC_JOBS_JOURNAL_H

#include "output/checkpoint.h"
#include "simulation.h"

// Starts zeroed, apart from `sim` and `record`, and must be closed whatever happens.
typedef struct {
  dc_simulation *sim;
  dc_run_record *record; // of the first run
  bool resumed;
  bool kept; // a checkpoint stands in the folder or is asked for, and is to be kept up to date
  dc_warnings later_warnings; // of the runs after the first
  int waiting;                // the later run whose state is still to be read, or 0
  dc_checkpoint source;
  dc_pool pool; // has the record's snapshots
} dc_journal;

// Resumes from the checkpoint in the simulation's folder, or refuses to run over that of an
// unfinished job. It writes nothing. Without `writes`, there is no folder.
bool dc_journal_open(dc_journal *journal, bool writes, dualcell_start start, dc_error *error);
void dc_journal_close(dc_journal *journal);

// Takes the later run of this index from step 0 to where it stood, if the checkpoint has it.
bool dc_journal_resume_later(dc_journal *journal, int index, dc_run_state run, bool *resumed,
                             dc_error *error);

// `run` is the run of this index, unless that is 0.
bool dc_journal_write(dc_journal *journal, int index, dc_run_state run, dc_error *error);

#endif
