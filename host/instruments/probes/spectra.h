// The probes' spectra for a unit signal. They come from the histories, and so need no taps.
#ifndef DC_PROBES_SPECTRA_H
#define DC_PROBES_SPECTRA_H

#include "instruments/instrument.h"

// Gives [probe][component][frequency] over the band, or null if the case has no such result.
bool dc_transform_probes(const dc_readings *readings, double complex **spectra);

bool dc_report_probe_spectra(const dc_readings *readings, const double complex *spectra,
                             dc_tree *tree);

// probe_spectra.csv, and a plot of the first few probes' scalars.
bool dc_write_probe_spectra(const dc_problem *problem, const dc_value *results, dc_folder *folder,
                            dc_error *error);

#endif
