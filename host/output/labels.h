// The names of axes, in the case's units.
#ifndef DC_OUTPUT_LABELS_H
#define DC_OUTPUT_LABELS_H

#include "plan/problem.h"
#include "plot.h"

typedef struct {
  char text[160];
} dc_label;

// "x (µm)". Without the case's `unit`, lengths are "case units". Light's times and frequencies
// follow from that with c = 1; sound's are seconds and hertz if the unit is a known one.
dc_label dc_length_label(const dc_problem *problem, const char *name);
dc_label dc_time_label(const dc_problem *problem);
dc_label dc_frequency_label(const dc_problem *problem);

// The level of an amplitude. Sound's is that of a pressure in pascals, re 20 µPa, and light's re 1.
double dc_decibels(const dc_physics *physics, double amplitude);

// "λ = 1.55", "f = 10 GHz" or "f = 0.5", as the band is written.
dc_label dc_name_of_frequency(const dc_frequency_band *band, double frequency);

// Plots curves over these frequencies, which ascend: by wavelength or in GHz, as the band is
// written.
bool dc_plot_spectra(const dc_problem *problem, dc_plot plot, dc_folder *folder, const char *name,
                     dc_error *error);

#endif
