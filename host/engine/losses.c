#include "losses.h"

#include "object_step.h"
#include "plan/trim.h"
#include "surface.h"

#include <math.h>

// What the poles of a surface add to the mass of a node, as a share of that. A sheet's jump weighs
// on both of its sides.
static double surface_gain(const dc_domain *domain, const dc_basis *basis, dc_edge_node node,
                           const dc_wall *surface, double dt) {
  int c = node.component;
  dc_symmetric H =
      dc_vector_inverse_mass(domain, basis, node.cell, c ? 0 : node.along, c ? node.along : 0, 0);
  double gain = 0;
  for (int k = 0; k < surface->channel_count; k++) {
    dc_node_channel own = dc_channel_at(domain, basis, node, (dc_surface_channel)k, dt);
    double *x = own.sum,
           beta =
               dc_sum_sections(&surface->channels[k].dispersion, dc_surface_rule(domain, dt)).beta;
    if (k == DC_JUMP) x[c] = 2;
    gain += own.scale * beta * (H.xx * x[0] * x[0] + 2 * H.xy * x[0] * x[1] + H.yy * x[1] * x[1]);
  }
  return gain;
}

static double own_factor(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                         double dt) {
  const dc_triangle *t = &domain->triangles[triangle];
  int n = basis->n;
  double beta = dc_triangle_sections(domain, triangle, DC_VECTOR, dt).beta, most = 0;
  for (int node = 0; node < (t->grading || dc_has_impedance(t) ? 3 * n * n : 1); node++) {
    int a = node / n % n, b = node % n;
    int32_t cell = 3 * triangle + node / (n * n);
    double walls[2], gain = beta / dc_least_eigenvalue(dc_vector_grade(domain, n, cell, a, b));
    dc_wall_masses(domain, basis, cell, a, b, dt, walls);
    if (walls[0] + walls[1] > 0) {
      dc_symmetric H = dc_vector_inverse_mass(domain, basis, cell, a, b, 0);
      gain += walls[0] * H.xx + walls[1] * H.yy;
    }
    most = fmax(most, gain);
  }
  double surfaces = 0;
  for (int side = 0; side < 3; side++) {
    const dc_wall *surface = dc_surface_of(domain, t, side);
    for (int k = 0; surface && k < 2 * n; k++)
      surfaces =
          fmax(surfaces, surface_gain(domain, basis, dc_node_of_side(n, 3 * triangle + side, k),
                                      surface, dt));
  }
  return 1 + most + surfaces;
}

void dc_spread_losses(const dc_problem *problem, double dt, double *factors) {
  const dc_domain *domain = &problem->mesh.domain;
  for (int32_t t = 0; t < domain->count; t++)
    factors[t] = 1;
  for (int32_t t = 0; t < domain->count; t++) {
    if (!dc_has_impedance(&domain->triangles[t]) && !dc_has_sheet(&domain->triangles[t]) &&
        !dc_is_dispersive(domain, &domain->triangles[t], DC_VECTOR))
      continue;
    double own = own_factor(domain, &problem->basis, t, dt);
    for (int k = 0; k < 3; k++) {
      int32_t first = dc_first_of_fan(domain, 3 * t + k);
      for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
        factors[cell / 3] = own > factors[cell / 3] ? own : factors[cell / 3];
    }
  }
}

void dc_weight_at(const dc_domain *domain, const dc_triangle *t, dc_field field, double frequency,
                  double value[2]) {
  const dc_medium *medium = dc_medium_of(domain, t);
  value[0] = value[1] = 0;
  if (medium) dc_dispersion_at(&medium->dispersion[field], frequency, value);
  value[0] += dc_base_weight(t, field);
}

int dc_sample_frequencies(const dc_problem *problem, const dc_band *band,
                          double frequencies[DC_SAMPLED_FREQUENCIES]) {
  double high = band->monitored > 0 ? band->monitored : dc_band_edge(band),
         low = band->monitored > 0 ? high : high / 2;
  if (problem->demands.lowest > 0) low = problem->demands.lowest;
  for (int k = 0; k < DC_SAMPLED_FREQUENCIES; k++)
    frequencies[k] = low + (high - low) * k / (DC_SAMPLED_FREQUENCIES - 1);
  return high > 0 ? DC_SAMPLED_FREQUENCIES : 0;
}

