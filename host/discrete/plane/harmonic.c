#include "harmonic.h"

#include "discrete/section/equations.h"
#include "discrete/section/masses.h"
#include "discrete/section/varying.h"

#include <float.h>
#include <math.h>
#include <string.h>

// The PML is made for the stretch 1 + iσ/ω, and stays good for one that is off by this ratio's
// root.
#define PML_RATIO 1.5

// A coupling, at a place in the fields of form.h.
typedef struct {
  int32_t place, channel;
  dc_complex weight;
} entry;

typedef struct {
  int64_t count;
  entry *items;
} entries;

typedef struct {
  dc_form form;
  dc_varying varying;
  dc_system system;
  dc_complex *load, *fields; // the first is zero between solves, but for the first term's places
  dc_pool wiring_pool;
  bool *whole; // [triangle]: its vector is loaded or read
  entries loads, taps;
  int channel_count, tap_count;
} equations;

// Fitted to the cases of perf/solvers.py, on a Zen 5 core.
static void estimate_cost(const equations *q, dc_harmonic *h) {
  const dc_domain *domain = q->form.domain;
  double n = q->form.basis->n, count = domain->count, complex_count = 0;
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++)
    complex_count += t->zone == DC_ABSORBING || dc_has_impedance(t) ||
                     dc_is_dispersive(domain, t, DC_SCALAR) ||
                     dc_is_dispersive(domain, t, DC_VECTOR);
  double cell = n * (n + 2), sides = domain->is_complex ? 2 : 1,
         dense =
             8 * (count + complex_count) * (3 * pow(n - 1, 2) * (cell + 4) + 9 * n * (9 * n + 4)),
         sparse = 16 * sides * count * 8 * n * n * log2(count + 1),
         arrays = 16 * count * 30 * n * n +
                  (double)(sizeof(dc_square_row) + 16) * (double)h->starts[h->term_count];
  h->bytes = dense + sparse + arrays;
  h->solve_seconds = (dense + sparse) / 1.2e10;
  h->factor_seconds = (count + complex_count) * (pow(cell, 3) * 5e-10 + 2.5e-5) +
                      sides * pow(count, 1.5) * pow(n, 3) * 5e-9;
  if (dc_fields_size(&q->form) > INT32_MAX) h->bytes = INFINITY;
}

// Static fields are told apart only by ω², beside the square of a triangle's highest frequency.
static double rounding_of(const dc_domain *domain) {
  double highest = 0;
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++)
    for (int side = 0; side < 3; side++)
      highest = fmax(highest, dc_wave_speed(t) / dc_side_length(t, side));
  return DBL_EPSILON * highest * highest;
}

static bool open_equations(const dc_problem *problem, dc_harmonic *h, dc_error *error) {
  const dc_domain *domain = &problem->mesh.domain;
  equations *q = h->own = DC_NEW(&h->pool, equations, 1);
  if (!dc_pool_ok(&h->pool, error)) return false;
  const dc_curvature about_axis = {1 / (2 * M_PI), 1, 0, domain->axis.m}; // in the units of axis.h
  q->form =
      (dc_form){.kind = problem->physics->kind == DC_ACOUSTIC ? DC_SOUND : DC_ONE_POLARISATION,
                .domain = domain,
                .basis = &problem->basis,
                .curvature = domain->axis.exists ? about_axis : (dc_curvature){0},
                .pml_omega = 1,
                .threads = problem->threads ? problem->threads : 1,
                .is_swept = true};
  if (!dc_count_varying(&q->form, DC_ROW_BLOCK, &h->pool, &q->varying, error)) return false;
  bool has_pml = false;
  for (int32_t t = domain->inner_count; t < domain->count; t++)
    has_pml |= domain->triangles[t].zone == DC_ABSORBING;
  h->term_count = q->varying.count;
  h->starts = q->varying.starts;
  h->widest = !q->varying.is_whole ? 1 : has_pml ? PML_RATIO : (double)INFINITY;
  h->is_closed = !has_pml && dc_first_lossy(domain) < 0;
  h->rounding = rounding_of(domain);
  estimate_cost(q, h);
  return true;
}

static void close_equations(dc_harmonic *h) {
  equations *q = h->own;
  if (q) {
    dc_system_close(&q->system);
    dc_pool_free(&q->wiring_pool);
  }
  dc_pool_free(&h->pool);
  *h = (dc_harmonic){0};
}

