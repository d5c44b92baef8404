// probes.csv, which grows as the run goes on.
#ifndef DC_PROBES_H
#define DC_PROBES_H

#include "engine/monitors.h"
#include "file.h"

// Brings it up to the step `last`. `rows` says how far it has come: at 0 it is replaced.
bool dc_write_probes(const dc_monitors *monitors, int64_t last, dc_folder *folder, int64_t *rows,
                     dc_error *error);

#endif
