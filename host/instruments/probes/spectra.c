#include "spectra.h"

#include "analysis/spectra.h"
#include "analysis/unit_signal.h"
#include "output/band_table.h"
#include "output/labels.h"
#include "results/range.h"

#include <math.h>

enum { MOST_VALUES = 1000000 }; // probes times frequencies

// The recurrence that ended the run holds for the probes too.
static void add_tails(const dc_monitors *m, const dc_recurrence *r, int count,
                      double complex *sums) {
  int columns = dc_probe_columns(m->problem);
  for (int f = 0; f < count; f++) {
    double complex weights[DC_MOST_TERMS];
    dc_tail_weights(r, m->problem->band.ascending[f], weights);
    for (int k = 0; k < r->order; k++) {
      const double *row = m->history + (r->end - 1 - k) * m->stride * columns;
      for (int column = 0; column < columns; column++)
        sums[column * count + f] += weights[k] * row[column];
    }
  }
}

// Gives [column][frequency], at the band's first `count` frequencies.
static double complex *transform_columns(const dc_readings *readings, int count, dc_pool *pool) {
  enum { RUN = 1 << 20 };
  const dc_monitors *m = readings->monitors;
  int columns = dc_probe_columns(m->problem);
  int64_t last = m->step / m->stride, width = (int64_t)m->stride * columns;
  double complex *sums = DC_NEW(pool, double complex, (int64_t)columns *count);
  dc_transform t;
  if (!dc_transform_init(&t, columns, count, m->problem->band.ascending, m->stride * m->dt, pool,
                         readings->error))
    return NULL;
  for (int64_t first = 0; first <= last; first += RUN)
    dc_transform_add(&t, first, (int)fmin(RUN, (double)(last + 1 - first)),
                     m->history + first * width, (size_t)width, m->threads);
  dc_transform_read(&t, last, (double *)sums);
  if (m->tails) add_tails(m, readings->recurrence, count, sums);
  return sums;
}

// The same from a solver that has given the taps' own.
static double complex *sum_phasors(const dc_readings *readings, dc_pool *pool) {
  const dc_monitors *m = readings->monitors;
  const int32_t *first = m->wiring->probe_tap;
  int64_t numbers = (int64_t)m->problem->physics->component_count * m->problem->band.count;
  int probes = m->problem->parts * m->problem->experiment.probe_count;
  double complex *sums = DC_NEW(pool, double complex, probes *numbers);
  if (!dc_pool_ok(pool, readings->error)) return NULL;
  for (int probe = 0; probe < probes; probe++)
    for (int64_t k = (int64_t)first[probe] * m->problem->band.count;
         k < (int64_t)first[probe + 1] * m->problem->band.count; k++)
      sums[probe * numbers + k % numbers] += m->probe_phasors[k];
  return sums;
}

// The scalars' greatest size in the last twentieth of the run, over that in all of it.
static double share_left(const dc_monitors *m) {
  int64_t columns = dc_probe_columns(m->problem), late = (m->step - m->step / 20) * columns;
  double peak = 0, left = 0;
  for (int64_t k = 0; k < (m->step + 1) * columns; k++) {
    if (dc_field_of(m->problem->physics, (int)(k % columns)) != DC_SCALAR) continue;
    peak = fmax(peak, fabs(m->history[k]));
    if (k >= late) left = fmax(left, fabs(m->history[k]));
  }
  return left / peak;
}

static void join_parts(const dc_monitors *m, int count, const double complex *sums,
                       double complex *spectra) {
  const dc_problem *problem = m->problem;
  int components = problem->physics->component_count;
  for (int k = 0; k < components * problem->experiment.probe_count; k++) {
    const double complex *real =
        sums + (k / components * dc_component_count(problem) + k % components) * count;
    double complex *own = spectra + k * problem->band.count;
    for (int f = 0; f < count; f++) {
      own[f] =
          real[f] + (problem->parts == 2 ? real[components * count + f] * (double complex)I : 0);
      own[f] *= dc_field_gain(m, dc_field_of(problem->physics, k), problem->band.ascending[f]);
    }
    for (int f = count; f < problem->band.count; f++)
      own[f] = NAN;
  }
}

bool dc_transform_probes(const dc_readings *readings, double complex **spectra) {
  const dc_problem *problem = readings->problem;
  const dc_monitors *m = readings->monitors;
  int probes = problem->experiment.probe_count,
      count = dc_sampled_count(&problem->band, m->stride * m->dt);
  *spectra = NULL;
  if (count == 0 || !dc_has_one_signal(&problem->experiment, &problem->demands)) return true;
  if ((double)probes * problem->band.count > MOST_VALUES) {
    dc_notice(readings->log,
              "%s: the probes get no spectra, as the limit is %d probes times frequencies",
              problem->source, MOST_VALUES);
    return true;
  }
  double left = problem->time.open_ended ? 0 : share_left(m);
  if (left > problem->accuracy)
    dc_notice(readings->log,
              "%s: the probes' spectra are cut off at %.2g of their signal's peak: for whole ones, "
              "use a pulse and 'end: auto'",
              problem->source, left);
  *spectra = DC_NEW(readings->pool, double complex,
                    problem->physics->component_count *probes * problem->band.count);
  if (!dc_pool_ok(readings->pool, readings->error)) return false;
  dc_pool scratch = {0};
  const double complex *sums = dc_has_series(m) ? transform_columns(readings, count, &scratch)
                                                : sum_phasors(readings, &scratch);
  if (sums) join_parts(m, count, sums, *spectra);
  dc_pool_free(&scratch);
  return sums != NULL;
}

