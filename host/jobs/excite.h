// Runs a case's excitations after the first, and finds the S-parameters from them all.
#ifndef DC_JOBS_EXCITE_H
#define DC_JOBS_EXCITE_H

#include "journal.h"

// The first run has been concluded. Those that the journal has as done are not run again. Does
// nothing for a case without ports.
bool dc_excite_others(dc_journal *journal, bool writes, dc_error *error);

#endif
