#include "setup.h"

#include "discrete/plane/plane.h"
#include "discrete/prisms/prisms.h"
#include "instruments/rack.h"
#include "memory.h"
#include "mesh/elements.h"
#include "mesh/load.h"
#include "plan/collar.h"
#include "plan/images.h"
#include "plan/layers.h"
#include "plan/media.h"
#include "plan/model.h"
#include "plan/outlets.h"
#include "plan/periodic.h"
#include "plan/revolution.h"
#include "plan/solid.h"
#include "plan/symmetry.h"
#include "system.h"

#include <string.h>

// A column has at least so many times a triangle's unknowns.
static double planes_of(const dc_model *model) {
  return model->z.place ? model->z.degree * model->z.least_layers : 1;
}

static bool load_elements(const dc_model *model, const dc_hardware *h, int guess, const dc_log *log,
                          dc_pool *pool, dc_bytes *elements, dc_error *error) {
  const dc_team *team = h->team;
  dc_mesh_budget budget = {dc_available_memory(), dc_straight_bytes(model, h, DC_UNSTRETCHED) *
                                                      planes_of(model) * team->place.local_size /
                                                      team->place.size};
  bool ok =
      !dc_is_root(team) || dc_elements_from_file(model, budget, guess, log, pool, elements, error);
  if (!dc_team_agree(team, ok, error)) return false;
  dc_team_broadcast(team, &elements->size, sizeof elements->size);
  if (!dc_is_root(team)) elements->data = DC_NEW(pool, char, elements->size + 1);
  if (!dc_team_agree(team, dc_pool_ok(pool, error), error)) return false;
  dc_team_broadcast(team, elements->data, elements->size);
  return true;
}

// Where nobody asked for curved triangles, one that folds is no fault of the user's. So the mesher
// tries to untangle them, and else leaves them straight.
static bool load_mesh(const dc_model *model, const dc_hardware *h, const dc_log *log, dc_pool *pool,
                      dc_mesh *mesh, dc_error *error) {
  bool ok = false;
  for (int guess = DC_GUESS_ORDER, again = true; !ok && again; guess--) {
    dc_pool scratch = {0};
    dc_bytes elements = {0};
    dc_elements_header header = {.guessed_order = guess == DC_GUESS_AND_UNTANGLE};
    ok = load_elements(model, h, guess, log, &scratch, &elements, error);
    if (ok) memcpy(&header, elements.data, sizeof header);
    ok = ok &&
         dc_team_agree(h->team, dc_mesh_build(elements, model->mesh.path, log, pool, mesh, error),
                       error);
    again = header.guessed_order && guess > DC_GUESS_STRAIGHT;
    dc_pool_free(&scratch);
  }
  return ok;
}

static bool check_lines(const dc_model *model, const dc_mesh *mesh, dc_error *error) {
  for (int k = 0; k < model->geometry.line_count; k++)
    if (!dc_mesh_group(mesh, &model->geometry.lines[k].group, 1, error))
      return dc_refuse(error, "%s: the line lies outside the box, or in a hole: move it",
                       model->geometry.lines[k].group.place);
  return true;
}

void dc_pose_problem(const dc_case *c, dc_problem *problem) {
  const dc_model *model = &c->model;
  problem->discretisation = model->z.place ? &dc_prisms : &dc_plane;
  dc_basis_init(&problem->basis, model->degree);
  problem->parts = dc_part_count(model);
  problem->source = model->source;
  problem->pml_place = model->pml.place;
  problem->physics = model->physics;
  problem->unit = model->unit;
  problem->band = model->band;
  problem->accuracy = model->accuracy;
  problem->precision = model->precision;
  problem->default_material = model->default_material;
  problem->material_count = model->material_count;
  problem->materials = model->materials;
  problem->demands = model->demands;
  problem->experiment = c->experiment;
  problem->time = c->time;
  problem->output = c->output;
}

bool dc_problem_discretise(const dc_case *c, dc_problem *problem, dc_pool *pool, dc_error *error) {
  dc_pose_problem(c, problem);
  if (!problem->discretisation->unknowns.discretise(&c->model, problem, pool, error)) return false;
  if (!problem->mirrors.place) return true;
  if (!dc_take_part(&problem->mesh, &problem->mirrors, pool, &problem->part, error)) return false;
  dc_problem part = dc_solved_part(problem);
  if (!problem->discretisation->unknowns.discretise(&c->model, &part, pool, error)) return false;
  problem->part = part.mesh;
  problem->scalar_dofs = part.scalar_dofs;
  problem->vector_dofs = part.vector_dofs;
  return true;
}