static double count_modes(const dc_problem *problem, double frequency) {
  const dc_domain *domain = &problem->mesh.domain;
  double sum = 0, omega = 2 * M_PI * frequency;
  for (int32_t k = 0; k < domain->count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (t->zone == DC_ABSORBING) continue;
    double square = creal(dc_complex_weight(domain, t, DC_SCALAR, omega) *
                          dc_complex_weight(domain, t, DC_VECTOR, omega));
    if (isfinite(square))
      sum += fmax(0, square) * dc_triangle_frame(domain, k, 1.0 / 3, 1.0 / 3).jacobian / 2;
  }
  return sum * omega * omega / (4 * M_PI);
}

static void coefficients(const dc_harmonic *h, double frequency, double complex *theta) {
  const equations *q = h->own;
  for (int k = 0; k < h->term_count; k++)
    theta[k] = dc_term_at(&q->varying.terms[k], 2 * M_PI * frequency);
}

static bool factor(dc_harmonic *h, double frequency, dc_error *error) {
  equations *q = h->own;
  const dc_domain *domain = q->form.domain;
  double omega = q->form.pml_omega = 2 * M_PI * frequency;
  if (!q->load) {
    if (!dc_system_open(&q->system, &q->form, error)) return false;
    q->load = DC_NEW(&h->pool, dc_complex, dc_fields_size(&q->form));
    q->fields = DC_NEW(&h->pool, dc_complex, dc_fields_size(&q->form));
  }
  if (!dc_pool_ok(&h->pool, error) || !dc_list_varying(&q->form, &h->pool, &q->varying, error))
    return false;
  h->weights = q->varying.weights;
  if (!dc_system_condense(&q->system, omega * omega, 0, error)) return false;
  return dc_system_factor(&q->system, domain->is_complex ? domain->bloch : NULL, error);
}

// A load on the twins of bloch.h is one complex load. A tap on them reads a real part, whose
// transform is half of the field's, since the field is taken to have no negative frequencies.
static entry entry_of(const equations *q, dc_field field, bool is_load, dc_coupling c) {
  int n = q->form.basis->n, parts = q->form.domain->is_complex ? 2 : 1,
      component = c.position / (3 * n * n), along = c.position / n % n, across = c.position % n;
  int32_t cell = c.triangle / parts * 3 + c.position / (n * n) % 3;
  int place = field == DC_SCALAR
                  ? (DC_H * n + along) * n + across
                  : dc_tangential_place(&q->form, component, along) + across * (component ? n : 1);
  dc_complex weight = c.weight * (c.triangle % parts ? DC_I : 1);
  if (field == DC_VECTOR) weight = dc_times(weight, q->system.phases[cell]);
  return (entry){cell * (int32_t)dc_cell_size(&q->form) + place, c.channel,
                 is_load ? weight : conj(weight) / parts};
}

static void mark_vector(const equations *q, int32_t place) {
  int32_t size = (int32_t)dc_cell_size(&q->form);
  if (place % size / dc_cell_nodes(&q->form) != DC_H) q->whole[place / (3 * size)] = true;
}

static entries entries_of(equations *q, const dc_couplings lists[2], const dc_channels *channels) {
  entries all = {.items = DC_NEW(&q->wiring_pool, entry, lists[0].count + lists[1].count)};
  for (dc_field field = DC_SCALAR; all.items && field <= DC_VECTOR; field++)
    for (int64_t k = 0; k < lists[field].count; k++) {
      entry e = entry_of(q, field, channels != NULL, lists[field].items[k]);
      if (channels) e.channel = channels->of_signal[field][e.channel];
      mark_vector(q, e.place);
      all.items[all.count++] = e;
    }
  return all;
}

static bool wire(dc_harmonic *h, const dc_channels *channels, dc_error *error) {
  equations *q = h->own;
  dc_pool_free(&q->wiring_pool);
  q->whole = DC_NEW(&q->wiring_pool, bool, q->form.domain->count);
  if (!dc_pool_ok(&q->wiring_pool, error)) return false;
  for (int64_t row = h->starts[1]; row < h->starts[h->term_count]; row++)
    for (int k = 0; k < 3; k++)
      if (q->varying.rows[row].factors[k] != 0) mark_vector(q, q->varying.rows[row].places[k]);
  q->loads = entries_of(q, channels->wiring->loads, channels);
  q->taps = entries_of(q, channels->wiring->taps, NULL);
  q->channel_count = channels->count;
  q->tap_count = channels->wiring->tap_count;
  memset(channels->sizes, 0, (size_t)channels->count * sizeof *channels->sizes);
  for (int64_t k = 0; k < q->loads.count; k++)
    channels->sizes[q->loads.items[k].channel] += dc_norm(q->loads.items[k].weight);
  for (int k = 0; k < channels->count; k++)
    channels->sizes[k] = sqrt(channels->sizes[k]);
  return dc_pool_ok(&q->wiring_pool, error);
}

