// The names of axes, in the case's units.
#ifndef DC_OUTPUT_LABELS_H
#define DC_OUTPUT_LABELS_H

#include "plan/problem.h"
#include "plot.h"

typedef struct {
  char text[160];
} dc_label;

// "x (µm)". Without the case's `unit`, lengths are "case units". Light's times and frequencies
// follow from that with c = 1; sound's are seconds and hertz if the unit is the metre.
dc_label dc_length_label(const dc_problem *problem, const char *name);
dc_label dc_time_label(const dc_problem *problem);
dc_label dc_frequency_label(const dc_problem *problem);

// Plots curves over these frequencies, which ascend: by wavelength if the case's band is.
bool dc_plot_spectra(const dc_problem *problem, dc_plot plot, dc_folder *folder, const char *name,
                     dc_error *error);

#endif
