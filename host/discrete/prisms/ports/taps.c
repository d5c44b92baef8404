#include "taps.h"

#include "analysis/spectra.h"
#include "discrete/prisms/couplings.h"

#include <string.h>

enum { OVERLAP = DC_SHAPES, COEFFICIENTS };

// Real profiles that are orthonormal.
typedef struct {
  int size, count;
  const double *areas;
  double *vectors, *rest;
} span;

static double product(const span *s, const double *u, const double *v) {
  double sum = 0;
  for (int k = 0; k < s->size; k++)
    sum += s->areas[k] * u[k] * v[k];
  return sum;
}

// Takes in what `rest` has outside the span, if its square is more than `least`.
static bool widen(span *s, double least, dc_pool *pool) {
  for (int turn = 0; turn < 2 * s->count; turn++) {
    const double *v = s->vectors + (int64_t)(turn % s->count) * s->size;
    double part = product(s, v, s->rest);
    for (int k = 0; k < s->size; k++)
      s->rest[k] -= part * v[k];
  }
  double square = product(s, s->rest, s->rest);
  if (!(square > least)) return true;
  s->vectors = dc_pool_grow(pool, s->vectors, (size_t)s->count, (size_t)s->size * sizeof(double));
  if (!s->vectors) return false;
  for (int k = 0; k < s->size; k++)
    s->vectors[(int64_t)s->count * s->size + k] = s->rest[k] / sqrt(square);
  s->count++;
  return true;
}

static bool cover_profile(span *s, const double complex *profile, double tolerance, dc_pool *pool) {
  double square = 0;
  for (int k = 0; k < s->size; k++)
    square += s->areas[k] * creal(profile[k] * conj(profile[k]));
  for (int part = 0; part < 2; part++) {
    for (int k = 0; k < s->size; k++)
      s->rest[k] = part ? cimag(profile[k]) : creal(profile[k]);
    if (!widen(s, tolerance * tolerance * square, pool)) return false;
  }
  return true;
}

static void reduce_row(const dc_patterns *p, const span *s, double complex *const profiles[2],
                       double complex *row) {
  for (int k = 0; k < s->size; k++)
    row[OVERLAP] += s->areas[k] * profiles[0][k] * profiles[1][k];
  for (int m = 0; m < 2 * p->count; m++) {
    const double *pattern = p->patterns[m / p->count] + (int64_t)(m % p->count) * s->size;
    for (int k = 0; k < s->size; k++)
      row[COEFFICIENTS + m] += pattern[k] * profiles[m / p->count][k];
  }
}

// What the patterns miss meets only stray light.
bool dc_find_patterns(dc_coupler *b, const dc_port_section *section, const dc_mode_table *table,
                      dc_patterns *p) {
  int size = dc_profile_size(section), rows = table->sample_count * table->mode_count;
  span spans[2];
  double complex *profiles[2];
  const double *areas = dc_profile_areas(section, &b->scratch);
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    spans[field] = (span){size, .areas = areas, .rest = DC_NEW(&b->scratch, double, size)};
    profiles[field] = DC_NEW(&b->scratch, double complex, size);
    for (int k = 0; b->scratch.refused == 0 && k < rows; k++) {
      dc_sample_profile(section, dc_sample_of(table, 0, k), field, 1, profiles[field]);
      if (!cover_profile(&spans[field], profiles[field], b->problem->accuracy, &b->scratch)) break;
    }
  }
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  *p = (dc_patterns){(int)fmax(spans[0].count, spans[1].count), .table = *table};
  p->table.row_length = COEFFICIENTS + 2 * (size_t)p->count;
  p->table.rows = DC_NEW(b->kept, double complex, (size_t)rows * p->table.row_length);
  for (int field = 0; field < 2; field++) {
    p->patterns[field] = DC_NEW(b->kept, double, (int64_t)p->count *size);
    if (!dc_pool_ok(b->kept, b->error)) return false;
    for (int64_t k = 0; k < (int64_t)spans[field].count * size; k++)
      p->patterns[field][k] = areas[k % size] * spans[field].vectors[k];
  }
  for (int k = 0; k < rows; k++) {
    double complex *row = dc_sample_of(&p->table, 0, k);
    memcpy(row, dc_sample_of(table, 0, k), DC_SHAPES * sizeof *row);
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      dc_sample_profile(section, dc_sample_of(table, 0, k), field, 1, profiles[field]);
    reduce_row(p, spans, profiles, row);
  }
  return true;
}

