// fluxes.csv and its plot. The table has a row for each frequency that any flux has.
#include "csv.h"
#include "output.h"
#include "plot.h"
#include "solve/measure.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  int rows, columns;
  double *frequencies;
  double *cells; // [column][row]: the fluxes, then the sources. NaN where a flux has no value
} table;

static int compare_numbers(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double *column(const table *t, int k) {
  return t->cells + (size_t)k * (size_t)t->rows;
}

static bool fill(dc_simulation *sim, dc_pool *pool, table *t, dc_error *error) {
  const dc_case *c = &sim->c;
  *t = (table){0, c->flux_count + c->source_count, DC_NEW(pool, double, c->frequency_count), NULL};
  if (!dc_pool_ok(pool, error)) return false;
  memcpy(t->frequencies, c->frequencies, (size_t)c->frequency_count * sizeof(double));
  qsort(t->frequencies, (size_t)c->frequency_count, sizeof(double), compare_numbers);
  for (int f = 0; f < c->frequency_count; f++)
    if (f == 0 || t->frequencies[f] > t->frequencies[t->rows - 1])
      t->frequencies[t->rows++] = t->frequencies[f];
  t->cells = DC_NEW(pool, double, (int64_t)t->columns * t->rows);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < c->flux_count; k++) {
    for (int row = 0; row < t->rows; row++)
      column(t, k)[row] = NAN;
    for (int f = c->fluxes[k].first; f < c->fluxes[k].first + c->fluxes[k].count; f++) {
      const double *row = bsearch(&c->frequencies[f], t->frequencies, (size_t)t->rows,
                                  sizeof(double), compare_numbers);
      column(t, k)[row - t->frequencies] = sim->results.power[f];
    }
  }
  for (int k = 0; k < c->source_count; k++)
    if (!dc_source_spectrum(sim, k, t->rows, t->frequencies, column(t, c->flux_count + k), error))
      return false;
  return true;
}

static bool write_table(const dc_case *c, const table *t, const char *folder, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, "fluxes.csv", error)) return false;
  fputs("frequency", file.out);
  for (int k = 0; k < c->flux_count; k++)
    dc_csv_heading(file.out, c->fluxes[k].name.name, NULL);
  for (int k = 0; k < c->source_count; k++)
    fprintf(file.out, ",source%d.spectrum", k + 1);
  for (int row = 0; row < t->rows; row++) {
    fprintf(file.out, "\n%s", dc_exact_digits(t->frequencies[row]).text);
    for (int k = 0; k < t->columns; k++)
      fprintf(file.out, ",%s",
              isnan(column(t, k)[row]) ? "" : dc_exact_digits(column(t, k)[row]).text);
  }
  fputc('\n', file.out);
  return dc_file_close(&file, error);
}

bool dc_write_fluxes(dc_simulation *sim, const char *folder, dc_error *error) {
  dc_pool pool = {0};
  table t;
  dc_curve *curves = DC_NEW(&pool, dc_curve, sim->c.flux_count);
  bool ok = fill(sim, &pool, &t, error) && write_table(&sim->c, &t, folder, error);
  for (int k = 0; ok && k < sim->c.flux_count; k++)
    curves[k] = (dc_curve){sim->c.fluxes[k].name.name, column(&t, k)};
  ok = ok && dc_write_plot(&(dc_plot){"Power against frequency", t.rows, t.frequencies,
                                      sim->c.flux_count, curves},
                           folder, "fluxes.png", error);
  dc_pool_free(&pool);
  return ok;
}
