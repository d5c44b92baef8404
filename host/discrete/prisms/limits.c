#include "limits.h"

#include "evaluate.h"

#include <math.h>

// What a stack gives the step of its columns: its greatest speed in the plane, and the greatest
// frequency of the waves that run along z alone.
typedef struct {
  double speed, frequency;
} stack_limit;

static double least_weight(const dc_plane_weights *w) {
  int nodes = 3 * w->basis->n * w->basis->n;
  double grade = w->grades ? (double)INFINITY : 1;
  for (int k = 0; w->grades && k < nodes; k++)
    grade = fmin(grade, w->grades[k]);
  return w->blocked ? (double)INFINITY : grade * dc_least_eigenvalue(w->base);
}

enum { MOST_PLANES = 2 * DC_MAX_PRISM_DEGREE * DC_MOST_LAYERS + 1 };

// Takes the values on the B planes to the A planes by d†, or back by d, over the weights there.
// Gives the square of the result in its mass.
static double apply_slope(const dc_layers *layers, const double *weights, bool to_b,
                          double *values) {
  const dc_z_basis *z = dc_z_basis_of(layers->degree);
  int planes = dc_plane_of(layers, layers->count, 1);
  double square = 0;
  for (int plane = to_b; plane < planes; plane += 2)
    values[plane] = 0;
  for (int layer = 0; layer < layers->count; layer++)
    for (int b = 0; b < layers->degree; b++)
      for (int a = 0; a <= layers->degree; a++) {
        double *own = values + dc_plane_of(layers, layer, 0);
        own[to_b ? 2 * b + 1 : 2 * a] +=
            z->rules[1].w[b] * z->slope[b][a] * own[to_b ? 2 * a : 2 * b + 1];
      }
  for (int plane = to_b; plane < planes; plane += 2) {
    double force = values[plane];
    values[plane] /= weights[plane] * dc_plane_weight(layers, plane);
    square += force * values[plane];
  }
  return square;
}

// By the power method, whose Rayleigh quotient falls short by less than the margin.
static double highest_frequency(const dc_layers *layers, const double *e, const double *h) {
  enum { ROUNDS = 100 };
  const double margin = 1.005;
  int planes = dc_plane_of(layers, layers->count, 1);
  double values[MOST_PLANES] = {0}, ratio = 0;
  for (int plane = 1; plane < planes; plane += 2)
    values[plane] = (plane % 4 == 1 ? 1 : -1.1) / pow(dc_plane_weight(layers, plane), 2);
  for (int round = 0; round < ROUNDS; round++) {
    double on_a = apply_slope(layers, e, false, values),
           on_b = apply_slope(layers, h, true, values);
    if (on_a == 0) return 0;
    ratio = on_b / on_a;
    for (int plane = 1; plane < planes; plane += 2)
      values[plane] /= sqrt(on_b);
  }
  return margin * sqrt(ratio);
}

static stack_limit limit_of(const dc_domain *domain, const dc_basis *basis, int32_t triangle) {
  dc_column_shape shape = dc_shape_of(domain->layers, basis->n);
  double weights[2][MOST_PLANES];
  stack_limit limit = {0, 0};
  for (int plane = 0; plane < dc_plane_count(shape); plane++) {
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
      dc_plane_weights w = dc_weights_on(domain, basis, triangle, field, plane, 0);
      weights[field][plane] = w.components ? least_weight(&w) : (double)INFINITY;
    }
    limit.speed =
        fmax(limit.speed, 1 / sqrt(weights[DC_SCALAR][plane] * weights[DC_VECTOR][plane]));
  }
  limit.frequency = highest_frequency(domain->layers, weights[DC_VECTOR], weights[DC_SCALAR]);
  return limit;
}

// Of a straight triangle with this map. The factors were fitted to lone triangles of each degree.
static double step_for(dc_column_shape shape, stack_limit limit, dc_frame frame) {
  static const double factors[DC_MAX_PRISM_DEGREE] = {1.01,  1.07,  1.07,  1.055,
                                                      1.045, 1.035, 1.025, 1.02};
  double flatness = dc_flatness(frame), pairing = shape.acoustic ? 1 : 0.5 + 0.85 * flatness;
  double flat =
      factors[shape.n - 2] * sqrt(frame.jacobian / (sqrt(12) * flatness)) / (shape.n * shape.n);
  return 1 / hypot(limit.speed / flat, pairing * limit.frequency / 2);
}

