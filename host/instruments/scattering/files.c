#include "files.h"

#include "output/band_table.h"
#include "output/far_field.h"
#include "output/labels.h"

static bool write_spectra(const dc_problem *problem, const dc_incidence *given,
                          const dc_value *results, dc_folder *folder, dc_error *error) {
  const double *spectra[] = {dc_numbers_in(results, dc_scattering_name(given, 0)),
                             dc_numbers_in(results, dc_scattering_name(given, 1))};
  const dc_column columns[] = {{.name = dc_scattering_name(given, 0), .values = spectra[0]},
                               {.name = dc_scattering_name(given, 1), .values = spectra[1]}};
  if (!dc_write_band_table(&problem->band, columns, 2, folder, "scattering.csv", error))
    return false;
  const dc_curve curves[] = {{dc_scattering_name(given, 0), spectra[0]},
                             {dc_scattering_name(given, 1), spectra[1]}};
  dc_label width = dc_length_label(problem, "Width");
  dc_plot plot = {"A plane wave",
                  {NULL, given->periodic ? "Share of the incident power" : width.text},
                  problem->band.count,
                  problem->band.ascending,
                  2,
                  .curves = curves};
  return dc_plot_spectra(problem, plot, folder, "scattering.png", error);
}

// As in reflected-1 for a row, and reflected-1+0 in 3D.
static const char *name_of_order(const dc_value *order, dc_pool *pool) {
  const dc_value *numbers = dc_value_find(order, "order", DC_FOR_PROGRAMS);
  const char *name = dc_value_find(order, "side", DC_FOR_PROGRAMS)->text;
  for (size_t k = 0; name && k < numbers->count; k++)
    name = dc_pool_print(pool, "%s%+.0f", name, numbers->numbers[k]);
  return name;
}

static bool write_orders(const dc_problem *problem, const dc_value *orders, dc_folder *folder,
                         dc_error *error) {
  static const char *const parts[] = {"share", "re", "im"}, *const crossed[] = {"cross.re",
                                                                                "cross.im"};
  dc_pool pool = {0};
  size_t count = 0;
  dc_column *columns = DC_NEW(&pool, dc_column, 5 * orders->count);
  for (size_t k = 0; columns && k < orders->count; k++) {
    const dc_value *order = orders->items[k],
                   *cross = dc_value_find(order, "cross", DC_FOR_PROGRAMS);
    const char *name = name_of_order(order, &pool);
    for (int part = 0; part < 3; part++)
      columns[count++] = (dc_column){name, parts[part], dc_numbers_in(order, parts[part])};
    for (int part = 0; cross && part < 2; part++)
      columns[count++] = (dc_column){name, crossed[part], dc_numbers_in(cross, parts[1 + part])};
  }
  bool ok = dc_pool_ok(&pool, error);
  ok = ok && dc_write_band_table(&problem->band, columns, count, folder, "orders.csv", error);
  dc_pool_free(&pool);
  return ok;
}

bool dc_write_scattering(const dc_problem *problem, const dc_incidence *given,
                         const dc_value *results, dc_folder *folder, dc_error *error) {
  if (!write_spectra(problem, given, results, folder, error)) return false;
  if (given->periodic)
    return write_orders(problem, dc_value_find(results, "orders", DC_FOR_PROGRAMS), folder, error);
  if (given->angles == 0) return true;
  dc_label width = dc_length_label(problem, "Width a radian");
  return dc_write_far_field(&problem->band, results, "width", width.text, folder, error);
}
