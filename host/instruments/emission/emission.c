// The power is the work that the sources do on the field, so each is tapped as it is loaded.
// Dipoles are enclosed instead, where that can be done.
#include "emission.h"

#include "analysis/spectra.h"
#include "analysis/unit_signal.h"
#include "case/launches.h"
#include "discrete/discretisation.h"
#include "enclosure.h"
#include "output/band_table.h"
#include "output/labels.h"
#include "results/range.h"

#include <math.h>

typedef struct {
  const char *place; // null if it is switched off
} request;

// The results are by the band's frequencies, ascending.
typedef struct {
  int spectrum;
  bool is_enclosed;
  int32_t *first_taps; // [part][source], and the end; within the spectrum
  double *alone;       // a lone point source's power in its own medium; or null
  double *power, *purcell;
} state;

static bool read_keys(dc_reader *r, const dc_node *const *nodes, void *keys) {
  dc_experiment *x = &r->c->experiment;
  bool wanted = false;
  if (!dc_read_switch(r, nodes[0], &wanted)) return false;
  if (!wanted) return true;
  if (x->source_count == 0)
    return dc_refuse_node(nodes[0], r->error,
                          "this is the power that 'sources' give out: add one, or remove this key");
  if (!dc_ask_for_unit_signal(r, nodes[0])) return false;
  ((request *)keys)->place = dc_node_place(nodes[0], r->pool);
  x->watches_band = x->reads_sources = true;
  return true;
}

static bool has_same_medium(const dc_domain *domain, dc_hit first, dc_hit other) {
  const dc_triangle *a = &domain->triangles[first.cell / 3],
                    *b = &domain->triangles[other.cell / 3];
  if (!domain->layers) return dc_same_material(a, b);
  dc_height_place place = dc_place_height(domain->layers, first.z);
  const dc_filling *own = dc_filling_of(domain->layers, a->stack, place.layers[0]);
  for (int k = 0; k < place.count; k++) {
    const dc_filling *f = dc_filling_of(domain->layers, b->stack, place.layers[k]);
    if (f->material != own->material || f->is_block != own->is_block) return false;
  }
  return true;
}

static bool study_point(dc_coupler *b, const dc_source *source, state *s) {
  const dc_frequency_band *band = &b->problem->band;
  dc_hit hits[DC_MAX_HITS];
  int count;
  if (!dc_locate_point(b, source->point, source->group.place, hits, &count)) return false;
  bool is_alone = b->problem->experiment.source_count == 1, has_one_medium = true;
  double *alone = DC_NEW(is_alone ? b->kept : &b->scratch, double, band->count);
  if (!alone) return dc_fail(b->error, "out of memory");
  for (int k = 0; k < count; k++) {
    has_one_medium &= has_same_medium(b->domain, hits[0], hits[k]);
    for (int f = 0; f < band->count; f++) {
      alone[f] = b->problem->discretisation->couple.power_alone(b->problem, source->component,
                                                                hits[k], band->ascending[f]);
      if (isinf(alone[f]))
        return dc_refuse(b->error,
                         "%s: this point lies in or on a lossy material, to which it would give an "
                         "infinite power: move it out, or remove 'emission'",
                         source->group.place);
    }
  }
  if (!is_alone) return true;
  if (!has_one_medium) {
    dc_notice(b->log, "%s: this point lies between two materials, and so has no Purcell factor",
              source->group.place);
    return true;
  }
  dc_evaluator profile;
  double size = 0;
  dc_evaluator_open(&profile, &source->profile);
  bool ok = dc_evaluate_at(&profile, source->point, 0, &size, b->error);
  dc_evaluator_close(&profile);
  for (int f = 0; f < band->count; f++)
    alone[f] *= size * size;
  s->alone = alone;
  return ok;
}

static bool place(dc_mount mount, dc_coupler *b) {
  const request *given = mount.keys;
  const dc_problem *problem = b->problem;
  const dc_source *sources = problem->experiment.sources;
  state *s = mount.state;
  if (!given->place) return true;
  int count = problem->experiment.source_count;
  for (int k = 0; k < count; k++)
    if (sources[k].support == DC_AT_POINT && !study_point(b, &sources[k], s)) return false;
  s->first_taps = DC_NEW(b->kept, int32_t, problem->parts * count + 1);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  s->spectrum = dc_begin_spectrum(b, (dc_spectrum){.name = {"emission", given->place},
                                                   .count = problem->band.count,
                                                   .frequencies = problem->band.ascending});
  if (!dc_enclose_sources(b, &s->is_enclosed)) return false;
  if (s->is_enclosed) return true;
  int32_t first = b->wiring->tap_count;
  for (int k = 0; k < problem->parts * count; k++) {
    b->part = k / count;
    if (!problem->discretisation->couple.tap_source(b, &sources[k % count])) return false;
    s->first_taps[k + 1] = b->wiring->tap_count - first;
  }
  return true;
}

// The sum of ∫ profile × field over the sources, each less the phase of its delay.
static double complex overlap(const state *s, const dc_monitors *m, const double complex *taps,
                              int f) {
  const dc_problem *problem = m->problem;
  int count = problem->experiment.source_count;
  double complex sum = 0;
  for (int k = 0; k < problem->parts * count; k++) {
    const dc_source *source = &problem->experiment.sources[k % count];
    double frequency = problem->band.ascending[f];
    double complex factor =
        dc_field_gain(m, dc_field_of(problem->physics, source->component), frequency) *
        cexp(((k < count ? 0 : M_PI / 2) - 2 * M_PI * frequency * source->delay) *
             (double complex)I);
    for (int64_t tap = s->first_taps[k]; tap < s->first_taps[k + 1]; tap++)
      sum += factor * taps[tap * problem->band.count + f];
  }
  return sum;
}

