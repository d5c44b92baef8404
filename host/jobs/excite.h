// Runs a case's excitations after the first, for as long as an instrument asks for more.
#ifndef DC_JOBS_EXCITE_H
#define DC_JOBS_EXCITE_H

#include "march.h"

// Where a GPU has room to spare, starts the next excitations as followers of this one, which is
// prepared.
bool dc_excite_beside(dc_march *leader, dc_error *error);

// The first run has been concluded. Those that the journal has as done are not run again.
bool dc_excite_others(dc_march *first, dc_error *error);

// Frees the runs that those two have left unfinished.
void dc_close_followers(dc_march *first);

#endif
