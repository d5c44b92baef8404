#include "measure.h"

#include "engine/formulas.h"
#include "plan/coupler.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const dc_problem *problem;
  const dc_formula *exact;
  int threads;
  const dc_chunk *chunk;
  double time;
  dc_rule rule;
  dc_lattice lattice;
  int part;
  long double sums[DC_MAX_COMPONENTS];
} integration;

// Each triangle leaves its terms at the start of its record, to be added in order.
static bool triangle_error(void *context, int32_t index, dc_evaluator exact[3], dc_error *error) {
  const integration *in = context;
  int32_t triangle = in->chunk->first + index;
  dc_meaning meaning = dc_meaning_of(in->problem);
  double *record = dc_part_record(in->chunk, triangle, in->part), sums[3] = {0};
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
  for (in->part = 0; in->part < chunk->parts; in->part++) {
    if (!dc_for_each_with_formulas(in->exact + 3 * in->part, in->threads, chunk->count,
                                   triangle_error, in, error))
      return false;
    dc_chunk own = *chunk;
    own.records = dc_part_record(chunk, chunk->first, in->part);
    dc_add_records(&own, 3, in->sums + 3 * in->part);
  }
  return true;
}

bool dc_measure_error(const dc_problem *problem, const dc_formula exact[DC_MAX_COMPONENTS],
                      const dc_view *view, double time, double norms[DC_MAX_COMPONENTS],
                      dc_error *error) {
  integration in = {.problem = problem,
                    .exact = exact,
                    .threads = view->sweeper->hardware->threads,
                    .time = time,
                    .rule = dc_gauss_rule(problem->basis.n + 2)};
  dc_lattice_init(&in.lattice, &problem->basis, in.rule.n, in.rule.x);
  bool ok = dc_fields_read(view, problem->mesh.domain.inner_count, add_error, &in, error);
  for (int k = 0; k < DC_MAX_COMPONENTS; k++)
    norms[k] = sqrt((double)in.sums[k]);
  return ok;
}

typedef struct {
  dc_hit hit;
  size_t point;
} request;

typedef struct {
  dc_meaning meaning;
  int part;
  size_t count, done;
  request *requests; // by micro-cell
  double *values;
} sampling;

static int compare_requests(const void *a, const void *b) {
  return ((const request *)a)->hit.cell - ((const request *)b)->hit.cell;
}

static bool list_requests(const dc_locator *locator, size_t count, const double *points,
                          dc_pool *pool, sampling *s, dc_error *error) {
  for (size_t point = 0; point < count; point++) {
    dc_hit hits[DC_MAX_HITS];
    int found;
    if (!dc_find_point(locator, points + 2 * point, "dualcell_sample", hits, &found, error))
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
  for (; s->part < chunk->parts && s->done < s->count &&
         s->requests[s->done].hit.cell / 3 < chunk->first + chunk->count;
       s->done++) {
    const request *r = &s->requests[s->done];
    double values[3];
    dc_fields_at(&s->meaning, dc_part_record(chunk, r->hit.cell / 3, s->part), r->hit, values);
    for (size_t k = 0; k < 3; k++)
      s->values[3 * r->point + k] += r->hit.share * values[k];
  }
  return true;
}

bool dc_measure_points(const dc_problem *problem, const dc_view *view, const dc_locator *locator,
                       int part, size_t count, const double *points, double *values,
                       dc_error *error) {
  const dc_team *team = view->sweeper->hardware->team;
  dc_pool pool = {0};
  sampling s = {.meaning = dc_meaning_of(problem), .part = part};
  s.values = values;
  bool ok = dc_team_agree(
                team, !dc_is_root(team) || list_requests(locator, count, points, &pool, &s, error),
                error) &&
            dc_fields_read(view, problem->mesh.domain.count, sample_chunk, &s, error);
  dc_pool_free(&pool);
  return ok;
}

static void mean_of_hits(const dc_meaning *meaning, const dc_chunk *chunk, const dc_hit *hits,
                         int count, double means[6]) {
  double sums[6] = {0}, shares = 0;
  for (const dc_hit *hit = hits; hit < hits + count; hit++) {
    if (hit->cell / 3 >= chunk->count) continue;
    shares += hit->share;
    for (int part = 0; part < 2; part++) {
      double values[3];
      dc_fields_at(meaning, dc_part_record(chunk, hit->cell / 3, part), *hit, values);
      for (int k = 0; k < 3; k++)
        sums[2 * k + part] += hit->share * values[k];
    }
  }
  for (int k = 0; k < 6; k++)
    means[k] = shares > 0 ? sums[k] / shares : (double)NAN;
}

void dc_measure_chunks(const dc_problem *problem, const dc_locator *locator, int chunk_count,
                       const dc_chunk *chunks, size_t count, const double *points, double *values) {
  const dc_meaning meaning = dc_meaning_of(problem);
  for (size_t point = 0; point < count; point++) {
    dc_hit hits[DC_MAX_HITS];
    int found = dc_locate(locator, points + 2 * point, hits, DC_MAX_HITS);
    for (int k = 0; k < chunk_count; k++)
      mean_of_hits(&meaning, &chunks[k], hits, found, values + 6 * ((size_t)k * count + point));
  }
}
