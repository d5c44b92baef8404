#include "prisms.h"

#include "coefficients.h"
#include "couplings.h"
#include "discrete/plane/edge_fields.h"
#include "distance.h"
#include "energy.h"
#include "faces.h"
#include "grading.h"
#include "initial.h"
#include "limits.h"
#include "own_medium.h"
#include "planner.h"
#include "ports/ports.h"
#include "reflection.h"
#include "variation/variation.h"
#include "vtk.h"
#include "waves/measure.h"
#include "waves/place.h"

#include <math.h>

// Each shared unknown counts once, and pinned ones count too.
static void count_dofs(dc_problem *problem) {
  const dc_domain *domain = &problem->mesh.domain;
  int64_t n = problem->basis.n, count = domain->count, walls = 0, vertices = 0,
          b_planes = (int64_t)domain->layers->count * domain->layers->degree,
          a_planes = b_planes + 1;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    walls += domain->triangles[side / 3].across[side % 3] < 0;
    vertices += dc_first_of_fan(domain, side) == side;
  }
  int64_t primal_scalar = count * (3 * n * (n - 1) + 1),
          primal_vector = count * 3 * n * (2 * n - 1),
          dual_scalar = count * 3 * n * (n - 1) + walls * (n - 1) + vertices,
          dual_vector = primal_vector + n * walls;
  bool acoustic = domain->layers->acoustic;
  problem->scalar_dofs =
      acoustic ? b_planes * primal_scalar : a_planes * primal_scalar + b_planes * primal_vector;
  problem->vector_dofs = acoustic ? b_planes * dual_vector + a_planes * primal_scalar
                                  : a_planes * dual_vector + b_planes * dual_scalar;
}

// A finer solution has the same layers at a higher degree.
static bool discretise(const dc_model *model, dc_problem *problem, dc_pool *pool, dc_error *error) {
  dc_domain *domain = &problem->mesh.domain;
  dc_layers *layers = DC_NEW(pool, dc_layers, 1);
  if (!dc_pool_ok(pool, error)) return false;
  *layers = *domain->layers;
  layers->degree = model->z.degree;
  domain->layers = layers;
  for (dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++)
    t->has_lossy_stack = t > domain->triangles && t->stack == t[-1].stack
                             ? t[-1].has_lossy_stack
                             : dc_stack_is_lossy(layers, t->stack);
  count_dofs(problem);
  return dc_grade_columns(model, &problem->basis, pool, domain, error);
}

static int count_unknowns(const dc_problem *problem, dc_field field) {
  return dc_column_size(dc_shape_in(problem), field);
}

// The pairs of planes that have a metric of their own, about. Neighbours' stacks count too.
static int distinct_planes(const dc_domain *domain, const dc_triangle *t) {
  const dc_layers *layers = domain->layers;
  if (t->grading) return layers->count * layers->degree + 1;
  int count = 2;
  for (int layer = 1; layer < layers->count; layer++)
    count +=
        2 * (dc_filling_of(layers, t->stack, layer) != dc_filling_of(layers, t->stack, layer - 1));
  return (int)fmin(count, layers->count * layers->degree + 1);
}

// Every rank holds the whole mesh. A half-edge has half a row of a fan, and some are padding.
static double column_bytes(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                           const dc_hardware *h, bool views) {
  enum { MESH = 700, FAN_ROWS = 4, REFERENCE_PER_NUMBER = 150 };
  const dc_triangle *t = &domain->triangles[triangle];
  dc_column_shape shape = dc_shape_of(domain->layers, basis->n);
  int n = shape.n, level = dc_level_of(domain, triangle), sizes[DC_BLOCKS],
      planes = dc_plane_count(shape), kinds = distinct_planes(domain, t);
  dc_lay_out_column(domain, basis, triangle, NULL, sizes);
  double state = sizes[DC_SCALAR] + sizes[DC_VECTOR] + sizes[DC_LAYER] + sizes[DC_RESPONSE],
         shared =
             dc_trace_plane(shape, planes) * (2 * dc_trace_size(n) + (level ? 2 : 1) * FAN_ROWS),
         metrics = kinds * (6 * (dc_cell_metric_size(n, 1) + dc_cell_metric_size(n, 2)) +
                            2 * FAN_ROWS * DC_FAN_FACTORS),
         passing = level * sizes[DC_SCALAR] + (level && views ? 2 * state : 0),
         grades = t->grading ? (double)dc_grade_place(n, planes, DC_SCALAR) * sizeof(double) : 0;
  if (shape.acoustic || sizes[DC_RESPONSE] || t->zone == DC_ABSORBING) metrics += dc_frames_size(n);
  return (MESH + grades) * h->team->place.size +
         (state + shared + metrics + passing) * (int)h->precision +
         (h->type == &dc_reference_backend ? REFERENCE_PER_NUMBER * state : 0);
}

static void show_phases(const dc_plan *plan, const dc_chunk *twins) {
  for (int32_t t = twins->first; t < twins->first + twins->count; t += 2)
    dc_turn_column(plan->domain, plan->op.columns.shape, t, 1,
                   dc_record(twins, t) + dc_record_offset(plan, DC_VECTOR), twins->stride);
}

const dc_discretisation dc_prisms = {
    .unknowns = {.discretise = discretise, .count = count_unknowns, .bytes = column_bytes},
    .steps = {.build_plan = dc_plan_columns,
              .set_step = dc_set_column_step,
              .find_limit = dc_find_column_limit,
              .lone_steps = dc_column_lone_steps,
              .spread_gains = dc_spread_column_gains,
              .survey_initial = dc_survey_prism_initial,
              .starter = &dc_prism_starter,
              .show_phases = show_phases},
    .couple = {.point = dc_couple_in_column,
               .sources = dc_load_prism_sources,
               .tap_source = dc_tap_prism_source,
               .power_alone = dc_power_in_own_filling,
               .wall = dc_tap_wall,
               .lid = dc_tap_lid,
               .read_edges = dc_curve_fields_of},
    .fields = {.at_point = dc_column_at_point,
               .at_pixels = dc_column_at_pixels,
               .energy = dc_measure_prism_energy,
               .distance = dc_measure_prism_error},
    .vtk = {.begin = dc_begin_prism_vtk, .add = dc_add_prism_vtk},
    .ports = {.solve = dc_solve_sections, .tap = dc_tap_section, .split = dc_split_on_section},
    .waves = {.place = dc_place_cell_wave, .measure = dc_measure_cell_wave},
    .mirrors = &dc_prism_mirrors,
    .variations = &dc_prism_variations,
};
