#include "labels.h"

#include <math.h>
#include <stdio.h>

static dc_label labelled(const char *name, const char *before, const char *unit,
                         const char *after) {
  dc_label label;
  snprintf(label.text, sizeof label.text, "%.60s (%.8s%.40s%.8s)", name, before, unit, after);
  return label;
}

dc_label dc_length_label(const dc_problem *problem, const char *name) {
  return labelled(name, "", problem->unit ? problem->unit : "case units", "");
}

dc_label dc_time_label(const dc_problem *problem) {
  if (problem->physics->kind == DC_ACOUSTIC)
    return labelled("Time", "", problem->band.hertz > 0 ? "s" : "case units", "");
  return labelled("Time", "", problem->unit ? problem->unit : "length", " / c");
}

dc_label dc_frequency_label(const dc_problem *problem) {
  if (problem->physics->kind == DC_ACOUSTIC)
    return labelled("Frequency", "", problem->band.hertz > 0 ? "Hz" : "case units", "");
  return labelled("Frequency", "c / ", problem->unit ? problem->unit : "length", "");
}

double dc_decibels(const dc_physics *physics, double amplitude) {
  const double threshold = 20e-6; // a root mean square
  return 20 * log10(physics->kind == DC_ACOUSTIC ? amplitude / (M_SQRT2 * threshold) : amplitude);
}

dc_label dc_name_of_frequency(const dc_frequency_band *band, double frequency) {
  dc_label label;
  snprintf(label.text, sizeof label.text, "%s = %.7g%s%s", band->by_wavelength ? "λ" : "f",
           dc_as_written(band, frequency), band->unit ? " " : "", band->unit ? band->unit : "");
  return label;
}

bool dc_plot_spectra(const dc_problem *problem, dc_plot plot, dc_folder *folder, const char *name,
                     dc_error *error) {
  dc_pool pool = {0};
  bool by_wavelength = problem->band.by_wavelength && plot.x[0] > 0;
  dc_label axis =
      by_wavelength ? dc_length_label(problem, "Wavelength") : dc_frequency_label(problem);
  if (problem->band.unit) axis = labelled("Frequency", "", problem->band.unit, "");
  double *x = DC_NEW(&pool, double, plot.point_count);
  for (int k = 0; x && k < plot.point_count; k++)
    x[k] =
        by_wavelength || problem->band.unit ? dc_as_written(&problem->band, plot.x[k]) : plot.x[k];
  plot.x = x;
  plot.labels[0] = axis.text;
  bool ok = dc_pool_ok(&pool, error) && dc_write_plot(&plot, folder, name, error);
  dc_pool_free(&pool);
  return ok;
}