// `pattern` has the half-edge's nodes, `stride` apart.
typedef struct {
  dc_patch_coupling coupling;
  int half;
  bool is_vector;
  double factor;
  const double *pattern;
  int stride;
} edge_tap;

static void tap_e(dc_coupler *b, edge_tap t) {
  int n = b->basis->n;
  for (int a = 0; a < n; a++)
    dc_couple_row(b, t.coupling, t.is_vector * t.half * n * n + (t.half ? a : a * n),
                  t.factor * t.pattern[a * t.stride]);
}

static void tap_h(dc_coupler *b, edge_tap t) {
  int n = b->basis->n;
  double along[DC_MAX_LINE] = {0}, values[DC_MAX_LINE];
  for (int a = 0; a < n; a++) {
    dc_lagrange(&b->basis->primal, b->basis->dual.x[a], values);
    for (int i = 0; i < n; i++)
      along[i] += values[i] * t.pattern[a * t.stride];
  }
  dc_lagrange(&b->basis->primal, 0, values);
  for (int i = 0; i < n; i++)
    for (int k = 0; k < n; k++)
      dc_couple_row(b, t.coupling, t.is_vector * t.half * n * n + (t.half ? k * n + i : i * n + k),
                    t.factor * along[i] * values[k]);
}

// The two sides' values of h are weighed by the masses of e, each by the other's. A launch makes
// h jump, and a levelled step disturbs its two sides in opposite ways. So their plain mean is read,
// and the half of the launched wave that this lacks is added later.
static double share_behind(const dc_domain *domain, dc_half_edge edge,
                           const dc_section_taps *taps) {
  if (taps->launched >= 0) return taps->one_way ? 0.5 : 0;
  int32_t behind = dc_cell_across(domain, edge.cell, edge.half);
  if (behind < 0 || domain->triangles[behind / 3].zone == DC_ABSORBING) return 0;
  double front = dc_cell_frame(domain, edge.cell, 0, 0).jacobian;
  return front / (front + dc_cell_frame(domain, behind, 0, 0).jacobian);
}

// With this factor, a field of the front micro-cell is read as a profile has it.
static edge_tap tap_of_front(const dc_coupler *b, const dc_port_section *s, dc_half_edge edge,
                             dc_field field, int plane) {
  bool is_flat = dc_components_on(dc_shape_in(b->problem), field, plane) == 2;
  double factor = field == DC_VECTOR
                      ? (is_flat ? 1 / edge.rise : 1)
                      : dc_handedness(&s->aperture.line) * (is_flat ? -1 / edge.rise : 1);
  return (edge_tap){.coupling = {false, field, plane, edge.cell, b->wiring->tap_count, 0},
                    .half = edge.half,
                    .is_vector = is_flat,
                    .factor = factor,
                    .stride = dc_profile_planes(s)};
}

// The taps are those of e, of h in front, and of h behind. Each field meets the other's pattern.
static void tap_half_edge(dc_coupler *b, const dc_port_section *s, int index,
                          const double *const patterns[2], const dc_section_taps *taps) {
  dc_half_edge edge = dc_half_edge_of(b->domain, &s->aperture.line, index);
  double behind = share_behind(b->domain, edge, taps);
  for (int plane = dc_first_plane(s); plane < dc_first_plane(s) + dc_profile_planes(s); plane++) {
    if (!dc_is_dual(dc_shape_in(b->problem), DC_VECTOR, plane)) continue;
    int point = dc_profile_point(s, index, 0, plane);
    edge_tap e = tap_of_front(b, s, edge, DC_VECTOR, plane),
             front = tap_of_front(b, s, edge, DC_SCALAR, plane);
    e.pattern = patterns[DC_SCALAR] + point;
    tap_e(b, e);
    front.pattern = patterns[DC_VECTOR] + point;
    edge_tap back = front;
    front.coupling.channel += 1;
    front.factor *= 1 - behind;
    tap_h(b, front);
    back.coupling.channel += 2;
    back.coupling.cell = dc_cell_across(b->domain, edge.cell, edge.half);
    back.half = 1 - edge.half;
    back.factor *= behind;
    if (behind > 0) tap_h(b, back);
  }
}

