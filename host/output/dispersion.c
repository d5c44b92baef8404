#include "dispersion.h"

#include "digits.h"
#include "file.h"
#include "labels.h"

enum { COLUMNS = 4 };

// A mode that is cut off leaves its cells empty.
static bool write_table(const dc_problem *problem, const dc_waveguide_modes *modes,
                        dc_folder *folder, dc_error *error) {
  static const char *const names[COLUMNS] = {"index", "extinction", "group_index", "te_fraction"};
  const double *tables[COLUMNS] = {modes->index, modes->extinction, modes->group_index,
                                   modes->te_fraction};
  dc_file file;
  if (!dc_file_open(&file, folder, "modes.csv", error)) return false;
  fputs("frequency,wavelength", file.out);
  for (int k = 0; k < COLUMNS * modes->count; k++)
    fprintf(file.out, ",mode%d.%s", k / COLUMNS, names[k % COLUMNS]);
  for (int row = 0; row < problem->band.count; row++) {
    double frequency = problem->band.ascending[row];
    fprintf(file.out, "\n%s,%.15g", dc_exact_digits(frequency).text, 1 / frequency);
    for (int k = 0; k < COLUMNS * modes->count; k++) {
      double value = tables[k % COLUMNS][k / COLUMNS * problem->band.count + row];
      fprintf(file.out, ",%s", isnan(value) ? "" : dc_exact_digits(value).text);
    }
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
}

bool dc_write_dispersion(const dc_problem *problem, const dc_waveguide_modes *modes,
                         dc_folder *folder, dc_error *error) {
  if (!write_table(problem, modes, folder, error)) return false;
  if (problem->band.low == problem->band.high || modes->count == 0) return true;
  dc_pool pool = {0};
  dc_curve *curves = DC_NEW(&pool, dc_curve, modes->count);
  for (int k = 0; curves && k < modes->count; k++)
    curves[k] =
        (dc_curve){dc_pool_print(&pool, "mode %d", k), modes->index + k * problem->band.count};
  dc_plot plot = {.caption = "The modes across the band",
                  .labels = {NULL, "Effective index"},
                  .point_count = problem->band.count,
                  .x = problem->band.ascending,
                  .curve_count = modes->count,
                  .curves = curves};
  bool ok = dc_pool_ok(&pool, error) && dc_plot_spectra(problem, plot, folder, "modes.png", error);
  dc_pool_free(&pool);
  return ok;
}
