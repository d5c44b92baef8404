#include "strata.h"

#include "materials.h"
#include "mesh/segments.h"

#include <math.h>

enum { SAMPLES = DC_STRATA_SAMPLES, GRID = 7 };

// An upright line on which a formula is sampled.
typedef struct {
  const dc_model *model;
  dc_evaluator formula;
  double x, y, step;
  bool is_slanted; // a jump on some line was
} plumb_line;

// Where a formula fails, it is refused later if that place has the material.
static double value_at(plumb_line *l, double shift, double z) {
  double value;
  dc_error ignored;
  const double point[3] = {l->x + shift, l->y + 0.6 * shift, z};
  return dc_evaluate_at(&l->formula, point, 0, &value, &ignored) ? value : (double)NAN;
}

static double height_of(const plumb_line *l, int sample) {
  return l->model->z.range[0] + (sample + 0.5) * l->step;
}

// Follows the greater half of the change above a sample, until only a jump can be left of it.
static bool find_jump(plumb_line *l, int sample, double *z) {
  double ends[2] = {height_of(l, sample), height_of(l, sample + 1)},
         values[2] = {value_at(l, 0, ends[0]), value_at(l, 0, ends[1])},
         change = fabs(values[1] - values[0]);
  for (int k = 0; k < 40; k++) {
    *z = (ends[0] + ends[1]) / 2;
    double own = value_at(l, 0, *z);
    int end = fabs(own - values[0]) > fabs(own - values[1]);
    ends[end] = *z;
    values[end] = own;
  }
  return fabs(values[1] - values[0]) > change / 2;
}

static bool is_level(plumb_line *l, double z) {
  double near = 1e-6 * l->step, far = 1e-2 * l->step, gaps[2];
  for (int k = 0; k < 2; k++)
    gaps[k] = fabs(value_at(l, k * far, z + near) - value_at(l, k * far, z - near));
  return gaps[1] > gaps[0] / 2;
}

static void survey_line(plumb_line *l, dc_pool *pool, dc_strata *strata) {
  double v[SAMPLES], z;
  for (int k = 0; k < SAMPLES; k++)
    v[k] = value_at(l, 0, height_of(l, k));
  for (int k = 0, smooth = 0; k + 1 < SAMPLES; k++) {
    double before = k ? v[k] - v[k - 1] : 0, change = v[k + 1] - v[k];
    bool jumps = fabs(change - before) > 0.1 * l->model->accuracy * fabs(v[k]) &&
                 fabs(change) > 0 && find_jump(l, k, &z);
    if (jumps && is_level(l, z))
      DC_APPEND(pool, strata->jumps, strata->jump_count, z);
    else
      l->is_slanted |= jumps;
    smooth = jumps ? 0 : smooth + 1;
    if (smooth < 4 || !(v[k - 1] > 0)) continue;
    double fourth = v[k - 3] - 4 * v[k - 2] + 6 * v[k - 1] - 4 * v[k] + v[k + 1];
    strata->wave_numbers[k - 1] =
        fmax(strata->wave_numbers[k - 1], pow(fabs(fourth) / v[k - 1], 0.25) / l->step);
  }
}

static void survey_formula(const dc_model *model, const dc_formula *formula, const dc_log *log,
                           dc_pool *pool, dc_strata *strata) {
  const double *low = model->geometry.corners[0], *high = model->geometry.corners[2];
  plumb_line l = {model, .step = (model->z.range[1] - model->z.range[0]) / SAMPLES};
  dc_evaluator_open(&l.formula, formula);
  for (int k = 0; k < GRID * GRID; k++) {
    int column = k % GRID, row = k / GRID;
    l.x = low[0] + (high[0] - low[0]) * (column + 0.47) / GRID;
    l.y = low[1] + (high[1] - low[1]) * (row + 0.47) / GRID;
    survey_line(&l, pool, strata);
  }
  dc_evaluator_close(&l.formula);
  if (l.is_slanted)
    dc_warn(log,
            "%s: this formula jumps on a slanted surface, which prisms cannot follow, so the "
            "results may miss the accuracy: draw the body as a stack of shapes, or use 'revolve'",
            formula->place);
}

void dc_survey_strata(const dc_model *model, const dc_log *log, dc_pool *pool, dc_strata *strata) {
  *strata = (dc_strata){0};
  for (int k = 0; k <= model->material_count; k++) {
    const dc_material *material = dc_numbered_material(model, k);
    for (int entry = 0; entry < 6; entry++) {
      const dc_formula *formula = &material->weights[entry / 3].formulas[entry % 3];
      if (formula->text) survey_formula(model, formula, log, pool, strata);
    }
  }
}
