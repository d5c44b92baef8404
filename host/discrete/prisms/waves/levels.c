// A tap reads one column. With few orders, each column has a tap for its part of each Fourier
// coefficient. With many, it has one for each unknown, and the sums are made after the run.
#include "levels.h"

#include "analysis/spectra.h"

#include <math.h>

enum { MOST_UNKNOWNS = 6 * DC_MAX_PRISM_CELL };

// Those of one column on the plane.
static int unknown_count(const dc_cell_wave *wave) {
  int n = wave->problem->basis.n;
  return 3 * n * n * dc_polarisation_count(wave->problem);
}

static int coefficient_count(const dc_cell_wave *wave, const dc_level *level) {
  return level->order_count * dc_polarisation_count(wave->problem);
}

// More cost more in each step than they save in the transforms.
static bool has_few_orders(const dc_level *level) {
  return level->order_count <= 5;
}

// A Fourier coefficient is the sum of the unknowns times weight exp(-i phase).
typedef struct {
  double weight, phase;
} term;

static void find_terms(const dc_cell_wave *wave, const dc_level *level, int32_t triangle,
                       int coefficient, term *terms) {
  const dc_problem *problem = wave->problem;
  int n = problem->basis.n, components = dc_polarisation_count(problem);
  dc_component_home home = dc_wave_component(wave, coefficient % components);
  double q[2], factors[2];
  dc_order_vector(&wave->lattice, problem->mesh.domain.bloch,
                  level->orders[coefficient / components], q);
  for (int k = 0; k < 3 * n * n; k++) {
    dc_prism_node node = dc_node_at(&problem->mesh.domain, &problem->basis, home.dual,
                                    3 * triangle + k / (n * n), k / n % n, k % n);
    dc_component_factors(&home, &node.frame, factors);
    for (int c = 0; c < components; c++)
      terms[(node.cell * components + c) * n * n + k % (n * n)] =
          (term){factors[c] * node.weight * node.frame.jacobian / wave->lattice.area,
                 q[0] * node.frame.x[0] + q[1] * node.frame.x[1]};
  }
}

// The next tap gets the real part of an unknown's term, or by the coupler's part the imaginary one.
static void tap_term(dc_coupler *b, const dc_level *level, int32_t triangle, int unknown, term t) {
  int n = b->basis->n,
      per_cell = n * n * dc_components_on(dc_shape_in(b->problem), DC_VECTOR, level->plane);
  if (!b->domain->is_complex) t.weight *= b->part ? -sin(t.phase) : cos(t.phase);
  dc_couple_row(b,
                (dc_patch_coupling){false, DC_VECTOR, level->plane,
                                    3 * triangle + unknown / per_cell, b->wiring->tap_count,
                                    t.phase},
                unknown % per_cell, t.weight);
}

static void tap_coefficients(dc_coupler *b, const dc_cell_wave *wave, const dc_level *level,
                             int32_t triangle) {
  term terms[MOST_UNKNOWNS] = {0};
  for (int k = 0; k < coefficient_count(wave, level); k++) {
    find_terms(wave, level, triangle, k, terms);
    for (b->part = 0; b->part < 2; b->part++, b->wiring->tap_count++)
      for (int unknown = 0; unknown < unknown_count(wave); unknown++)
        tap_term(b, level, triangle, unknown, terms[unknown]);
  }
}

static void tap_unknowns(dc_coupler *b, const dc_cell_wave *wave, const dc_level *level,
                         int32_t triangle) {
  for (int unknown = 0; unknown < unknown_count(wave); unknown++)
    for (b->part = 0; b->part < b->problem->parts; b->part++, b->wiring->tap_count++)
      tap_term(b, level, triangle, unknown, (term){1, 0});
}

void dc_tap_level(dc_coupler *b, const dc_cell_wave *wave, const dc_level *level) {
  for (int32_t t = 0; t < b->domain->count; t++)
    (has_few_orders(level) ? tap_coefficients : tap_unknowns)(b, wave, level, t);
  b->part = 0;
}

// Adds the transforms of a real part, and of the imaginary one after it if there are two.
static void add_parts(const double complex *taps, int parts, int count, double complex factor,
                      double complex *sums) {
  for (int part = 0; part < parts; part++, factor *= (double complex)I)
    for (int f = 0; f < count; f++)
      sums[f] += factor * taps[part * count + f];
}

double complex *dc_read_level(const dc_monitors *m, const dc_cell_wave *wave, const dc_level *level,
                              dc_pool *pool) {
  const dc_frequency_band *band = &m->problem->band;
  int count = band->count, coefficients = coefficient_count(wave, level),
      unknowns = unknown_count(wave), parts = m->problem->parts;
  const double complex *taps = dc_tap_spectra(m, level->spectrum, pool);
  double complex *sums = DC_NEW(pool, double complex, (int64_t)coefficients *count);
  if (!taps || !sums) return NULL;
#pragma omp parallel for num_threads(m->threads)
  for (int k = 0; k < coefficients; k++) {
    double complex *own = sums + (int64_t)k * count;
    term terms[MOST_UNKNOWNS] = {0};
    for (int64_t t = 0; t < m->problem->mesh.domain.count; t++) {
      if (has_few_orders(level)) {
        add_parts(taps + (t * coefficients + k) * 2 * count, 2, count, 1, own);
        continue;
      }
      find_terms(wave, level, (int32_t)t, k, terms);
      for (int u = 0; u < unknowns; u++)
        add_parts(taps + (t * unknowns + u) * parts * count, parts, count,
                  terms[u].weight * cexp(-terms[u].phase * (double complex)I), own);
    }
    for (int f = 0; f < count; f++)
      own[f] *= dc_field_gain(m, DC_VECTOR, band->ascending[f]);
  }
  return sums;
}
