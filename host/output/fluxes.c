#include "fluxes.h"

#include "csv.h"
#include "digits.h"
#include "plot.h"

#include <math.h>

static void put_cell(FILE *out, double value) {
  fputc(',', out);
  if (!isnan(value)) fputs(dc_exact_digits(value).text, out);
}

static bool write_table(const dc_case *c, const dc_spectra *t, dc_folder *folder, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, "fluxes.csv", error)) return false;
  fputs("frequency", file.out);
  for (int k = 0; k < c->flux_count; k++)
    dc_csv_heading(file.out, c->fluxes[k].name.name, NULL);
  for (int k = 0; k < c->source_count; k++)
    fprintf(file.out, ",source%d.spectrum", k + 1);
  for (int row = 0; row < t->rows; row++) {
    fprintf(file.out, "\n%s", dc_exact_digits(t->frequencies[row]).text);
    for (int64_t k = 0; k < c->flux_count; k++)
      put_cell(file.out, t->power[k * t->rows + row]);
    for (int64_t k = 0; k < c->source_count; k++) {
      const double *g = t->sources + 2 * (k * t->rows + row);
      put_cell(file.out, g[0] * g[0] + g[1] * g[1]);
    }
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
}

bool dc_write_fluxes(const dc_case *c, const dc_spectra *t, dc_folder *folder, dc_error *error) {
  dc_pool pool = {0};
  dc_curve *curves = DC_NEW(&pool, dc_curve, c->flux_count);
  bool ok = dc_pool_ok(&pool, error) && write_table(c, t, folder, error);
  for (int64_t k = 0; ok && k < c->flux_count; k++)
    curves[k] = (dc_curve){c->fluxes[k].name.name, t->power + k * t->rows};
  ok = ok && dc_write_plot(&(dc_plot){"Power against frequency",
                                      {"Frequency", "Power"},
                                      t->rows,
                                      t->frequencies,
                                      c->flux_count,
                                      .curves = curves},
                           folder, "fluxes.png", error);
  dc_pool_free(&pool);
  return ok;
}
