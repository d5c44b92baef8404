#include "labels.h"

#include <stdio.h>
#include <string.h>

static dc_label labelled(const char *name, const char *before, const char *unit,
                         const char *after) {
  dc_label label;
  snprintf(label.text, sizeof label.text, "%.60s (%.8s%.40s%.8s)", name, before, unit, after);
  return label;
}

dc_label dc_length_label(const dc_problem *problem, const char *name) {
  return labelled(name, "", problem->unit ? problem->unit : "case units", "");
}

static bool is_in_si(const dc_problem *problem) {
  return problem->unit && !strcmp(problem->unit, "m");
}

dc_label dc_time_label(const dc_problem *problem) {
  if (problem->physics->kind == DC_ACOUSTIC)
    return labelled("Time", "", is_in_si(problem) ? "s" : "case units", "");
  return labelled("Time", "", problem->unit ? problem->unit : "length", " / c");
}

dc_label dc_frequency_label(const dc_problem *problem) {
  if (problem->physics->kind == DC_ACOUSTIC)
    return labelled("Frequency", "", is_in_si(problem) ? "Hz" : "case units", "");
  return labelled("Frequency", "c / ", problem->unit ? problem->unit : "length", "");
}

bool dc_plot_spectra(const dc_problem *problem, dc_plot plot, dc_folder *folder, const char *name,
                     dc_error *error) {
  dc_pool pool = {0};
  bool by_wavelength = problem->band.by_wavelength && plot.x[0] > 0;
  dc_label axis =
      by_wavelength ? dc_length_label(problem, "Wavelength") : dc_frequency_label(problem);
  double *x = DC_NEW(&pool, double, plot.point_count);
  for (int k = 0; x && k < plot.point_count; k++)
    x[k] = by_wavelength ? 1 / plot.x[k] : plot.x[k];
  plot.x = x;
  plot.labels[0] = axis.text;
  bool ok = dc_pool_ok(&pool, error) && dc_write_plot(&plot, folder, name, error);
  dc_pool_free(&pool);
  return ok;
}