void dc_tap_profile(dc_coupler *b, const dc_port_section *s, dc_field field) {
  int n = b->basis->n, planes = dc_profile_planes(s);
  for (int point = 0; point < dc_profile_size(s); point++, b->wiring->tap_count++) {
    int plane = dc_first_plane(s) + point % planes;
    if (!dc_is_dual(dc_shape_in(b->problem), DC_VECTOR, plane)) continue;
    double unit[DC_MAX_LINE] = {0};
    unit[point / planes % n] = 1;
    edge_tap t = tap_of_front(
        b, s, dc_half_edge_of(b->domain, &s->aperture.line, point / planes / n), field, plane);
    t.pattern = unit;
    t.stride = 1;
    (field == DC_VECTOR ? tap_e : tap_h)(b, t);
  }
}

void dc_tap_patterns(dc_coupler *b, const dc_port_section *s, const dc_patterns *p,
                     const dc_section_taps *taps) {
  for (int64_t first = 0; first < (int64_t)p->count * dc_profile_size(s);
       first += dc_profile_size(s))
    for (int side = 0; side < s->aperture.line.count; side++) {
      const double *const patterns[2] = {p->patterns[0] + first, p->patterns[1] + first};
      for (int half = 0; half < 2; half++)
        tap_half_edge(b, s, 2 * side + half, patterns, taps);
      b->wiring->tap_count += DC_TAPS_PER_POINT;
    }
}

// Gives the products of the field with the patterns, [dc_field of the patterns][pattern].
static void sum_taps(const dc_monitors *m, const double complex *taps, int tap_count, int patterns,
                     int f, double complex *sums) {
  const dc_frequency_band *band = &m->problem->band;
  const double gains[2] = {dc_field_gain(m, DC_SCALAR, band->ascending[f]),
                           dc_field_gain(m, DC_VECTOR, band->ascending[f])};
  memset(sums, 0, 2 * (size_t)patterns * sizeof *sums);
  for (int tap = 0; tap < tap_count; tap++) {
    int field = tap % DC_TAPS_PER_POINT ? DC_SCALAR : DC_VECTOR;
    sums[(1 - field) * patterns + tap / (tap_count / patterns)] +=
        gains[field] * taps[(int64_t)tap * band->count + f];
  }
}

// The field's x is the mode's times the sum of the two waves, and its y goes with their difference.
// There are no conjugates, so this is true of lossy guides too.
bool dc_split_patterns(const dc_monitors *m, const dc_section_taps *own, const dc_ports *ports,
                       int port, const dc_patterns *p, dc_port_waves waves, dc_error *error) {
  const dc_frequency_band *band = &m->problem->band;
  int spectrum = own->spectrum;
  int tap_count = m->wiring->spectrum_tap[spectrum + 1] - m->wiring->spectrum_tap[spectrum];
  int of_x = m->problem->mesh.domain.layers->acoustic ? DC_SCALAR : DC_VECTOR;
  dc_pool pool = {0};
  const double complex *taps = dc_tap_spectra(m, spectrum, &pool);
  double complex *row = DC_NEW(&pool, double complex, p->table.row_length),
                 *sums = DC_NEW(&pool, double complex, 2 * p->count);
  bool ok = dc_pool_ok(&pool, error);
  for (int f = 0; ok && f < band->count; f++) {
    sum_taps(m, taps, tap_count, p->count, f, sums);
    for (int order = 0; order < p->table.mode_count; order++) {
      dc_interpolate_mode(&p->table, order, f, p->table.row_length, row);
      if (row[DC_SQUARE] == 0) continue;
      double complex products[2] = {0, 0}, scale = dc_mode_scale(row, band->ascending[f]);
      for (int k = 0; k < 2 * p->count; k++)
        products[k / p->count] += row[COEFFICIENTS + k] * sums[k];
      products[of_x] *= scale / row[OVERLAP];
      products[1 - of_x] /= scale * row[OVERLAP];
      if (own->one_way && order == own->launched)
        products[DC_VECTOR] +=
            dc_pulse_spectrum(m->problem->experiment.pulse, band->ascending[f]) / 2;
      int place = dc_mode_number(ports, &ports->items[port], order) * band->count + f;
      waves.incoming[place] = (products[1 - of_x] + products[of_x]) / 2;
      waves.outgoing[place] = (products[1 - of_x] - products[of_x]) / 2;
    }
  }
  dc_pool_free(&pool);
  return ok;
}
