// A plane wave's widths or shares, and its far field, as tables and plots.
#ifndef DC_OUTPUT_SCATTERING_H
#define DC_OUTPUT_SCATTERING_H

#include "analysis/scattering.h"
#include "folder.h"

bool dc_write_scattering(const dc_case *c, const dc_scattering *scattering, dc_folder *folder,
                         dc_error *error);

#endif
