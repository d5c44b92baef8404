// The probes' scalars as a plot, and as sounds.
#ifndef DC_PROBES_RECORDS_H
#define DC_PROBES_RECORDS_H

#include "engine/monitors.h"
#include "output/folder.h"

// Of the first few probes.
bool dc_plot_probes(const dc_monitors *monitors, dc_folder *folder, dc_error *error);

// probe_NNNN.wav for each probe, at 48 kHz. They share a scale, on which the loudest reaches 0.9.
bool dc_write_sounds(const dc_monitors *monitors, dc_folder *folder, dc_error *error);

#endif