typedef struct {
  double frequencies[DC_SAMPLED_FREQUENCIES], tolerance;
  double step, shortest;
} search;

// `impedance` is that of the medium beside a sheet's jump, or else 0. A jump that is much
// stiffer than that, and has little loss, changes little.
static void shorten_for(search *s, dc_stepped_weight w, double impedance) {
  for (int k = -w.dispersion->pole_count; k < DC_SAMPLED_FREQUENCIES; k++) {
    const dc_pole *line = k < 0 ? &w.dispersion->poles[-k - 1] : NULL; // it may lie between samples
    double f = line ? line->frequency : s->frequencies[k], slack = 1;
    if (line && (line->kind != DC_LORENTZ || line->damping == 0)) continue;
    if (f < s->frequencies[0] || f > s->frequencies[DC_SAMPLED_FREQUENCIES - 1]) continue;
    double complex whole = w.base + dc_dispersive_part(w.dispersion, f);
    if (impedance > 0)
      slack = fmax(1, cabs(whole) / fmax(fabs(cimag(whole)), 2 * impedance / (M_PI * f)));
    while (s->step > s->shortest && !(dc_weight_error(w, f, s->step) <= slack * s->tolerance))
      s->step *= 0.97;
  }
}

static void shorten_for_impedance(search *s) {
  s->step = fmin(s->step,
                 sqrt(12 * s->tolerance) / (2 * M_PI * s->frequencies[DC_SAMPLED_FREQUENCIES - 1]));
}

static void shorten_for_layers(search *s, const dc_layers *layers) {
  if (layers->ends[0] <= DC_FIRST_IMPEDANCE || layers->ends[1] <= DC_FIRST_IMPEDANCE)
    shorten_for_impedance(s);
  for (const dc_filling *f = layers->fillings; f < layers->fillings + layers->filling_count; f++)
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      if (!f->in_pml && dc_filling_is_lossy(f, field))
        shorten_for(s,
                    (dc_stepped_weight){f->weights[field], &f->dispersion[field],
                                        field == DC_SCALAR, false},
                    0);
}

static void shorten_for_side(search *s, const dc_domain *domain, const dc_triangle *t, int side) {
  const dc_wall *surface = dc_surface_of(domain, t, side);
  if (!surface && t->across[side] <= DC_FIRST_IMPEDANCE) shorten_for_impedance(s);
  for (int k = 0; surface && k < surface->channel_count && k != DC_NORMAL; k++) {
    const dc_surface_weight *w = &surface->channels[k];
    shorten_for(s, (dc_stepped_weight){w->base, &w->dispersion, .is_surface = true},
                k == DC_JUMP ? sqrt(t->vector_weight / t->scalar_weight) : 0);
  }
}

// Untrimmed, the rule makes a material answer at a frequency that is too high by θ² / 12. The
// shortest step serves a line a thousand times narrower than its frequency.
double dc_step_for_losses(const dc_problem *problem, const dc_band *band) {
  const dc_domain *domain = &problem->mesh.domain;
  search s = {.tolerance = 0.4 * problem->accuracy};
  if (dc_first_lossy(domain) < 0 || !dc_sample_frequencies(problem, band, s.frequencies))
    return INFINITY;
  s.step = 1 / (2 * M_PI * s.frequencies[DC_SAMPLED_FREQUENCIES - 1]);
  s.shortest = s.step * sqrt(12 * s.tolerance / 1000);
  s.step = fmin(s.step, dc_step_for_objects(problem));
  if (domain->layers) shorten_for_layers(&s, domain->layers);
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->inner_count; t++) {
    for (int side = 0; domain->walls && side < 3; side++)
      shorten_for_side(&s, domain, t, side);
    if (!t->medium || (t > domain->triangles && t->medium == t[-1].medium)) continue;
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      shorten_for(&s,
                  (dc_stepped_weight){dc_base_weight(t, field),
                                      &dc_medium_of(domain, t)->dispersion[field],
                                      field == DC_SCALAR, false},
                  0);
  }
  return s.step;
}