// A point's own field is mostly out of phase with it, and so far greater than the part that takes
// the power. Rounding, and the charge that a signal leaves behind, mix the two.
static bool check_phase(const request *given, const dc_readings *readings, double leak,
                        double leak_of_charge) {
  const dc_problem *problem = readings->problem;
  const double rounding = problem->precision == DC_SINGLE ? 1e-7 : 1e-11, unpredicted = 1e-8;
  double complex charge = 0;
  if (!readings->monitors->phasors && !dc_unit_signal_at(readings->monitors, readings->signals, 1,
                                                         &(double){0}, &charge, readings->error))
    return false;
  double error = fmax(rounding * leak, fmin(cabs(charge) * leak_of_charge, unpredicted * leak));
  if (error > problem->accuracy)
    dc_warn(
        readings->log,
        "%s: a source's near field is so strong that its power may be off by %.1g of itself: use "
        "'signal: pulse' and 'precision: double', or the flux out of a box about it",
        given->place, error);
  return true;
}

static bool find_work(dc_mount mount, const dc_readings *readings, const double complex *unit,
                      dc_pool *scratch) {
  const state *s = mount.state;
  const double complex *taps = dc_tap_spectra(readings->monitors, s->spectrum, scratch);
  if (!dc_pool_ok(scratch, readings->error)) return false;
  double greatest = 0, leak = 0, leak_of_charge = 0;
  for (int f = 0; f < readings->problem->band.count; f++) {
    double complex work = overlap(s, readings->monitors, taps, f) / unit[f] / 2;
    s->power[f] = readings->problem->physics->source_sign * creal(work);
    greatest = fmax(greatest, s->power[f]);
    leak = fmax(leak, cabs(work));
    leak_of_charge = fmax(leak_of_charge, cabs(work / unit[f]));
  }
  return check_phase(mount.keys, readings, leak / greatest, leak_of_charge / greatest);
}

static bool find_flux(const state *s, const dc_readings *readings, const double complex *unit,
                      dc_pool *scratch) {
  const double *flux = dc_flux_out_of_patch(readings, s->spectrum, scratch);
  for (int f = 0; flux && f < readings->problem->band.count; f++)
    s->power[f] = flux[f] / (2 * pow(cabs(unit[f]), 2));
  return flux != NULL;
}

static bool conclude(dc_mount mount, const dc_readings *readings) {
  state *s = mount.state;
  if (!s->first_taps) return true;
  int count = readings->problem->band.count;
  s->power = DC_NEW(readings->pool, double, count);
  s->purcell = s->alone ? DC_NEW(readings->pool, double, count) : NULL;
  if (!dc_pool_ok(readings->pool, readings->error)) return false;
  dc_pool scratch = {0};
  const double complex *unit =
      dc_unit_signal(readings->monitors, readings->signals, &scratch, readings->error);
  bool ok = unit && (s->is_enclosed ? find_flux(s, readings, unit, &scratch)
                                    : find_work(mount, readings, unit, &scratch));
  for (int f = 0; s->alone && f < count; f++)
    s->purcell[f] = s->alone[f] > 0 ? s->power[f] / s->alone[f] : (double)NAN;
  dc_pool_free(&scratch);
  return ok;
}

static bool report(dc_mount mount, const dc_readings *readings, dc_detail detail, dc_tree *t) {
  (void)detail;
  const state *s = mount.state;
  const dc_frequency_band *band = &readings->problem->band;
  if (!readings->concluded || !s->power) return true;
  dc_value *all = dc_add_map(t, &t->root, "emission");
  dc_add_numbers(t, all, "frequency", band->ascending, band->count)->audience = DC_NOT_FOR_PEOPLE;
  dc_add_numbers(t, all, "power", s->power, band->count)->audience = DC_NOT_FOR_PEOPLE;
  dc_add_range(band, "power", s->power, t, all);
  if (!s->purcell) return true;
  dc_add_numbers(t, all, "purcell", s->purcell, band->count)->audience = DC_NOT_FOR_PEOPLE;
  dc_add_range(band, "purcell", s->purcell, t, all);
  return true;
}

static bool write_files(dc_mount mount, const dc_readings *readings, const dc_value *results,
                        const dc_gallery *gallery) {
  (void)mount;
  const dc_value *all = dc_value_find(results, "emission", DC_FOR_PROGRAMS);
  const dc_frequency_band *band = &readings->problem->band;
  if (!all) return true;
  bool has_purcell = dc_value_find(all, "purcell", DC_FOR_PROGRAMS) != NULL;
  dc_column columns[2] = {{.name = "power", .values = dc_numbers_in(all, "power")}};
  if (has_purcell)
    columns[1] = (dc_column){.name = "purcell", .values = dc_numbers_in(all, "purcell")};
  if (!dc_write_band_table(band, columns, 1U + has_purcell, gallery->folder, "emission.csv",
                           readings->error))
    return false;
  dc_plot plot = {.caption = "Emission",
                  .labels = {NULL, has_purcell ? "Purcell factor" : "Mean power for a unit signal"},
                  .point_count = band->count,
                  .x = band->ascending,
                  .curve_count = 1,
                  .curves = &(dc_curve){NULL, columns[has_purcell].values}};
  return dc_plot_spectra(readings->problem, plot, gallery->folder, "emission.png", readings->error);
}

const dc_instrument dc_emission_instrument = {
    .keys = {.names = {"emission"}, .size = sizeof(request), .read = read_keys},
    .state_size = sizeof(state),
    .place = place,
    .conclude = conclude,
    .report = report,
    .write = write_files};