// A curved triangle is taken as the worst of its tangents at the centroid and near the corners. A
// column that is all block takes the step of its neighbours.
void dc_column_lone_steps(const dc_domain *domain, const dc_basis *basis, double *limits) {
  dc_column_shape shape = dc_shape_of(domain->layers, basis->n);
  stack_limit limit = {0, 0};
  double longest = 0;
  for (int32_t k = 0; k < domain->count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (k == 0 || t->stack != t[-1].stack || t->grading) limit = limit_of(domain, basis, k);
    limits[k] = step_for(shape, limit, dc_triangle_frame(domain, k, 1.0 / 3, 1.0 / 3));
    for (int corner = 0; t->bend >= 0 && corner < 3; corner++)
      limits[k] = fmin(limits[k], step_for(shape, limit,
                                           dc_triangle_frame(domain, k, corner == 1, corner == 2)));
    if (isfinite(limits[k])) longest = fmax(longest, limits[k]);
  }
  for (int32_t k = 0; k < domain->count; k++)
    limits[k] = fmin(limits[k], longest);
}

bool dc_find_column_limit(const dc_problem *problem, const struct dc_hardware *hardware,
                          const dc_log *log, bool remarks, double *dt_max, dc_error *error) {
  (void)hardware;
  (void)log;
  (void)remarks;
  const dc_domain *domain = &problem->mesh.domain;
  dc_pool pool = {0};
  double *limits = DC_NEW(&pool, double, domain->count);
  if (!dc_pool_ok(&pool, error)) return false;
  dc_column_lone_steps(domain, &problem->basis, limits);
  *dt_max = INFINITY;
  for (int32_t k = 0; k < domain->count; k++)
    *dt_max = fmin(*dt_max, limits[k]);
  dc_pool_free(&pool);
  return *dt_max > 0 ||
         dc_refuse(error, "%s: the blocks fill the whole box: make them smaller", problem->source);
}

// What the losses add to the mass of e, at most.
static double loss_gain(const dc_problem *problem, int32_t triangle, double dt) {
  const dc_domain *domain = &problem->mesh.domain;
  double gain = 1;
  for (int plane = 0; plane < dc_plane_count(dc_shape_in(problem)); plane++) {
    dc_plane_weights w = dc_weights_on(domain, &problem->basis, triangle, DC_VECTOR, plane, dt);
    if (!w.lossy || w.blocked) continue;
    double own = w.beta / least_weight(&w);
    for (int cell = 0; w.dual && dc_has_impedance(w.triangle) && cell < 3; cell++) {
      dc_prism_node vertex = dc_node_at(domain, &problem->basis, true, 3 * triangle + cell, 0, 0);
      dc_symmetric H = dc_symmetric_inverse(dc_base_mass(&w, &vertex));
      own = fmax(own, w.beta / least_weight(&w) + dt / 2 *
                                                      (dc_wall_drain(&w, &vertex, 0) * H.xx +
                                                       dc_wall_drain(&w, &vertex, 1) * H.yy));
    }
    gain = fmax(gain, 1 + own);
  }
  return gain;
}

// Each column takes the greatest gain around its vertices.
void dc_spread_column_gains(const dc_problem *problem, double dt, double *factors) {
  const dc_domain *domain = &problem->mesh.domain;
  double vertical = 1 + fmax(domain->layers->sigmas[0], domain->layers->sigmas[1]) * dt / 2,
         loss = 1;
  for (int32_t k = 0; k < domain->count; k++)
    factors[k] = 1;
  for (int32_t k = 0; k < domain->count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (k == 0 || t->stack != t[-1].stack || t->grading || dc_has_impedance(t) ||
        dc_has_impedance(t - 1) || t->sigma[0] != t[-1].sigma[0] || t->sigma[1] != t[-1].sigma[1])
      loss = loss_gain(problem, k, dt);
    double own = pow(dc_side_stretch(t, 1, dt).xx, 2) * vertical * loss;
    for (int corner = 0; corner < 3; corner++) {
      int32_t first = dc_first_of_fan(domain, 3 * k + corner);
      for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
        factors[cell / 3] = fmax(factors[cell / 3], own);
    }
  }
}
