// A band diagram as a table and a plot.
#ifndef DC_OUTPUT_BANDS_H
#define DC_OUTPUT_BANDS_H

#include "folder.h"
#include "plan/problem.h"
#include "solve/modes/band_diagram.h"

bool dc_write_bands(const dc_problem *problem, const dc_band_request *path, const dc_bands *bands,
                    dc_folder *folder, dc_error *error);

#endif
