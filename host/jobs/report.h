// Names what the jobs have found, as a tree of results. Only rank 0's has anything in it.
#ifndef DC_REPORT_H
#define DC_REPORT_H

#include "simulation.h"

// Fills sim->results with the summary.
bool dc_report(dc_simulation *sim, dc_detail detail, dc_error *error);

// Writes the summary as it now is, with the job's files so far.
bool dc_write_report(dc_simulation *sim, dc_error *error);

// Writes it as the last file of a job, which has failed with `error` unless it is `ok`.
bool dc_end_files(dc_simulation *sim, bool ok, dc_error *error);

#endif
