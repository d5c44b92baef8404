// probes.csv, which grows as the run goes on.
#ifndef DC_PROBES_TABLE_H
#define DC_PROBES_TABLE_H

#include "engine/monitors.h"
#include "output/file.h"

// Adds the rows of these steps. From step 0, the file is replaced.
bool dc_write_probes(const dc_monitors *monitors, int64_t first, int64_t last, dc_folder *folder,
                     dc_error *error);

#endif
