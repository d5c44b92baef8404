#include "plane.h"

#include "bundle.h"
#include "coefficients.h"
#include "distance.h"
#include "edge_fields.h"
#include "edge_taps.h"
#include "energy.h"
#include "engine/losses.h"
#include "grading.h"
#include "harmonic.h"
#include "initial_band.h"
#include "level_check.h"
#include "loads.h"
#include "lone_step.h"
#include "mass.h"
#include "own_medium.h"
#include "phases.h"
#include "plain_limit.h"
#include "planner.h"
#include "ports/margins.h"
#include "ports/ports.h"
#include "reflection.h"
#include "start.h"
#include "variation.h"
#include "vtk.h"
#include "waves/radiation.h"
#include "waves/waves.h"

#include <math.h>

static bool discretise(const dc_model *model, dc_problem *problem, dc_pool *pool, dc_error *error) {
  dc_domain *domain = &problem->mesh.domain;
  int64_t n = problem->basis.n, walls = 0;
  for (int32_t side = 0; side < 3 * domain->count; side++)
    walls += domain->triangles[side / 3].across[side % 3] < 0;
  problem->scalar_dofs = (int64_t)domain->count * dc_scalar_size(problem->basis.n);
  problem->vector_dofs = 3 * n * (2 * n - 1) * domain->count + n * walls;
  return dc_grade_materials(model, &problem->basis, pool, domain, error);
}

static int count_unknowns(const dc_problem *problem, dc_field field) {
  return dc_field_size(problem->basis.n, field);
}

// Without views, the peak is where Lanczos runs on the whole mesh. Every rank holds the whole mesh
// during the set-up.
static double triangle_bytes(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                             const dc_hardware *h, bool views) {
  enum { MESH = 300, INDICES = 100, COEFFICIENTS = 45, REFERENCE_PER_NUMBER = 130 };
  const dc_triangle *t = &domain->triangles[triangle];
  const dc_response kind = dc_response_of(domain, triangle), *response = &kind;
  int n = basis->n, level = dc_level_of(domain, triangle), state = 0;
  for (int name = 0; name < DC_BLOCKS; name++)
    state += dc_block_size(name, n, t->zone, response);
  double passing =
      fmax(3 * dc_scalar_size(n), level * dc_scalar_size(n) + (level && views ? 2 * state : 0));
  double numbers = state + (dc_geometry_of(t) == DC_CURVED ? dc_curved_size(n) : 0) +
                   2 * dc_trace_size(n) + passing + COEFFICIENTS +
                   (dc_responds(response) ? dc_response_rows(response, n) : 0);
  size_t shape =
      (t->bend >= 0 ? sizeof(dc_bend) : 0) + (t->grading ? dc_grading_size(n) * sizeof(double) : 0);
  return (double)(MESH + shape) * h->team->place.size + INDICES + numbers * (int)h->precision +
         (h->type == &dc_reference_backend ? REFERENCE_PER_NUMBER * dc_layer_size(n) : 0);
}

static void fields_at_point(const dc_problem *problem, const double *record, dc_hit point,
                            double *values) {
  dc_meaning meaning = dc_meaning_of(problem);
  dc_fields_at(&meaning, record, point, values);
}

_Static_assert((int)DC_BUNDLE == (int)DC_PIXELS_AT_ONCE, "the pixels fill a bundle");

static void scalar_at_pixels(const dc_problem *problem, const double *record, int32_t cell,
                             const double *places, double *values) {
  const dc_basis *basis = &problem->basis;
  double room[DC_MAX_FIELD_RECORD];
  record = dc_physical_record(&problem->mesh.domain, basis, DC_SCALAR, cell, record, room);
  dc_bundle bundle;
  dc_bundle_init(&bundle, &basis->primal, places);
  dc_bundle_values(&bundle, basis->n, record, 0, cell % 3, values);
}

const dc_discretisation dc_plane = {
    .unknowns = {.discretise = discretise, .count = count_unknowns, .bytes = triangle_bytes},
    .steps = {.build_plan = dc_plan_build,
              .set_step = dc_plan_set_step,
              .find_limit = dc_find_plain_limit,
              .lone_steps = dc_lone_steps,
              .spread_gains = dc_spread_losses,
              .check_levels = dc_check_levels,
              .survey_initial = dc_survey_initial,
              .starter = &dc_plane_starter,
              .show_phases = dc_show_phases},
    .couple = {.point = dc_couple_point,
               .sources = dc_load_sources,
               .tap_source = dc_tap_source,
               .power_alone = dc_power_in_own_medium,
               .edge = dc_tap_edge,
               .read_edges = dc_curve_fields_of},
    .fields = {.at_point = fields_at_point,
               .at_pixels = scalar_at_pixels,
               .energy = dc_measure_energy,
               .distance = dc_measure_error},
    .vtk = {.begin = dc_vtk_begin, .add = dc_vtk_add},
    .harmonic = &dc_plane_harmonics,
    .ports = {.find_margins = dc_find_port_margins,
              .solve = dc_solve_lines,
              .tap = dc_tap_line,
              .split = dc_split_on_line},
    .waves = {.place = dc_place_wave,
              .mark = dc_mark_wave,
              .measure = dc_measure_wave,
              .surround = dc_surround_mesh,
              .radiate = dc_find_radiation},
    .mirrors = &dc_plane_mirrors,
    .variations = &dc_plane_variations,
};
