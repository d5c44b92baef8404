#include "measure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  dc_hit hit;
  size_t point;
} request;

typedef struct {
  const dc_problem *problem;
  size_t components;
  int part;
  size_t count, done;
  request *requests; // by micro-cell
  double *values;
} sampling;

static int compare_requests(const void *a, const void *b) {
  return ((const request *)a)->hit.cell - ((const request *)b)->hit.cell;
}

// In the plane, a program gives two coordinates.
static void point_at(const dc_problem *problem, const double *points, size_t index, double x[3]) {
  size_t dimensions = (size_t)dc_dimensions(problem->physics);
  x[2] = 0;
  memcpy(x, points + dimensions * index, dimensions * sizeof *x);
}

static bool list_requests(const dc_locator *locator, size_t count, const double *points,
                          dc_pool *pool, sampling *s, dc_error *error) {
  for (size_t point = 0; point < count; point++) {
    dc_hit hits[DC_MAX_HITS];
    int found;
    double x[3];
    point_at(s->problem, points, point, x);
    if (!dc_find_point(locator, x, "dualcell_sample", hits, &found, error)) return false;
    for (int k = 0; k < found; k++) {
      if (!DC_GROW(pool, s->requests, s->count)) return dc_pool_ok(pool, error);
      s->requests[s->count++] = (request){hits[k], point};
    }
    memset(s->values + s->components * point, 0, s->components * sizeof(double));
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
    double values[DC_MAX_COMPONENTS];
    s->problem->discretisation->fields.at_point(
        s->problem, dc_part_record(chunk, r->hit.cell / 3, s->part), r->hit, values);
    for (size_t k = 0; k < s->components; k++)
      s->values[s->components * r->point + k] += r->hit.share * values[k];
  }
  return true;
}

bool dc_measure_points(const dc_problem *problem, const dc_view *view, const dc_locator *locator,
                       int part, size_t count, const double *points, double *values,
                       dc_error *error) {
  const dc_team *team = view->sweeper->hardware->team;
  dc_pool pool = {0};
  sampling s = {
      .problem = problem, .components = (size_t)problem->physics->component_count, .part = part};
  s.values = values;
  bool ok = dc_team_agree(
                team, !dc_is_root(team) || list_requests(locator, count, points, &pool, &s, error),
                error) &&
            dc_fields_read(view, problem->mesh.domain.count, sample_chunk, &s, error);
  dc_pool_free(&pool);
  return ok;
}

static void mean_of_hits(const dc_problem *problem, const dc_chunk *chunk, const dc_hit *hits,
                         int count, double *means) {
  int components = problem->physics->component_count;
  double sums[2 * DC_MAX_COMPONENTS] = {0}, shares = 0;
  for (const dc_hit *hit = hits; hit < hits + count; hit++) {
    if (hit->cell / 3 >= chunk->count) continue;
    shares += hit->share;
    for (int part = 0; part < 2; part++) {
      double values[DC_MAX_COMPONENTS];
      problem->discretisation->fields.at_point(problem, dc_part_record(chunk, hit->cell / 3, part),
                                               *hit, values);
      for (int k = 0; k < components; k++)
        sums[2 * k + part] += hit->share * values[k];
    }
  }
  for (int k = 0; k < 2 * components; k++)
    means[k] = shares > 0 ? sums[k] / shares : (double)NAN;
}

void dc_measure_chunks(const dc_problem *problem, const dc_locator *locator, int chunk_count,
                       const dc_chunk *chunks, size_t count, const double *points, double *values) {
  size_t numbers = 2 * (size_t)problem->physics->component_count;
  for (size_t point = 0; point < count; point++) {
    dc_hit hits[DC_MAX_HITS];
    double x[3];
    int found;
    dc_error outside;
    point_at(problem, points, point, x);
    if (!dc_find_point(locator, x, "", hits, &found, &outside)) found = 0;
    for (int k = 0; k < chunk_count; k++)
      mean_of_hits(problem, &chunks[k], hits, found,
                   values + numbers * ((size_t)k * count + point));
  }
}
