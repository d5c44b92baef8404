#include "measure.h"

#include "fields.h"
#include "formulas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Adds a micro-cell's C e to the triangle's.
static void add_curl(const dc_basis *basis, const double *e, int k, double *curl) {
  int n = basis->n;
  for (int c = 0; c < 2; c++)
    for (int j = 0; j < n; j++) {
      double line[DC_MAX_LINE] = {0};
      for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++)
          line[a] += basis->D[j][b] * e[dc_vector_node(n, c, k, c ? b : a, c ? a : b)];
      for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int a = 0; a < n; a++)
          sum += basis->B[i][a] * line[a];
        curl[dc_scalar_node(n, k, c ? j : i, c ? i : j)] += c ? -sum : sum;
      }
    }
}

// With h± = h ∓ (dt/2) M⁻¹ C e.
static double triangle_energy(const dc_simulation *sim, int32_t triangle, const double *h) {
  int n = sim->basis.n, size = dc_scalar_size(n);
  const double *e = h + size;
  double mass[DC_MAX_SCALARS], curl[DC_MAX_SCALARS], sum = 0;
  memset(curl, 0, (size_t)size * sizeof *curl);
  dc_scalar_masses(&sim->mesh.domain, &sim->basis, triangle, mass);
  for (int k = 0; k < 3; k++) {
    add_curl(&sim->basis, e, k, curl);
    for (int a = 0; a < n; a++)
      for (int b = 0; b < n; b++) {
        dc_symmetric m = dc_symmetric_inverse(
            dc_vector_inverse_mass(&sim->mesh.domain, &sim->basis, 3 * triangle + k, a, b, 0));
        double xi = e[dc_vector_node(n, 0, k, a, b)], eta = e[dc_vector_node(n, 1, k, a, b)];
        sum += m.xx * xi * xi + 2 * m.xy * xi * eta + m.yy * eta * eta;
      }
  }
  for (int node = 0; node < size; node++)
    sum += mass[node] * h[node] * h[node] - pow(sim->dt / 2 * curl[node], 2) / mass[node];
  return sum / 2;
}

typedef struct {
  const dc_simulation *sim;
  const dc_chunk *chunk;
  double time;
  dc_rule rule;
  dc_lattice lattice;
  long double sums[3];
} integration;

// Each triangle leaves its terms at the start of its record, to be added in order.
static void add_terms(integration *in, const dc_chunk *chunk, int count) {
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++)
    for (int k = 0; k < count; k++)
      in->sums[k] += dc_record(chunk, t)[k];
}

static bool add_energy(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  integration *in = context;
#pragma omp parallel for num_threads(in->sim->threads)
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++)
    *dc_record(chunk, t) = triangle_energy(in->sim, t, dc_record(chunk, t));
  add_terms(in, chunk, 1);
  return true;
}

bool dc_measure_energy(dc_simulation *sim, double *energy, dc_error *error) {
  integration in = {.sim = sim};
  bool ok = dc_fields_read(sim, sim->mesh.domain.inner_count, add_energy, &in, error);
  *energy = (double)in.sums[0];
  return ok;
}

static bool triangle_error(void *context, int32_t index, dc_evaluator exact[3], dc_error *error) {
  const integration *in = context;
  int32_t triangle = in->chunk->first + index;
  dc_meaning meaning = dc_meaning_of(in->sim);
  double *record = dc_record(in->chunk, triangle), sums[3] = {0};
  int size = in->rule.n;
  for (int32_t cell = 3 * triangle; cell < 3 * triangle + 3; cell++) {
    dc_sample samples[DC_MAX_RULE * DC_MAX_RULE];
    dc_fields_on_lattice(&meaning, record, cell, &in->lattice, samples);
    for (int p = 0; p < size * size; p++)
      for (int k = 0; k < 3; k++) {
        double value;
        if (!dc_evaluate(&exact[k], samples[p].x[0], samples[p].x[1], in->time, &value, error))
          return false;
        sums[k] += in->rule.w[p / size] * in->rule.w[p % size] * samples[p].jacobian *
                   pow(samples[p].values[k] - value, 2);
      }
  }
  memcpy(record, sums, sizeof sums);
  return true;
}

static bool add_error(void *context, const dc_chunk *chunk, dc_error *error) {
  integration *in = context;
  in->chunk = chunk;
  if (!dc_for_each_with_formulas(in->sim->c.exact, in->sim->threads, chunk->count, triangle_error,
                                 in, error))
    return false;
  add_terms(in, chunk, 3);
  return true;
}

bool dc_measure_error(dc_simulation *sim, double time, double norms[3], dc_error *error) {
  integration in = {.sim = sim, .time = time, .rule = dc_gauss_rule(sim->basis.n + 2)};
  dc_lattice_init(&in.lattice, &sim->basis, in.rule.n, in.rule.x);
  bool ok = dc_fields_read(sim, sim->mesh.domain.inner_count, add_error, &in, error);
  for (int k = 0; k < 3; k++)
    norms[k] = sqrt((double)in.sums[k]);
  return ok;
}

typedef struct {
  dc_hit hit;
  size_t point;
} request;

typedef struct {
  dc_meaning meaning;
  size_t count, done;
  request *requests; // by micro-cell
  double *values;
} sampling;

static int compare_requests(const void *a, const void *b) {
  return ((const request *)a)->hit.cell - ((const request *)b)->hit.cell;
}

static bool list_requests(dc_simulation *sim, size_t count, const double *points, dc_pool *pool,
                          sampling *s, dc_error *error) {
  if (!sim->locator.order &&
      !dc_locator_build(&sim->mesh.domain, &sim->mesh_pool, &sim->locator, error))
    return false;
  for (size_t point = 0; point < count; point++) {
    dc_hit hits[DC_MAX_HITS];
    int found;
    if (!dc_find_point(&sim->locator, points + 2 * point, "dualcell_sample", hits, &found, error))
      return false;
    for (int k = 0; k < found; k++) {
      if (!DC_GROW(pool, s->requests, s->count)) return dc_pool_ok(pool, error);
      s->requests[s->count++] = (request){hits[k], point};
    }
    memset(s->values + 3 * point, 0, 3 * sizeof(double));
  }
  if (s->count) qsort(s->requests, s->count, sizeof *s->requests, compare_requests);
  return true;
}

static bool sample_chunk(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  sampling *s = context;
  for (; s->done < s->count && s->requests[s->done].hit.cell / 3 < chunk->first + chunk->count;
       s->done++) {
    const request *r = &s->requests[s->done];
    double values[3];
    dc_fields_at(&s->meaning, dc_record(chunk, r->hit.cell / 3), r->hit, values);
    for (size_t k = 0; k < 3; k++)
      s->values[3 * r->point + k] += r->hit.share * values[k];
  }
  return true;
}

bool dc_measure_points(dc_simulation *sim, size_t count, const double *points, double *values,
                       dc_error *error) {
  dc_pool pool = {0};
  sampling s = {.meaning = dc_meaning_of(sim)};
  s.values = values;
  bool ok = dc_team_agree(sim->team,
                          !dc_is_root(sim) || list_requests(sim, count, points, &pool, &s, error),
                          error) &&
            dc_fields_read(sim, sim->mesh.domain.count, sample_chunk, &s, error);
  dc_pool_free(&pool);
  return ok;
}
