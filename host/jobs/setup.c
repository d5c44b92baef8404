#include "setup.h"

#include "mass.h"
#include "mesh/elements.h"
#include "mesh/load.h"
#include "plan/collar.h"
#include "plan/guide_ends.h"
#include "plan/layers.h"
#include "plan/materials.h"
#include "plan/media.h"
#include "plan/model.h"
#include "plan/outlets.h"
#include "plan/periodic.h"
#include "system.h"

#include <math.h>
#include <string.h>

// A levelled engine looks ahead, on two more copies of its state, to show the vector.
static bool shows_views(const dc_case *c) {
  return ((c->output.every > 0 || c->output.time_count) && (c->output.vtu || c->output.png)) ||
         dc_gives_field(c->exact, DC_VECTOR) || dc_gives_field(c->initial, DC_VECTOR);
}

// On the hosts of all ranks together, at the peak. Without views, that is if Lanczos runs on the
// whole mesh. Every rank holds the whole mesh during the set-up.
static double triangle_bytes(const dc_case *c, const dc_hardware *h, const dc_triangle *t,
                             const dc_response *response, int level) {
  enum { MESH = 300, INDICES = 100, COEFFICIENTS = 45, REFERENCE_PER_NUMBER = 130 };
  int n = c->degree + 1, state = 0;
  for (int name = 0; name < DC_BLOCKS; name++)
    state += dc_block_size(name, n, t->medium, response);
  double passing = fmax(3 * dc_scalar_size(n),
                        level * dc_scalar_size(n) + (level && shows_views(c) ? 2 * state : 0));
  double numbers = state + (dc_geometry_of(t) == DC_CURVED ? dc_curved_size(n) : 0) +
                   2 * dc_trace_size(n) + passing + COEFFICIENTS +
                   (dc_responds(response) ? dc_response_rows(response, n) : 0);
  size_t shape =
      (t->bend >= 0 ? sizeof(dc_bend) : 0) + (t->grading ? dc_grading_size(n) * sizeof(double) : 0);
  double part = MESH * h->team->place.size + INDICES + numbers * (int)h->precision +
                (h->type == &dc_reference_backend ? REFERENCE_PER_NUMBER * dc_layer_size(n) : 0);
  return (double)shape * h->team->place.size + dc_part_count(c) * part;
}

static double straight_bytes(const dc_case *c, const dc_hardware *h, dc_medium medium) {
  return triangle_bytes(c, h, &(dc_triangle){.bend = -1, .medium = (uint8_t)medium},
                        &(dc_response){0}, 0);
}

// All ranks together, if every machine is like this one.
static double team_memory(const dc_team *team) {
  return dc_available_memory() * team->place.size / team->place.local_size;
}

bool dc_check_memory(const dc_problem *problem, const dc_hardware *h, double *bytes,
                     dc_error *error) {
  enum { PROGRAM = 40000000, MPI_LIBRARY = 20000000 };
  const dc_domain *domain = &problem->mesh.domain;
  *bytes = (double)h->team->place.size * (PROGRAM + (h->team->module ? MPI_LIBRARY : 0));
  for (int32_t t = 0; t < domain->count; t++) {
    dc_response response = dc_response_of(domain, t);
    *bytes +=
        triangle_bytes(problem->c, h, &domain->triangles[t], &response, dc_level_of(domain, t));
  }
  double available = team_memory(h->team);
  bool ok = *bytes <= available ||
            dc_refuse(error,
                      "%s: %d triangles of degree %d need %.3g GB of memory, and %.3g GB is "
                      "available: raise mesh.size, lower the degree, or use single precision",
                      problem->c->source, domain->count, problem->c->degree, *bytes / 1e9,
                      available / 1e9);
  return dc_team_agree(h->team, ok, error);
}

static bool load_elements(const dc_case *c, const dc_hardware *h, int guess, const dc_log *log,
                          dc_pool *pool, dc_bytes *elements, dc_error *error) {
  const dc_team *team = h->team;
  dc_mesh_budget budget = {dc_available_memory(), straight_bytes(c, h, DC_UNSTRETCHED) *
                                                      team->place.local_size / team->place.size};
  bool ok =
      !dc_is_root(team) || dc_elements_from_file(c, budget, guess, log, pool, elements, error);
  if (!dc_team_agree(team, ok, error)) return false;
  dc_team_broadcast(team, &elements->size, sizeof elements->size);
  if (!dc_is_root(team)) elements->data = DC_NEW(pool, char, elements->size + 1);
  if (!dc_team_agree(team, dc_pool_ok(pool, error), error)) return false;
  dc_team_broadcast(team, elements->data, elements->size);
  return true;
}

