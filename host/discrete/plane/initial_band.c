#include "initial_band.h"

#include "engine/formulas.h"

#include <math.h>

// Integrals of energy: of the data, of its rate of change, and of its error.
typedef struct {
  double value, rate, error;
} squares;

typedef struct {
  const dc_problem *problem;
  int32_t stride;
  squares *sums;
} survey;

// Along the line from the middle of a side to the centroid. The polynomial through its nodes is off
// at the side by about four times its mean error. Slopes count only as far as the mesh carries
// them.
static void survey_line(const dc_problem *p, int32_t cell, dc_evaluator *formula, double weight,
                        squares *sums) {
  const dc_rule *rule = &p->basis.primal;
  double speed = dc_wave_speed(&p->mesh.domain.triangles[cell / 3]), at_side[DC_MAX_LINE], value,
         miss;
  dc_error ignored;
  dc_lagrange(rule, 0, at_side);
  dc_frame side = dc_cell_frame(&p->mesh.domain, cell, 1, 0);
  if (!dc_evaluate(formula, side.x[0], side.x[1], 0, &miss, &ignored)) return;
  double length = hypot(side.tangent[1][0], side.tangent[1][1]), before = miss;
  squares own = {0};
  for (int j = 0; j < rule->n; j++) {
    dc_frame frame = dc_cell_frame(&p->mesh.domain, cell, 1, rule->x[j]);
    if (!dc_evaluate(formula, frame.x[0], frame.x[1], 0, &value, &ignored)) return;
    double gap = rule->x[j] - (j ? rule->x[j - 1] : 0);
    own.value += rule->w[j] * value * value;
    own.rate += 2 * gap * pow(speed * (value - before) / (gap * length), 2);
    miss -= at_side[j] * value;
    before = value;
  }
  weight *= side.jacobian;
  sums->value += weight * own.value;
  sums->rate += weight * fmin(own.rate, pow(speed * rule->n / length, 2) * own.value);
  sums->error += weight * miss * miss / 16;
}

static bool survey_triangle(void *context, int32_t index, dc_evaluator formulas[3],
                            dc_error *error) {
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
          count = (problem->mesh.domain.inner_count - 1) / stride + 1, roughest = 0;
  survey s = {problem, stride, DC_NEW(&pool, squares, count)};
  bool ok = dc_pool_ok(&pool, error);
  for (int part = 0; ok && part < problem->parts; part++)
    ok = dc_for_each_with_formulas(problem->experiment.initial + 3 * part, threads, count,
                                   survey_triangle, &s, error);
  squares total = {0};
  for (int32_t k = 0; ok && k < count; k++) {
    total = (squares){total.value + s.sums[k].value, total.rate + s.sums[k].rate,
                      total.error + s.sums[k].error};
    roughest = s.sums[k].error > s.sums[roughest].error ? k : roughest;
  }
  if (total.value > 0 && isfinite(total.value + total.rate + total.error)) {
    band->initial = sqrt(total.rate / total.value) / (2 * M_PI);
    band->initial_error = sqrt(total.error / total.value);
    band->roughest = roughest * stride;
  }
  dc_pool_free(&pool);
  return ok;
}
