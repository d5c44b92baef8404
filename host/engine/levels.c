#include "levels.h"

#include "axis.h"
#include "discrete/discretisation.h"
#include "losses.h"

#include <math.h>

// On prisms the PML stretches the drive too, which leaves the lone steps as they are.
static bool counts_pml_as_gain(const dc_domain *domain) {
  return domain->layers && dc_has_pml(domain);
}

bool dc_levels_init(dc_levels *l, const dc_problem *problem, dc_pool *pool, dc_pool *scratch,
                    dc_error *error) {
  const dc_domain *domain = &problem->mesh.domain;
  int32_t count = domain->count;
  bool has_gains = dc_first_lossy(domain) >= 0 || counts_pml_as_gain(domain);
  *l = (dc_levels){problem,
                   DC_NEW(scratch, double, count),
                   0.98,
                   DC_NEW(pool, dc_pace, count),
                   DC_NEW(scratch, int32_t, count),
                   has_gains ? DC_NEW(scratch, double, count) : NULL};
  if (!dc_pool_ok(pool, error) || !dc_pool_ok(scratch, error)) return false;
  problem->discretisation->steps.lone_steps(&problem->mesh.domain, &problem->basis, l->limits);
  return true;
}

// How much a layer's mass is stretched by the step: at least 1. About an axis the radius is
// stretched too, and a swirl along both x and y.
static double stretch_of(const dc_domain *domain, int32_t triangle, double dt) {
  if (domain->layers) return 1;
  const double *sigma = domain->triangles[triangle].sigma;
  double kappa = (2 + sigma[0] * dt) / (2 + sigma[1] * dt), stretch = kappa > 1 ? kappa : 1 / kappa;
  if (!domain->axis.exists) return stretch;
  if (domain->axis.m) stretch = (1 + sigma[0] * dt / 2) * (1 + sigma[1] * dt / 2);
  return stretch * (1 + dc_outer_mean_sigma(domain, triangle) * dt / 2);
}

// On levels 1 and 2 the weights add up to 1/12. Deeper ones keep a margin of 2% for stability.
static dc_pace pace_of(int level, double stretch) {
  double x = level == 1 ? 4.0 / 3 : level == 2 ? 2 * (sqrt(7.0 / 3) - 1) : 1.02;
  double root = stretch == 1 ? 2 : 1 + 1 / sqrt(stretch), least = 1.02 / (4 * root * root);
  return (dc_pace){x / 16 > least ? x / 16 : least, x / 4, level};
}

// However much a loss adds to the mass, the weights need no floor for it while the step is within
// this many lone steps; see docs/time-steps.md.
#define FLOORLESS_REACH 1.16

static void spread_losses(const dc_levels *l, double dt) {
  const dc_domain *domain = &l->problem->mesh.domain;
  l->problem->discretisation->steps.spread_gains(l->problem, dt, l->losses);
  for (int32_t t = 0; !counts_pml_as_gain(domain) && t < domain->count; t++)
    if (dt * sqrt(stretch_of(domain, t, dt)) <= FLOORLESS_REACH * l->safety * l->limits[t])
      l->losses[t] = 1;
}

static dc_pace triangle_pace(const dc_levels *l, int32_t triangle, int level, double dt) {
  return pace_of(level, stretch_of(&l->problem->mesh.domain, triangle, dt) *
                            (l->losses ? l->losses[triangle] : 1));
}

// The least level l with 2 dt √c[l - 1] within the triangle's limit.
static int own_level(const dc_levels *l, int32_t triangle, double dt) {
  double stretch = stretch_of(&l->problem->mesh.domain, triangle, dt),
         room = l->safety * l->limits[triangle] / (2 * dt);
  int level = 1;
  while (
      level <= DC_MAX_LEVEL &&
      !(dc_pace_weight(triangle_pace(l, triangle, level, dt), level - 1) * stretch <= room * room))
    level++;
  return level;
}

