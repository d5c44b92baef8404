#include "scattering.h"

#include "digits.h"
#include "file.h"
#include "labels.h"

#include <math.h>

static bool write_spectra(const dc_case *c, const dc_scattering *s, dc_folder *folder,
                          dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, "scattering.csv", error)) return false;
  fprintf(file.out, "frequency,%s,%s\n", dc_scattering_name(c, 0), dc_scattering_name(c, 1));
  for (int f = 0; f < c->band.count; f++)
    fprintf(file.out, "%s,%s,%s\n", dc_exact_digits(c->band.ascending[f]).text,
            dc_exact_digits(s->spectra[0][f]).text, dc_exact_digits(s->spectra[1][f]).text);
  const dc_curve curves[] = {{dc_scattering_name(c, 0), s->spectra[0]},
                             {dc_scattering_name(c, 1), s->spectra[1]}};
  dc_label width = dc_length_label(c, "Width");
  dc_plot plot = {"A plane wave",
                  {NULL, c->scattering.periodic ? "Share of the incident power" : width.text},
                  c->band.count,
                  c->band.ascending,
                  2,
                  .curves = curves};
  return dc_file_close(&file, error) && dc_plot_spectra(c, plot, folder, "scattering.png", error);
}

// The plot has the band's ends and middle.
static bool write_far_field(const dc_case *c, const dc_scattering *s, dc_folder *folder,
                            dc_error *error) {
  dc_file file;
  int angles = c->scattering.angles, shown = c->band.count < 3 ? c->band.count : 3;
  if (!dc_file_open(&file, folder, "far_field.csv", error)) return false;
  fputs("frequency,angle,width\n", file.out);
  for (int k = 0; k < angles * c->band.count; k++)
    fprintf(file.out, "%s,%s,%s\n", dc_exact_digits(c->band.ascending[k / angles]).text,
            dc_exact_digits(s->angles[k % angles]).text, dc_exact_digits(s->far_field[k]).text);
  char names[3][32];
  dc_curve curves[3];
  for (int k = 0; k < shown; k++) {
    int f = k ? k * (c->band.count - 1) / (shown - 1) : 0;
    snprintf(names[k], sizeof names[k], c->band.by_wavelength ? "λ = %.5g" : "f = %.5g",
             c->band.by_wavelength ? 1 / c->band.ascending[f] : c->band.ascending[f]);
    curves[k] = (dc_curve){names[k], s->far_field + f * angles};
  }
  dc_label width = dc_length_label(c, "Width a radian");
  return dc_file_close(&file, error) &&
         dc_write_plot(&(dc_plot){"The far field",
                                  {"Angle from +x (degrees)", width.text},
                                  angles,
                                  s->angles,
                                  shown,
                                  .curves = curves},
                       folder, "far_field.png", error);
}

bool dc_write_scattering(const dc_case *c, const dc_scattering *s, dc_folder *folder,
                         dc_error *error) {
  return write_spectra(c, s, folder, error) &&
         (c->scattering.angles == 0 || write_far_field(c, s, folder, error));
}
