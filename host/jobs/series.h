// The results that are too long for a summary: the probes' histories, and the complex spectra.
#ifndef DC_SERIES_H
#define DC_SERIES_H

#include "simulation.h"

// Adds them to sim->results, from the steps so far.
bool dc_report_series(dc_simulation *sim, dc_error *error);

#endif
