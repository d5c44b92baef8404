#include "band.h"

#include "case/pulse.h"
#include "formulas.h"
#include "line_memory.h"
#include "mesh/locate.h"
#include "signal_band.h"

#include <math.h>

double dc_band_edge(const dc_band *band) {
  return fmax(fmax(band->monitored, band->signal), DC_PULSE_REACH * band->initial);
}

static bool measure_signals(const dc_problem *problem, double dt, dc_band *band, dc_error *error) {
  enum { SAMPLES = 2000000, STEPS_WITHOUT_END = 1 << 16 };
  for (int k = 0; k < problem->experiment.source_count; k++) {
    dc_signal_band own;
    if (!dc_find_signal_band(&problem->experiment.sources[k].signal,
                             problem->time.end > 0
                                 ? problem->time.end
                                 : (problem->time.open_ended ? SAMPLES / 2 : STEPS_WITHOUT_END) *
                                       dt,
                             dt, (double)SAMPLES / problem->experiment.source_count, &own, error))
      return false;
    band->source = own.edge > band->signal ? k : band->source;
    band->signal = fmax(band->signal, own.edge);
    band->has_static_part |= problem->experiment.sources[k].component > 0 && own.mean > 1e-3;
    band->quiet = fmax(band->quiet, own.quiet);
    band->interval =
        fmin(band->interval, own.starts_on ? 0 : 1 / (2 * band->monitored + 3 * own.edge));
    if (problem->time.open_ended && isinf(own.quiet))
      return dc_refuse(
          error,
          "%s: time.end can be 'auto' only if every signal ends: use a pulse, or give a time",
          problem->experiment.sources[k].signal.place);
  }
  return true;
}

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

static bool measure_initial_data(const dc_problem *problem, int threads, dc_band *band,
                                 dc_error *error) {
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

static double crossing_time(const dc_domain *domain) {
  dc_box box = dc_inner_box(domain);
  double slowest = INFINITY;
  for (int32_t t = 0; t < domain->inner_count; t++)
    slowest = fmin(slowest, dc_wave_speed(&domain->triangles[t]));
  return hypot(box.high[0] - box.low[0], box.high[1] - box.low[1]) / slowest;
}

// A plane wave is still being launched while it crosses the box.
static void add_launched_wave(const dc_problem *problem, dc_band *band) {
  const dc_domain *domain = &problem->mesh.domain;
  dc_pulse pulse = problem->experiment.pulse;
  dc_box box = dc_inner_box(domain);

  band->quiet = 2 * pulse.delay;
  if (problem->demands.launch == DC_WAVE_IN_OPEN_BOX)
    band->quiet += hypot(box.high[0] - box.low[0], box.high[1] - box.low[1]) /
                       dc_wave_speed(&domain->triangles[domain->count - 1]) +
                   1 / problem->band.high;
  band->interval = 1 / fmax(band->monitored + dc_pulse_reach(pulse, 6), 2.5 * band->monitored);
}

bool dc_find_band(const dc_problem *problem, double dt, int threads, dc_band *band,
                  dc_error *error) {
  *band = (dc_band){.monitored = problem->demands.highest,
                    .crossing = crossing_time(&problem->mesh.domain),
                    .interval = dc_any_formula(problem->experiment.initial) ? 0 : (double)INFINITY,
                    .has_static_part = dc_gives_field(problem->experiment.initial, DC_VECTOR)};
  if (problem->time.open_ended)
    band->memory = dc_line_memory(problem, &problem->mesh.domain, band->crossing);
  if (problem->demands.launch) add_launched_wave(problem, band);
  return measure_signals(problem, dt, band, error) &&
         (!dc_any_formula(problem->experiment.initial) ||
          measure_initial_data(problem, threads, band, error));
}