// The later terms' rows share places, so one thread adds them.
static void solve_for(dc_harmonic *h, dc_harmonic_load load, unsigned wanted) {
  equations *q = h->own;
  const dc_square_row *rows = q->varying.rows, *later = rows + h->starts[1],
                      *end = rows + h->starts[h->term_count];
#pragma omp parallel for num_threads(q->form.threads)
  for (int64_t row = 0; row < q->varying.terms[0].count; row++)
    q->load[rows[row].places[0]] = load.rows[row];
  for (const dc_square_row *row = later; row < end; row++)
    for (int k = 0; k < 3; k++)
      q->load[row->places[k]] += row->factors[k] * load.rows[row - rows];
  for (const entry *e = q->loads.items; e < q->loads.items + q->loads.count; e++)
    q->load[e->place] += dc_times(e->weight, load.amplitudes[e->channel]);

  dc_solve_options options = {dc_kept_components(&q->form), wanted, .whole = q->whole};
  dc_system_solve(&q->system, options, q->load, q->fields);

  for (const dc_square_row *row = later; row < end; row++)
    for (int k = 0; k < 3; k++)
      q->load[row->places[k]] = 0;
  for (const entry *e = q->loads.items; e < q->loads.items + q->loads.count; e++)
    q->load[e->place] = 0;
}

static void solve(dc_harmonic *h, dc_harmonic_load load, dc_harmonic_solution x) {
  const equations *q = h->own;
  solve_for(h, load, dc_kept_components(&q->form));
#pragma omp parallel for num_threads(q->form.threads)
  for (int64_t k = 0; k < h->starts[h->term_count]; k++) {
    const dc_square_row *row = &q->varying.rows[k];
    x.rows[k] = row->factors[0] * q->fields[row->places[0]];
    if (k >= h->starts[1])
      x.rows[k] +=
          row->factors[1] * q->fields[row->places[1]] + row->factors[2] * q->fields[row->places[2]];
  }
  memset(x.overlaps, 0, (size_t)q->channel_count * sizeof *x.overlaps);
  memset(x.taps, 0, (size_t)q->tap_count * sizeof *x.taps);
  for (const entry *e = q->loads.items; e < q->loads.items + q->loads.count; e++)
    x.overlaps[e->channel] += dc_times(conj(q->fields[e->place]), e->weight);
  for (const entry *e = q->taps.items; e < q->taps.items + q->taps.count; e++)
    x.taps[e->channel] += dc_times(e->weight, q->fields[e->place]);
}

static void show(dc_harmonic *h, dc_harmonic_load load, double frequency, double *records) {
  const equations *q = h->own;
  int n = q->form.basis->n, size = dc_scalar_size(n) + dc_vector_size(n);
  solve_for(h, load, dc_all_components(&q->form));
  for (int32_t cell = 0; cell < 3 * q->form.domain->inner_count; cell++) {
    const dc_complex *fields = q->fields + (size_t)cell * dc_cell_size(&q->form);
    double *record = records + 2 * (size_t)size * (size_t)(cell / 3);
    for (int place = 0; place < 3 * n * n; place++) {
      int component = place / (n * n), i = place / n % n, j = place % n,
          at = component == DC_H ? dc_scalar_node(n, cell % 3, i, j)
                                 : dc_scalar_size(n) + dc_vector_node(n, component, cell % 3, i, j);
      dc_complex value = component == DC_H ? fields[place]
                                           : dc_times(fields[place], DC_I / (2 * M_PI * frequency));
      record[at] = creal(value);
      record[size + at] = cimag(value);
    }
  }
}

const dc_harmonic_methods dc_plane_harmonics = {.open = open_equations,
                                                .close = close_equations,
                                                .count_modes = count_modes,
                                                .coefficients = coefficients,
                                                .factor = factor,
                                                .wire = wire,
                                                .solve = solve,
                                                .show = show};
