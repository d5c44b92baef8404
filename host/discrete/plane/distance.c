#include "distance.h"

#include "axis.h"
#include "engine/formulas.h"

#include <math.h>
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
                   dc_circumference(meaning.domain, samples[p].x[1]) *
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
    if (!dc_for_each_with_formulas((dc_formula_set){in->exact + 3 * in->part, 3}, in->threads,
                                   chunk->count, triangle_error, in, error))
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
