#include "initial_band.h"

#include "engine/formulas.h"
#include "engine/initial_data.h"

#include <math.h>

typedef struct {
  const dc_problem *problem;
  int32_t stride;
  dc_data_squares *sums;
} survey;

// Along the line from the middle of a side to the centroid.
static void survey_line(const dc_problem *p, int32_t cell, dc_evaluator *formula, double weight,
                        dc_data_squares *sums) {
  const dc_rule *rule = &p->basis.primal;
  double speed = dc_wave_speed(&p->mesh.domain.triangles[cell / 3]), values[DC_MAX_LINE + 1];
  dc_error ignored;
  for (int j = 0; j <= rule->n; j++) {
    dc_frame frame = dc_cell_frame(&p->mesh.domain, cell, 1, j ? rule->x[j - 1] : 0);
    if (!dc_evaluate(formula, frame.x[0], frame.x[1], 0, &values[j], &ignored)) return;
  }
  dc_frame side = dc_cell_frame(&p->mesh.domain, cell, 1, 0);
  dc_data_squares own =
      dc_squares_on_line(rule, values, hypot(side.tangent[1][0], side.tangent[1][1]) / speed);
  weight *= side.jacobian;
  sums->value += weight * own.value;
  sums->rate += weight * own.rate;
  sums->error += weight * own.error;
}

static bool survey_triangle(void *context, int32_t index, dc_evaluator *formulas, dc_error *error) {
  (void)error;
  const survey *s = context;
  int32_t triangle = index * s->stride;
  const dc_triangle *t = &s->problem->mesh.domain.triangles[triangle];
  for (int k = 0; k < 9; k++)
    if (formulas[k / 3].formula->text)
      survey_line(s->problem, 3 * triangle + k % 3, &formulas[k / 3],
                  k < 3 ? t->scalar_weight : t->vector_weight, &s->sums[index]);
  return true;
}

bool dc_survey_initial(const dc_problem *problem, int threads, dc_band *band, dc_error *error) {
  enum { MOST_TRIANGLES = 100000 };
  dc_pool pool = {0};
  int32_t stride = 1 + problem->mesh.domain.inner_count / MOST_TRIANGLES,
          count = (problem->mesh.domain.inner_count - 1) / stride + 1;
  survey s = {problem, stride, DC_NEW(&pool, dc_data_squares, count)};
  bool ok = dc_pool_ok(&pool, error);
  for (int part = 0; ok && part < problem->parts; part++)
    ok = dc_for_each_with_formulas((dc_formula_set){problem->experiment.initial + 3 * part, 3},
                                   threads, count, survey_triangle, &s, error);
  if (ok) dc_note_initial_data(s.sums, count, stride, band);
  dc_pool_free(&pool);
  return ok;
}
