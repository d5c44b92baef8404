// The runs of a case with ports after its first: one for each further mode that is launched.
#ifndef DC_JOBS_EXCITE_H
#define DC_JOBS_EXCITE_H

#include "simulation.h"

// Ends with the S-parameters. `run` takes a simulation to its end, without files.
bool dc_excite_others(dc_simulation *sim, bool (*run)(dc_simulation *, dc_error *),
                      dc_error *error);

#endif
