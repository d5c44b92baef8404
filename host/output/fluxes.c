#include "fluxes.h"

#include "csv.h"
#include "digits.h"
#include "labels.h"

#include <math.h>

static void put_cell(FILE *out, double value) {
  fputc(',', out);
  if (!isnan(value)) fputs(dc_exact_digits(value).text, out);
}

static bool write_table(const dc_case *c, const dc_spectra *t, const dc_port_runs *runs,
                        dc_folder *folder, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, "fluxes.csv", error)) return false;
  fputs("frequency", file.out);
  for (int k = 0; k < c->flux_count; k++)
    dc_csv_heading(file.out, c->fluxes[k].name.name, NULL);
  for (int k = 0; runs->count && k < c->flux_count; k++)
    dc_csv_heading(file.out, c->fluxes[k].name.name, "share");
  for (int k = 0; k < c->source_count; k++)
    fprintf(file.out, ",source%d.spectrum", k + 1);
  for (int row = 0; row < t->rows; row++) {
    fprintf(file.out, "\n%s", dc_exact_digits(t->frequencies[row]).text);
    for (int64_t k = 0; k < c->flux_count; k++)
      put_cell(file.out, t->power[k * t->rows + row]);
    for (int64_t k = 0; runs->count && k < c->flux_count; k++)
      put_cell(file.out,
               t->power[k * t->rows + row] / dc_launched_power(c, runs, t->frequencies[row]));
    for (int64_t k = 0; k < c->source_count; k++) {
      const double *g = t->sources + 2 * (k * t->rows + row);
      put_cell(file.out, g[0] * g[0] + g[1] * g[1]);
    }
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
}

// The square of the one signal that drives the run, where that is not faint; or NaN.
static double drive_at(const dc_case *c, const dc_spectra *t, const dc_port_runs *runs, int row,
                       double strongest) {
  if (runs->count) return dc_launched_power(c, runs, t->frequencies[row]);
  const double *g = t->sources + 2 * row;
  double square = c->source_count ? g[0] * g[0] + g[1] * g[1]
                                  : pow(cabs(dc_pulse_spectrum(c->pulse, t->frequencies[row])), 2);
  return square > 1e-8 * strongest ? square : (double)NAN;
}

bool dc_write_fluxes(const dc_case *c, const dc_spectra *t, const dc_port_runs *runs,
                     dc_folder *folder, dc_error *error) {
  dc_pool pool = {0};
  dc_curve *curves = DC_NEW(&pool, dc_curve, c->flux_count);
  double *y = DC_NEW(&pool, double, (int64_t)c->flux_count * t->rows), strongest = 0;
  bool ok = dc_pool_ok(&pool, error) && write_table(c, t, runs, folder, error),
       normalised = (c->source_count > 0 || dc_launches_wave(c)) && !dc_any_formula(c->initial);
  for (int k = 1; k < c->source_count; k++)
    normalised &= !strcmp(c->sources[k].signal.text, c->sources[0].signal.text);
  for (int row = 0; normalised && row < t->rows; row++)
    strongest = fmax(strongest, drive_at(c, t, runs, row, 0));
  for (int64_t k = 0; ok && k < c->flux_count; k++) {
    curves[k] = (dc_curve){c->fluxes[k].name.name, y + k * t->rows};
    for (int row = 0; row < t->rows; row++)
      y[k * t->rows + row] =
          t->power[k * t->rows + row] / (normalised ? drive_at(c, t, runs, row, strongest) : 1);
  }
  dc_plot plot = {"Fluxes",      {NULL, normalised ? "Power over the signal's spectrum" : "Power"},
                  t->rows,       t->frequencies,
                  c->flux_count, .curves = curves};
  ok = ok && dc_plot_spectra(c, plot, folder, "fluxes.png", error);
  dc_pool_free(&pool);
  return ok;
}
