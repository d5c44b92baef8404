#include "files.h"

#include "output/csv.h"
#include "output/digits.h"
#include "output/file.h"
#include "output/labels.h"

#include <math.h>
#include <stdlib.h>

// A row for every frequency that any flux has.
typedef struct {
  const dc_value *fluxes;
  int64_t rows, columns, source_count;
  const double *frequencies;
  const double *sources;   // [source][row][2]
  double *powers, *shares; // [flux][row]: NaN where a flux has no value. There may be no shares.
} table;

static double *spread(const table *t, const char *name, dc_pool *pool) {
  if (!dc_value_find(t->fluxes->items[0], name, DC_FOR_PROGRAMS)) return NULL;
  double *values = DC_NEW(pool, double, t->columns * t->rows);
  for (int64_t k = 0; values && k < t->columns; k++) {
    const dc_value *own = dc_value_find(t->fluxes->items[k], "frequency", DC_FOR_PROGRAMS);
    const double *given = dc_numbers_in(t->fluxes->items[k], name);
    for (int64_t row = 0; row < t->rows; row++)
      values[k * t->rows + row] = NAN;
    for (size_t f = 0; f < own->count; f++) {
      const double *row = bsearch(&own->numbers[f], t->frequencies, (size_t)t->rows, sizeof *row,
                                  dc_compare_numbers);
      values[k * t->rows + (row - t->frequencies)] = given[f];
    }
  }
  return values;
}

static double source_power(const table *t, int64_t source, int64_t row) {
  const double *g = t->sources + 2 * (source * t->rows + row);
  return g[0] * g[0] + g[1] * g[1];
}

static void put_cell(FILE *out, double value) {
  fputc(',', out);
  if (!isnan(value)) fputs(dc_exact_digits(value).text, out);
}

static bool write_table(const table *t, dc_folder *folder, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, "fluxes.csv", error)) return false;
  fputs("frequency", file.out);
  for (int64_t k = 0; k < t->columns; k++)
    dc_csv_heading(file.out, t->fluxes->items[k]->name, NULL);
  for (int64_t k = 0; t->shares && k < t->columns; k++)
    dc_csv_heading(file.out, t->fluxes->items[k]->name, "share");
  for (int k = 0; k < t->source_count; k++)
    fprintf(file.out, ",source%d.spectrum", k + 1);
  for (int64_t row = 0; row < t->rows; row++) {
    fprintf(file.out, "\n%s", dc_exact_digits(t->frequencies[row]).text);
    for (int64_t k = 0; k < t->columns; k++)
      put_cell(file.out, t->powers[k * t->rows + row]);
    for (int64_t k = 0; t->shares && k < t->columns; k++)
      put_cell(file.out, t->shares[k * t->rows + row]);
    for (int64_t k = 0; k < t->source_count; k++)
      put_cell(file.out, source_power(t, k, row));
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
}

static double signal_power(const dc_problem *problem, const table *t, int64_t row) {
  if (t->source_count) return source_power(t, 0, row);
  return pow(cabs(dc_pulse_spectrum(problem->experiment.pulse, t->frequencies[row])), 2);
}

// Leaves out the frequencies at which the signal is faint.
static void divide_by_signal(const dc_problem *problem, const table *t) {
  double strongest = 0;
  for (int64_t row = 0; row < t->rows; row++)
    strongest = fmax(strongest, signal_power(problem, t, row));
  for (int64_t k = 0; k < t->columns * t->rows; k++) {
    double power = signal_power(problem, t, k % t->rows);
    t->powers[k] /= power > 1e-8 * strongest ? power : (double)NAN;
  }
}

static bool write_plot(const dc_problem *problem, const table *t, dc_pool *pool, dc_folder *folder,
                       dc_error *error) {
  dc_curve *curves = DC_NEW(pool, dc_curve, t->columns);
  if (!dc_pool_ok(pool, error)) return false;
  bool relative = dc_has_one_signal(&problem->experiment, &problem->demands);
  if (relative && !t->shares) divide_by_signal(problem, t);
  for (int64_t k = 0; k < t->columns; k++)
    curves[k] =
        (dc_curve){t->fluxes->items[k]->name, (t->shares ? t->shares : t->powers) + k * t->rows};
  dc_plot plot = {.caption = "Fluxes",
                  .labels = {NULL, relative ? "Power over the signal's spectrum" : "Power"},
                  .point_count = (int)t->rows,
                  .x = t->frequencies,
                  .curve_count = (int)t->columns,
                  .curves = curves};
  return dc_plot_spectra(problem, plot, folder, "fluxes.png", error);
}

bool dc_write_fluxes(const dc_problem *problem, const dc_value *results, dc_folder *folder,
                     dc_error *error) {
  const dc_value *spectra = dc_value_find(results, "spectra", DC_FOR_PROGRAMS),
                 *sources = dc_value_find(spectra, "sources", DC_FOR_PROGRAMS),
                 *fluxes = dc_value_find(results, "fluxes", DC_FOR_PROGRAMS);
  table t = {.fluxes = fluxes,
             .rows = (int64_t)sources->shape[1],
             .columns = (int64_t)fluxes->count,
             .source_count = (int64_t)sources->shape[0],
             .frequencies = dc_numbers_in(spectra, "frequency"),
             .sources = sources->numbers};
  dc_pool pool = {0};
  t.powers = spread(&t, "power", &pool);
  t.shares = spread(&t, "share", &pool);
  bool ok = t.powers ? dc_pool_ok(&pool, error) : dc_fail(error, "out of memory");
  ok = ok && t.powers && write_table(&t, folder, error);
  ok = ok && write_plot(problem, &t, &pool, folder, error);
  dc_pool_free(&pool);
  return ok;
}
