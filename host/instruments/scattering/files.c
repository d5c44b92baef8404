#include "files.h"

#include "output/digits.h"
#include "output/file.h"
#include "output/labels.h"

#include <math.h>

static bool write_spectra(const dc_problem *problem, const dc_incidence *given,
                          const dc_value *results, dc_folder *folder, dc_error *error) {
  const double *spectra[] = {dc_numbers_in(results, dc_scattering_name(given, 0)),
                             dc_numbers_in(results, dc_scattering_name(given, 1))};
  dc_file file;
  if (!dc_file_open(&file, folder, "scattering.csv", error)) return false;
  fprintf(file.out, "frequency,%s,%s\n", dc_scattering_name(given, 0),
          dc_scattering_name(given, 1));
  for (int f = 0; f < problem->band.count; f++)
    fprintf(file.out, "%s,%s,%s\n", dc_exact_digits(problem->band.ascending[f]).text,
            dc_exact_digits(spectra[0][f]).text, dc_exact_digits(spectra[1][f]).text);
  const dc_curve curves[] = {{dc_scattering_name(given, 0), spectra[0]},
                             {dc_scattering_name(given, 1), spectra[1]}};
  dc_label width = dc_length_label(problem, "Width");
  dc_plot plot = {"A plane wave",
                  {NULL, given->periodic ? "Share of the incident power" : width.text},
                  problem->band.count,
                  problem->band.ascending,
                  2,
                  .curves = curves};
  return dc_file_close(&file, error) &&
         dc_plot_spectra(problem, plot, folder, "scattering.png", error);
}

// The plot has the band's ends and middle.
static bool write_far_field(const dc_problem *problem, const dc_incidence *given,
                            const dc_value *results, dc_folder *folder, dc_error *error) {
  const double *degrees = dc_numbers_in(results, "angle"),
               *widths = dc_numbers_in(results, "far_field");
  dc_file file;
  int angles = given->angles, shown = problem->band.count < 3 ? problem->band.count : 3;
  if (!dc_file_open(&file, folder, "far_field.csv", error)) return false;
  fputs("frequency,angle,width\n", file.out);
  for (int k = 0; k < angles * problem->band.count; k++)
    fprintf(file.out, "%s,%s,%s\n", dc_exact_digits(problem->band.ascending[k / angles]).text,
            dc_exact_digits(degrees[k % angles]).text, dc_exact_digits(widths[k]).text);
  char names[3][32];
  dc_curve curves[3];
  for (int k = 0; k < shown; k++) {
    int f = k ? k * (problem->band.count - 1) / (shown - 1) : 0;
    snprintf(names[k], sizeof names[k], problem->band.by_wavelength ? "λ = %.5g" : "f = %.5g",
             problem->band.by_wavelength ? 1 / problem->band.ascending[f]
                                         : problem->band.ascending[f]);
    curves[k] = (dc_curve){names[k], widths + f * angles};
  }
  dc_label width = dc_length_label(problem, "Width a radian");
  return dc_file_close(&file, error) &&
         dc_write_plot(&(dc_plot){"The far field",
                                  {"Angle from +x (degrees)", width.text},
                                  angles,
                                  degrees,
                                  shown,
                                  .curves = curves},
                       folder, "far_field.png", error);
}

bool dc_write_scattering(const dc_problem *problem, const dc_incidence *given,
                         const dc_value *results, dc_folder *folder, dc_error *error) {
  return write_spectra(problem, given, results, folder, error) &&
         (given->angles == 0 || write_far_field(problem, given, results, folder, error));
}