// Where levels meet, the eigenvalues of the two sides add up in part. So a triangle that is near
// its own limit goes a level deeper if a neighbour is well beyond that limit.
static bool is_pressed(const dc_levels *l, int32_t triangle, int level, double dt) {
  const dc_triangle *t = &l->problem->mesh.domain.triangles[triangle];
  double least = l->limits[triangle];
  for (int k = 0; k < 3; k++)
    if (t->across[k] >= 0 && l->limits[t->across[k] / 3] < least)
      least = l->limits[t->across[k] / 3];
  double square =
      4 * dt * dt * dc_pace_weight(pace_of(level, l->losses ? l->losses[triangle] : 1), level - 1);
  return square > 0.7 * l->limits[triangle] * l->limits[triangle] && square > 1.3 * least * least;
}

// From the deepest level up, raises neighbours until none is more than 1 below.
static void grade(const dc_levels *l, int deepest) {
  const dc_domain *domain = &l->problem->mesh.domain;
  int32_t count = 0;
  for (int32_t t = 0; deepest > 2 && t < domain->count; t++)
    if (l->paces[t].level > 2) l->queue[count++] = t;
  for (int level = deepest; level > 2; level--)
    for (int32_t k = 0; k < count; k++)
      for (int side = 0; l->paces[l->queue[k]].level == level && side < 3; side++) {
        int32_t across = domain->triangles[l->queue[k]].across[side];
        if (across < 0 || l->paces[across / 3].level >= level - 1) continue;
        if (l->paces[across / 3].level <= 2 && level > 3) l->queue[count++] = across / 3;
        l->paces[across / 3].level = level - 1;
      }
}

bool dc_assign_levels(const dc_levels *l, double dt) {
  const dc_domain *domain = &l->problem->mesh.domain;
  int deepest = 1;
  if (l->losses) spread_losses(l, dt);
  for (int32_t t = 0; t < domain->count; t++) {
    l->paces[t].level = own_level(l, t, dt);
    l->paces[t].level += is_pressed(l, t, l->paces[t].level, dt);
    deepest = l->paces[t].level > deepest ? l->paces[t].level : deepest;
  }
  if (deepest > DC_MAX_LEVEL) return false;
  grade(l, deepest);
  for (int32_t t = 0; t < domain->count; t++)
    l->paces[t] = triangle_pace(l, t, l->paces[t].level, dt);
  return true;
}

// An edge of the rim costs a quarter of a sweep, and each kind of batch leaves some lanes empty.
// The count is the same for every back end, so that all choose the same step.
double dc_levelled_work(const dc_levels *l, double dt) {
  enum { EMPTY_LANES = 3 };
  const dc_domain *domain = &l->problem->mesh.domain;
  bool seen[DC_MAX_LEVEL + 1][DC_GEOMETRIES][DC_ZONES] = {{{false}}};
  double work = 0;
  for (int32_t k = 0; k < domain->count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    int level = l->paces[k].level;
    bool *has_batch = &seen[level][dc_geometry_of(t)][t->zone];
    work += dc_step_cost(dc_triangle_cost(domain, k), level) * (*has_batch ? 1 : 1 + EMPTY_LANES);
    *has_batch = true;
    for (int side = 0; level > 1 && side < 3; side++)
      if (t->across[side] >= 0 && l->paces[t->across[side] / 3].level < level)
        work += DC_PLAIN_COST / 4.0 * (1 << level);
  }
  return work / dt;
}

// The relative error of a frequency that the run can afford. The mesh holds a wave to about
// 0.35 (kh/8)^n / n!, and shifts its frequency by about the square of that. An error of the
// frequency grows with the phase. Layers and single precision leave errors of their own. On prisms,
// `accuracy` is that of an index.
static double tolerance_for(const dc_problem *problem, double omega) {
  const dc_domain *domain = &problem->mesh.domain;
  double kh = 0, field = 0.35,
         phase = problem->time.end > 0 ? fmax(omega * problem->time.end, 1) : 100;
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->inner_count; t++)
    kh = fmax(kh, omega * (dc_side_length(t, 0) + dc_side_length(t, 1) + dc_side_length(t, 2)) / 3 /
                      dc_wave_speed(t));
  for (int k = 1; k <= problem->basis.n; k++)
    field *= kh / 8 / k;
  if (domain->layers && problem->band.place) return 0.02 * problem->accuracy;
  double least =
      dc_has_pml(domain) ? 2e-6 : (problem->precision == DC_SINGLE ? 1e-6 : 1e-10) / phase;
  return fmin(fmax(fmax(field / phase, field * field), least),
              (problem->experiment.resonances.place || problem->demands.launch == DC_GUIDED_WAVE ||
                       problem->time.open_ended
                   ? 5e-7
                   : 1e-4) *
                  (problem->accuracy / DC_USUAL_ACCURACY));
}

