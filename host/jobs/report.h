// Names what the jobs have found, as a tree of results. Only rank 0's has anything in it.
#ifndef DC_REPORT_H
#define DC_REPORT_H

#include "simulation.h"

// Fills sim->results with the summary.
bool dc_report(dc_simulation *sim, dc_error *error);

// Ends a job's list of files, and writes the summary as the last of them.
bool dc_write_report(dc_simulation *sim, const char *name, dc_error *error);

#endif