bool dc_report_probe_spectra(const dc_readings *readings, const double complex *spectra,
                             dc_tree *t) {
  const dc_problem *problem = readings->problem;
  int count = problem->band.count;
  const double complex *unit =
      dc_unit_signal(readings->monitors, readings->signals, &t->pool, readings->error);
  if (!unit) return false;
  dc_value *all = dc_add_map(t, &t->root, "probe_spectra");
  dc_add_numbers(t, all, "frequency", problem->band.ascending, count)->audience = DC_NOT_FOR_PEOPLE;
  int components = problem->physics->component_count;
  for (int k = 0; k < components * problem->experiment.probe_count; k++) {
    bool is_sound = problem->physics->kind == DC_ACOUSTIC;
    const char *name =
        dc_pool_print(&t->pool, "%s.%s", problem->experiment.probes[k / components].name.name,
                      problem->physics->components[k % components]);
    double *re = DC_NEW(&t->pool, double, 3 * count);
    if (!dc_pool_ok(&t->pool, readings->error)) return false;
    double *im = re + count, *size = im + count;
    for (int f = 0; f < count; f++) {
      double complex value = spectra[k * count + f] / unit[f];
      re[f] = creal(value);
      im[f] = cimag(value);
      size[f] = is_sound ? dc_decibels(problem->physics, cabs(value)) : cabs(value);
    }
    dc_value *entry = dc_add_map(t, all, name);
    entry->audience = DC_NOT_FOR_PEOPLE;
    dc_add_numbers(t, entry, "re", re, count);
    dc_add_numbers(t, entry, "im", im, count);
    if (k % components) continue;
    if (is_sound) dc_add_numbers(t, entry, "level", size, count);
    const char *title = dc_pool_print(&t->pool, is_sound ? "%s in dB" : "|%s|", name);
    dc_add_range(&problem->band, title, size, t, all);
  }
  return true;
}

static bool write_plot(const dc_problem *problem, const dc_column *columns, size_t count,
                       dc_pool *pool, dc_folder *folder, dc_error *error) {
  enum { MOST_PROBES = 7 };
  bool is_sound = problem->physics->kind == DC_ACOUSTIC;
  int probes = (int)fmin(MOST_PROBES, problem->experiment.probe_count),
      points = problem->band.count, shown = dc_shown_components(problem->physics);
  double *y = DC_NEW(pool, double, probes *points);
  const char *size = dc_pool_print(
      pool, "|%s|", shown > 1 ? problem->physics->vector_name : problem->physics->components[0]);
  if (!dc_pool_ok(pool, error)) return false;
  dc_curve curves[MOST_PROBES];
  for (int k = 0; k < probes; k++, y += points) {
    const dc_column *own = columns + count / (size_t)problem->experiment.probe_count * (size_t)k;
    for (int f = 0; f < points; f++)
      for (int part = 0; part < 2 * shown; part++)
        y[f] = is_sound ? own[2].values[f] : hypot(y[f], own[part].values[f]);
    curves[k] = (dc_curve){problem->experiment.probes[k].name.name, y};
  }
  dc_plot plot = {.caption = "Probes, for a unit signal",
                  .labels = {NULL, is_sound ? "Level (dB re 20 µPa)" : size},
                  .point_count = points,
                  .x = problem->band.ascending,
                  .curve_count = probes,
                  .curves = curves};
  return dc_plot_spectra(problem, plot, folder, "probe_spectra.png", error);
}

bool dc_write_probe_spectra(const dc_problem *problem, const dc_value *results, dc_folder *folder,
                            dc_error *error) {
  const dc_value *all = dc_value_find(results, "probe_spectra", DC_FOR_PROGRAMS);
  if (!all) return true;
  dc_pool pool = {0};
  dc_column *columns = DC_NEW(&pool, dc_column, 3 * all->count);
  if (!dc_pool_ok(&pool, error)) return false;
  size_t count = 0;
  for (size_t k = 1; k < all->count; k++) { // after the frequencies
    const dc_value *entry = all->items[k];
    for (size_t part = 0; entry->audience & DC_FOR_PROGRAMS && part < entry->count; part++)
      columns[count++] =
          (dc_column){entry->name, entry->items[part]->name, entry->items[part]->numbers};
  }
  bool ok = dc_write_band_table(&problem->band, columns, count, folder, "probe_spectra.csv", error);
  if (ok && problem->output.png) ok = write_plot(problem, columns, count, &pool, folder, error);
  dc_pool_free(&pool);
  return ok;
}