// How far the weights' sum is above 1/12, as a share of that. A triangle counts by the wavelengths
// that it holds.
static double excess_weight(const dc_levels *l) {
  const dc_domain *domain = &l->problem->mesh.domain;
  double excess = 0, total = 0;
  for (int32_t k = 0; k < domain->inner_count; k++) {
    double share = l->limits[k] * l->limits[k];
    excess += l->paces[k].level > 2 || l->losses ? share * (12 * dc_pace_sum(l->paces[k]) - 1) : 0;
    total += share;
  }
  return excess / total;
}

// The PML shifts a wave's frequency by about θ³/48. For one that leaves at a small cosine this
// makes an echo, which was measured at 0.008 θ³ / cosine² beside the critical angle and on
// gratings.
static double step_for_grazing(const dc_problem *problem) {
  const double echo = 0.008, share = 0.3; // of the accuracy
  double grazing = problem->mesh.grazing;
  if (grazing == 0) return INFINITY;
  return cbrt(share * problem->accuracy / (echo * grazing * grazing)) /
         (2 * M_PI * problem->band.high);
}

// A step of θ = ω dt shifts the frequency by θ⁴/720, and by θ²/24 times the excess of the weights.
static double shift_of(const dc_levels *l, double theta) {
  return pow(theta, 4) / 720 + theta * theta / 24 * excess_weight(l);
}

double dc_best_long_step(const dc_levels *l, const dc_band *band, double shortest, double longest) {
  enum { MOST_TRIALS = 70 };
  const double most_theta = 0.45, near_tie = 1.03; // 14 steps a period
  double omega = 2 * M_PI * dc_band_edge(band), tolerance = tolerance_for(l->problem, omega),
         least = INFINITY, most = 0;
  for (int32_t t = 0; t < l->problem->mesh.domain.count; t++) {
    least = fmin(least, l->limits[t]);
    most = fmax(most, l->limits[t]);
  }
  if (omega > 0)
    longest = fmin(longest, fmax(shortest, fmin(most_theta, pow(720 * tolerance, 0.25)) / omega));
  longest = fmin(longest, fmax(shortest, dc_step_for_losses(l->problem, band)));
  longest = fmin(longest, fmax(shortest, step_for_grazing(l->problem)));
  double reach = l->safety * sqrt(3) * (1 - 1e-9); // of level 1, over the lone step
  double low = fmin(reach * least, longest);
  if (l->losses && !counts_pml_as_gain(&l->problem->mesh.domain) && dc_assign_levels(l, low) &&
      excess_weight(l) > 0.01 && shift_of(l, omega * low) > tolerance)
    low = fmin(low, FLOORLESS_REACH * l->safety * least * (1 - 1e-9));
  double high = fmin(fmin(reach * most, longest), low * (1 << DC_MAX_LEVEL));
  int trials = (int)fmin(MOST_TRIALS, ceil(log(high / low) / log(1.015)));
  double steps[MOST_TRIALS + 1], works[MOST_TRIALS + 1], best = INFINITY;
  for (int k = 0; k <= trials; k++) {
    double theta = omega * (steps[k] = k ? low * pow(high / low, (double)k / trials) : low);
    bool serves =
        dc_assign_levels(l, steps[k]) && (k == 0 || shift_of(l, theta) <= 1.001 * tolerance);
    best = fmin(best, works[k] = serves ? dc_levelled_work(l, steps[k]) : (double)INFINITY);
  }
  for (int k = 0; k <= trials;
       k++) // errors go with the step, so the shortest of the near ties wins
    if (works[k] <= near_tie * best) return steps[k];
  return low;
}
