// fluxes.csv and its plot.
#ifndef DC_FLUXES_H
#define DC_FLUXES_H

#include "analysis/port_runs.h"
#include "analysis/spectra.h"
#include "file.h"

bool dc_write_fluxes(const dc_case *c, const dc_spectra *spectra, const dc_port_runs *runs,
                     dc_folder *folder, dc_error *error);

#endif