bool dc_load_mesh(const dc_model *model, dc_bytes elements, const dc_hardware *h, const dc_log *log,
                  dc_stopwatch *watch, dc_pool *pool, dc_mesh *mesh, dc_error *error) {
  dc_phase before = dc_enter_phase(watch, DC_MESHING);
  bool ok = elements.data ? dc_mesh_build(elements, "mesh", log, pool, mesh, error)
                          : load_mesh(model, h, log, pool, mesh, error);
  dc_enter_phase(watch, before);
  return ok;
}

typedef struct {
  dc_rack rack;
  const dc_problem *problem;
} margin_search;

static void find_margins(const void *context, double most, double margins[4]) {
  const margin_search *search = context;
  dc_ask_for_margins(&search->rack, search->problem, most, margins);
}

// Gives a loaded mesh its materials, its walls and its PML.
static bool furnish_mesh(const dc_case *c, const dc_model *meshed, const dc_hardware *h,
                         const dc_log *log, dc_pool *pool, dc_problem *problem, dc_error *error) {
  const dc_model *model = &c->model;
  dc_mesh *mesh = &problem->mesh;
  margin_search search = {dc_rack_of(c), problem};
  double most = dc_team_memory(h->team) / dc_straight_bytes(model, h, DC_ABSORBING);
  if (!dc_assign_groups(meshed, pool, mesh, error)) return false;
  if (!dc_settle_axis(model, &mesh->domain, error)) return false;
  if (!check_lines(model, mesh, error)) return false;
  if (!dc_change_walls(&search.rack, mesh, error)) return false;
  if (!dc_add_collar(model, (dc_margin_finder){find_margins, &search}, pool, mesh, error))
    return false;
  dc_check_outlets(mesh, log);
  if (!dc_add_layers(&c->model, most, pool, mesh, error)) return false;
  return dc_join_periodic(&c->model, log, mesh, error);
}

// The last step, for a mesh that has all else.
static bool finish_problem(const dc_case *c, dc_pool *pool, dc_problem *problem, dc_error *error) {
  problem->mirrors = dc_mirrors_of(&c->model, &problem->mesh.domain);
  if (!dc_make_own_image(&problem->mesh, &problem->mirrors, pool, error)) return false;
  if (!dc_revolve_domain(&c->model, &problem->mesh.domain, pool, error)) return false;
  return dc_problem_discretise(c, problem, pool, error);
}

static bool build_solid(const dc_case *c, dc_bytes elements, const dc_hardware *h,
                        const dc_log *log, dc_stopwatch *watch, dc_pool *pool, dc_problem *problem,
                        dc_error *error) {
  dc_solid solid;
  dc_mesh *mesh = &problem->mesh;
  if (!dc_team_agree(h->team, dc_begin_solid(&c->model, log, pool, &solid, error), error))
    return false;
  if (!dc_load_mesh(&solid.meshed, elements, h, log, watch, pool, mesh, error)) return false;
  bool ok = check_lines(&c->model, mesh, error) && dc_finish_solid(&solid, log, pool, mesh, error);
  if (ok && !elements.data) ok = dc_grade_own_mesh(&c->model, mesh, pool, error);
  ok = ok && dc_check_slices(problem, c->output.slice_count, c->output.slices, error);
  ok = ok && dc_check_symmetry(&c->model, mesh, (dc_films){0}, c->experiment.initial, error);
  return dc_team_agree(h->team, ok && finish_problem(c, pool, problem, error), error);
}

bool dc_problem_build(const dc_case *c, dc_bytes elements, const dc_hardware *h, const dc_log *log,
                      dc_stopwatch *watch, dc_pool *pool, dc_problem *problem, dc_error *error) {
  *problem = (dc_problem){0};
  dc_pose_problem(c, problem);
  if (c->model.z.place) return build_solid(c, elements, h, log, watch, pool, problem, error);
  dc_mesh *mesh = &problem->mesh;
  dc_media media;
  bool ok = dc_team_agree(h->team, dc_begin_media(&c->model, pool, &media, error), error);
  for (bool again = true; ok && again;) {
    ok = dc_load_mesh(&media.meshed, elements, h, log, watch, pool, mesh, error);
    ok = ok && furnish_mesh(c, &media.meshed, h, log, pool, problem, error);
    if (ok && !elements.data) ok = dc_grade_own_mesh(&c->model, mesh, pool, error);
    ok = dc_team_agree(h->team, ok && dc_check_media(&media, mesh, log, &again, error), error);
  }
  ok = ok && dc_check_symmetry(&c->model, mesh, media.films, c->experiment.initial, error);
  ok = ok && dc_finish_media(&media, log, mesh, error);
  return dc_team_agree(h->team, ok && finish_problem(c, pool, problem, error), error);
}