// Where nobody asked for curved triangles, one that folds is no fault of the user's. So the mesher
// tries to untangle them, and else leaves them straight.
static bool load_mesh(const dc_case *c, const dc_hardware *h, const dc_log *log, dc_pool *pool,
                      dc_mesh *mesh, dc_error *error) {
  bool ok = false;
  for (int guess = DC_GUESS_ORDER, again = true; !ok && again; guess--) {
    dc_pool scratch = {0};
    dc_bytes elements = {0};
    dc_elements_header header = {.guessed_order = guess == DC_GUESS_AND_UNTANGLE};
    ok = load_elements(c, h, guess, log, &scratch, &elements, error);
    if (ok) memcpy(&header, elements.data, sizeof header);
    ok = ok && dc_team_agree(h->team, dc_mesh_build(elements, c->mesh.path, log, pool, mesh, error),
                             error);
    again = header.guessed_order && guess > DC_GUESS_STRAIGHT;
    dc_pool_free(&scratch);
  }
  return ok;
}

static bool check_lines(const dc_case *c, const dc_mesh *mesh, dc_error *error) {
  for (int k = 0; k < c->geometry.line_count; k++)
    if (!dc_mesh_group(mesh, &c->geometry.lines[k].group, 1, error))
      return dc_refuse(error, "%s: the line lies outside the box, or in a hole: move it",
                       c->geometry.lines[k].group.place);
  return true;
}

static void count_dofs(dc_problem *problem) {
  const dc_domain *domain = &problem->mesh.domain;
  int64_t n = problem->basis.n, walls = 0;
  for (int32_t side = 0; side < 3 * domain->count; side++)
    walls += domain->triangles[side / 3].across[side % 3] < 0;
  problem->scalar_dofs = (int64_t)domain->count * dc_scalar_size(problem->basis.n);
  problem->vector_dofs = 3 * n * (2 * n - 1) * domain->count + n * walls;
}

bool dc_problem_discretise(dc_problem *problem, dc_pool *pool, dc_error *error) {
  dc_basis_init(&problem->basis, problem->c->degree);
  count_dofs(problem);
  return dc_grade_materials(problem->c, &problem->basis, pool, &problem->mesh.domain, error);
}

bool dc_load_mesh(const dc_case *c, dc_bytes elements, const dc_hardware *h, const dc_log *log,
                  dc_stopwatch *watch, dc_pool *pool, dc_mesh *mesh, dc_error *error) {
  dc_phase before = dc_enter_phase(watch, DC_MESHING);
  bool ok = elements.data ? dc_mesh_build(elements, "mesh", log, pool, mesh, error)
                          : load_mesh(c, h, log, pool, mesh, error);
  dc_enter_phase(watch, before);
  return ok;
}

// Gives a loaded mesh its materials, its walls and its PML.
static bool furnish_mesh(const dc_case *c, const dc_case *meshed, const dc_hardware *h,
                         const dc_log *log, dc_pool *pool, dc_mesh *mesh, dc_error *error) {
  double most = team_memory(h->team) / straight_bytes(c, h, DC_ABSORBING);
  if (!dc_assign_groups(meshed, pool, mesh, error)) return false;
  if (!check_lines(c, mesh, error)) return false;
  if (!dc_open_guide_ends(c, mesh, error)) return false;
  if (!dc_add_collar(c, pool, mesh, error)) return false;
  dc_check_outlets(mesh, log);
  if (!dc_add_layers(c, most, pool, mesh, error)) return false;
  return dc_join_periodic(c, log, mesh, error);
}

bool dc_problem_build(const dc_case *c, dc_bytes elements, const dc_hardware *h, const dc_log *log,
                      dc_stopwatch *watch, dc_pool *pool, dc_problem *problem, dc_error *error) {
  *problem = (dc_problem){.c = c};
  dc_mesh *mesh = &problem->mesh;
  dc_media media;
  bool ok = dc_team_agree(h->team, dc_begin_media(c, pool, &media, error), error);
  for (bool again = true; ok && again;) {
    ok = dc_load_mesh(&media.meshed, elements, h, log, watch, pool, mesh, error);
    ok = ok && furnish_mesh(c, &media.meshed, h, log, pool, mesh, error);
    if (ok && !elements.data) ok = dc_grade_own_mesh(c, mesh, pool, error);
    ok = dc_team_agree(h->team, ok && dc_check_media(&media, mesh, log, &again, error), error);
  }
  ok = ok && dc_finish_media(&media, log, mesh, error);
  return dc_team_agree(h->team, ok && dc_problem_discretise(problem, pool, error), error);
}
