// Cutting a mesh apart, with free walls, can only lower its stable step. So if a part's step is
// below that of each other triangle on its own, it is stable for the whole mesh. It is also sharp,
// because its mode then dies away before it reaches the cut.
#include "bottleneck.h"

#include "patch.h"

#include <math.h>

enum {
  FEWEST_TRIANGLES = 20000, // below this there is no time to save
  RINGS = 8,                // of neighbours, in which the mode dies away
  LARGEST_SHARE = 4         // a part is worth it up to a quarter of the mesh
};

// Between the part's step and the others'. It also covers what Lanczos may miss on one triangle.
#define GAP 1.03

typedef struct {
  const dc_step_search *task;
  double unit_step; // of an equilateral triangle on its own, with sides and speed 1
  dc_patch patch;
} search;

static bool find_unit_step(search *s, dc_error *error) {
  dc_triangle unit = {.corner = {{0, 0}, {1, 0}, {0.5, sqrt(0.75)}},
                      .across = {DC_FREE_WALL, DC_FREE_WALL, DC_FREE_WALL},
                      .bend = -1,
                      .scalar_weight = 1,
                      .vector_weight = 1};
  dc_step_search task = *s->task;
  task.scale = 0.4 / (task.basis->n * task.basis->n);
  task.without_layers = false;
  return dc_stable_step(&task, &(dc_domain){.count = 1, .inner_count = 1, .triangles = &unit},
                        &s->unit_step, error);
}

// Made straight and on its own, a triangle is stable up to this: the unit step, scaled by the least
// stretch of the map from the equilateral one.
static double safe_step(const search *s, int32_t index) {
  dc_triangle straight = s->patch.whole->triangles[index];
  straight.bend = -1;
  dc_domain alone = {.count = 1, .inner_count = 1, .triangles = &straight};
  double determinant = dc_triangle_frame(&alone, 0, 0, 0).jacobian / sqrt(0.75), mean = 0;
  for (int k = 0; k < 3; k++)
    mean += pow(dc_side_length(&straight, k), 2) / 3;
  double greatest = (sqrt(mean + determinant) + sqrt(fmax(0, mean - determinant))) / M_SQRT2;
  return s->unit_step * determinant / greatest / dc_wave_speed(&straight);
}

static int32_t moving_count(const search *s) {
  return s->task->without_layers ? s->patch.whole->inner_count : s->patch.whole->count;
}

// Marks the triangles that may be unstable at `limit`, and the rings round them. Gives their count.
static int32_t mark_part(search *s, double limit) {
  const dc_domain *domain = s->patch.whole;
  for (int32_t t = 0; t < domain->count; t++)
    s->patch.ring[t] = t < moving_count(s) && (dc_geometry_of(&domain->triangles[t]) == DC_CURVED ||
                                               dc_is_anisotropic(domain, &domain->triangles[t]) ||
                                               !(safe_step(s, t) > limit));
  dc_patch_grow(&s->patch, RINGS);
  return s->patch.count;
}

static bool step_of_part(const search *s, double *step, dc_error *error) {
  dc_pool pool = {0};
  dc_triangle *triangles = DC_NEW(&pool, dc_triangle, s->patch.count);
  bool ok = dc_team_agree(s->task->hardware->team, dc_pool_ok(&pool, error), error);
  if (ok) {
    dc_domain part = dc_patch_cut(&s->patch, triangles);
    ok = dc_stable_step(s->task, &part, step, error);
  }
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
    if (count == 0 || count > s->patch.whole->count / LARGEST_SHARE) return true;
    if (!step_of_part(s, &step, error)) return false;
  } while (GAP * step > limit);
  *dt_max = step;
  return true;
}

bool dc_step_of_bottleneck(const dc_step_search *task, const dc_domain *domain, double *dt_max,
                           dc_error *error) {
  *dt_max = 0;
  if (domain->count < FEWEST_TRIANGLES) return true;
  dc_pool pool = {0};
  search s = {.task = task,
              .patch = {domain, DC_NEW(&pool, int32_t, domain->count),
                        DC_NEW(&pool, int32_t, domain->count), 0}};
  bool ok = dc_team_agree(task->hardware->team, dc_pool_ok(&pool, error), error) &&
            search_parts(&s, dt_max, error);
  dc_pool_free(&pool);
  return ok;
}
