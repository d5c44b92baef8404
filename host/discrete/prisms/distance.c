#include "distance.h"

#include "engine/formulas.h"
#include "evaluate.h"

#include <math.h>
#include <string.h>

typedef struct {
  const dc_problem *problem;
  const dc_formula *exact;
  int threads, part;
  const dc_chunk *chunk;
  double time;
  dc_rule flat, tall;
  dc_prism_lattice lattice;
  long double sums[DC_MAX_COMPONENTS];
} integration;

static bool add_prism(const integration *in, const double *record, int32_t cell, int layer,
                      const dc_frame *frames, dc_evaluator *exact, double *sums, dc_error *error) {
  const double *z = in->problem->mesh.domain.layers->heights + layer;
  int count = in->problem->physics->component_count, size = in->flat.n;
  double values[DC_MOST_IN_A_PRISM * DC_MAX_COMPONENTS / 2];
  dc_fields_in_prism(in->problem, record, cell, layer, &in->lattice, frames, values);
  for (int point = 0; point < in->tall.n * size * size; point++) {
    int k = point / (size * size);
    const dc_frame *f = &frames[point % (size * size)];
    const double x[3] = {f->x[0], f->x[1], z[0] + (z[1] - z[0]) * in->tall.x[k]};
    double weight = in->flat.w[point / size % size] * in->flat.w[point % size] * f->jacobian *
                    in->tall.w[k] * (z[1] - z[0]);
    for (int c = 0; c < count; c++) {
      double value;
      if (!dc_evaluate_at(&exact[c], x, in->time, &value, error)) return false;
      sums[c] += weight * pow(values[point * count + c] - value, 2);
    }
  }
  return true;
}

// Each column leaves its terms at the start of its record, to be added in order.
static bool column_error(void *context, int32_t index, dc_evaluator *exact, dc_error *error) {
  const integration *in = context;
  const dc_domain *domain = &in->problem->mesh.domain;
  int32_t triangle = in->chunk->first + index;
  double *record = dc_part_record(in->chunk, triangle, in->part), sums[DC_MAX_COMPONENTS / 2] = {0};
  for (int32_t cell = 3 * triangle; cell < 3 * triangle + 3; cell++) {
    dc_frame frames[DC_MOST_ON_A_LINE * DC_MOST_ON_A_LINE];
    dc_lattice_frames(&in->lattice, domain, cell, frames);
    for (int layer = domain->layers->inner[0]; layer < domain->layers->inner[1]; layer++)
      if (!add_prism(in, record, cell, layer, frames, exact, sums, error)) return false;
  }
  memcpy(record, sums, sizeof sums);
  return true;
}

static bool add_error(void *context, const dc_chunk *chunk, dc_error *error) {
  integration *in = context;
  int count = in->problem->physics->component_count;
  in->chunk = chunk;
  for (in->part = 0; in->part < chunk->parts; in->part++) {
    dc_formula_set set = {in->exact + count * in->part, count};
    if (!dc_for_each_with_formulas(set, in->threads, chunk->count, column_error, in, error))
      return false;
    dc_chunk own = *chunk;
    own.records = dc_part_record(chunk, chunk->first, in->part);
    dc_add_records(&own, count, in->sums + count * in->part);
  }
  return true;
}

bool dc_measure_prism_error(const dc_problem *problem, const dc_formula exact[DC_MAX_COMPONENTS],
                            const dc_view *view, double time, double norms[DC_MAX_COMPONENTS],
                            dc_error *error) {
  integration in = {.problem = problem,
                    .exact = exact,
                    .threads = view->sweeper->hardware->threads,
                    .time = time,
                    .flat = dc_gauss_rule(problem->basis.n + 1),
                    .tall = dc_gauss_rule(problem->mesh.domain.layers->degree + 2)};
  for (int axis = 0; axis < 3; axis++) {
    const dc_rule *rule = axis < 2 ? &in.flat : &in.tall;
    dc_set_lattice_axis(&in.lattice, problem, axis, rule->n, rule->x);
  }
  bool ok = dc_fields_read(view, problem->mesh.domain.inner_count, add_error, &in, error);
  for (int k = 0; k < DC_MAX_COMPONENTS; k++)
    norms[k] = sqrt((double)in.sums[k]);
  return ok;
}
