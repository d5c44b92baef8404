// In most large meshes a few triangles set the step, and Lanczos need only see their surroundings.
//
// Cutting a mesh apart, with free walls, can only lower its stable step. So if a part's step is
// below that of each other triangle on its own, it is stable for the whole mesh. It is also sharp,
// because its mode then dies away before it reaches the cut.
#include "plan/model.h"
#include "simulation.h"

#include <math.h>

enum {
  FEWEST_TRIANGLES = 20000, // below this there is no time to save
  RINGS = 8,                // of neighbours, in which the mode dies away
  LARGEST_SHARE = 4         // a part is worth it up to a quarter of the mesh
};

// Between the part's step and the others'. It also covers what Lanczos may miss on one triangle.
#define GAP 1.03

typedef struct {
  dc_simulation *sim;
  double scale;
  bool without_layers;
  double unit_step; // of an equilateral triangle on its own, with sides and speed 1
  int32_t *ring;    // [triangle]: 1 for a suspect, 2 for its neighbours and so on; else 0
  int32_t *queue;   // the part's triangles; later, each triangle's number in the part
} search;

static bool step_of_domain(const dc_simulation *sim, dc_domain domain, double scale,
                           bool without_layers, double *step, dc_error *error) {
  dc_simulation other;
  bool ok = dc_simulation_on(sim, domain, &other, error) &&
            dc_stable_step(&other, scale, without_layers, step, error);
  dc_simulation_free(&other);
  return ok;
}

static bool find_unit_step(search *s, dc_error *error) {
  dc_triangle unit = {.corner = {{0, 0}, {1, 0}, {0.5, sqrt(0.75)}},
                      .across = {DC_FREE_WALL, DC_FREE_WALL, DC_FREE_WALL},
                      .bend = -1,
                      .scalar_weight = 1,
                      .vector_weight = 1};
  int n = s->sim->basis.n;
  return step_of_domain(s->sim, (dc_domain){1, 1, &unit, NULL}, 0.4 / (n * n), false, &s->unit_step,
                        error);
}

// Made straight and on its own, a triangle is stable up to this: the unit step, scaled by the least
// stretch of the map from the equilateral one.
static double safe_step(const search *s, int32_t index) {
  dc_triangle straight = s->sim->mesh.domain.triangles[index];
  straight.bend = -1;
  dc_domain alone = {1, 1, &straight, NULL};
  double determinant = dc_triangle_frame(&alone, 0, 0, 0).jacobian / sqrt(0.75), mean = 0;
  for (int k = 0; k < 3; k++)
    mean += pow(dc_side_length(&straight, k), 2) / 3;
  double greatest = (sqrt(mean + determinant) + sqrt(fmax(0, mean - determinant))) / M_SQRT2;
  return s->unit_step * determinant / greatest / dc_wave_speed(&straight);
}

static int32_t moving_count(const search *s) {
  return s->without_layers ? s->sim->mesh.domain.inner_count : s->sim->mesh.domain.count;
}

// Marks the triangles that may be unstable at `limit`, and the rings round them. Gives their count.
static int32_t mark_part(const search *s, double limit) {
  const dc_domain *domain = &s->sim->mesh.domain;
  int32_t count = 0;
  for (int32_t t = 0; t < domain->count; t++) {
    s->ring[t] =
        t < moving_count(s) && (domain->triangles[t].bend >= 0 || !(safe_step(s, t) > limit));
    if (s->ring[t]) s->queue[count++] = t;
  }
  for (int32_t k = 0; k < count && s->ring[s->queue[k]] <= RINGS; k++)
    for (int side = 0; side < 3; side++) {
      int32_t across = domain->triangles[s->queue[k]].across[side];
      if (across < 0 || s->ring[across / 3]) continue;
      s->ring[across / 3] = s->ring[s->queue[k]] + 1;
      s->queue[count++] = across / 3;
    }
  return count;
}

// Copies the marked triangles, in their order, with free walls where their neighbours were.
static dc_domain cut_out(const search *s, dc_triangle *triangles) {
  const dc_domain *whole = &s->sim->mesh.domain;
  dc_domain part = {.triangles = triangles, .bends = whole->bends};
  int32_t *number = s->queue;
  for (int32_t t = 0; t < whole->count; t++) {
    if (!s->ring[t]) continue;
    number[t] = part.count;
    triangles[part.count++] = whole->triangles[t];
    part.inner_count += t < whole->inner_count;
  }
  for (int32_t side = 0; side < 3 * part.count; side++) {
    int32_t *across = &triangles[side / 3].across[side % 3];
    if (*across >= 0)
      *across = s->ring[*across / 3] ? 3 * number[*across / 3] + *across % 3 : DC_FREE_WALL;
  }
  return part;
}

static bool step_of_part(const search *s, int32_t count, double *step, dc_error *error) {
  dc_pool pool = {0};
  dc_triangle *triangles = DC_NEW(&pool, dc_triangle, count);
  bool ok = dc_team_agree(s->sim->team, dc_pool_ok(&pool, error), error) &&
            step_of_domain(s->sim, cut_out(s, triangles), s->scale, s->without_layers, step, error);
  dc_pool_free(&pool);
  return ok;
}

// Widens the part until it holds every suspect. Leaves 0 in `dt_max` if it grows too large.
static bool search_parts(search *s, double *dt_max, dc_error *error) {
  if (!find_unit_step(s, error)) return false;
  double step = INFINITY, limit;
  for (int32_t t = 0; t < moving_count(s); t++)
    step = fmin(step, safe_step(s, t));
  do {
    limit = GAP * GAP * step;
    int32_t count = mark_part(s, limit);
    if (count == 0 || count > s->sim->mesh.domain.count / LARGEST_SHARE) return true;
    if (!step_of_part(s, count, &step, error)) return false;
  } while (GAP * step > limit);
  *dt_max = step;
  return true;
}

bool dc_step_of_bottleneck(dc_simulation *sim, double scale, bool without_layers, double *dt_max,
                           dc_error *error) {
  int32_t count = sim->mesh.domain.count;
  *dt_max = 0;
  if (count < FEWEST_TRIANGLES) return true;
  dc_pool pool = {0};
  search s = {.sim = sim,
              .scale = scale,
              .without_layers = without_layers,
              .ring = DC_NEW(&pool, int32_t, count),
              .queue = DC_NEW(&pool, int32_t, count)};
  bool ok =
      dc_team_agree(sim->team, dc_pool_ok(&pool, error), error) && search_parts(&s, dt_max, error);
  dc_pool_free(&pool);
  return ok;
}
