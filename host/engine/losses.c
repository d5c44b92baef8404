#include "losses.h"

#include "mass.h"

#include <math.h>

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
  return 1 + most;
}

void dc_spread_losses(const dc_problem *problem, double dt, double *factors) {
  const dc_domain *domain = &problem->mesh.domain;
  for (int32_t t = 0; t < domain->count; t++)
    factors[t] = 1;
  for (int32_t t = 0; t < domain->count; t++) {
    if (!dc_has_impedance(&domain->triangles[t]) &&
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
  const dc_substance *substance = dc_substance_of(domain, t);
  value[0] = value[1] = 0;
  if (substance) dc_dispersion_at(&substance->dispersion[field], frequency, value);
  value[0] += dc_base_weight(t, field);
}

int dc_sample_frequencies(const dc_case *c, const dc_band *band,
                          double frequencies[DC_SAMPLED_FREQUENCIES]) {
  double high = band->monitored > 0 ? band->monitored : dc_band_edge(band),
         low = band->monitored > 0 ? high : high / 2;
  if (c->resonances.place) low = fmax(c->resonances.from, high / 100);
  if (dc_launches_wave(c)) low = fmin(low, c->band.low);
  for (int k = 0; k < c->frequency_count; k++)
    if (c->frequencies[k] > 0) low = fmin(low, c->frequencies[k]);
  for (int k = 0; k < DC_SAMPLED_FREQUENCIES; k++)
    frequencies[k] = low + (high - low) * k / (DC_SAMPLED_FREQUENCIES - 1);
  return high > 0 ? DC_SAMPLED_FREQUENCIES : 0;
}

// The relative change of a spectrum, over that of the frequency at which the material answers. A
// line is taken to be as narrow as the material's loss allows, but no narrower than a hundredth.
static double sharpness(const dc_domain *domain, const dc_triangle *t, dc_field field,
                        double frequency) {
  const double nudge = 1e-3;
  double w[2], near[2];
  dc_weight_at(domain, t, field, frequency, w);
  dc_weight_at(domain, t, field, frequency * (1 + nudge), near);
  double slope = hypot(near[0] - w[0], near[1] - w[1]) / nudge;
  return fmin(slope / fmax(w[1], 0.01 * fmax(fabs(w[0]), dc_base_weight(t, field))), 1000);
}

// The rule makes a material answer at a frequency that is too high by θ² / 12.
double dc_step_for_losses(const dc_problem *problem, const dc_band *band) {
  double tolerance = 0.4 * problem->c->accuracy;
  const dc_domain *domain = &problem->mesh.domain;
  double frequencies[DC_SAMPLED_FREQUENCIES], step = INFINITY;
  int count = dc_first_lossy(domain) < 0 ? 0 : dc_sample_frequencies(problem->c, band, frequencies);
  if (count) step = sqrt(12 * tolerance) / (2 * M_PI * frequencies[count - 1]);
  for (const dc_triangle *t = domain->triangles;
       count && t < domain->triangles + domain->inner_count; t++) {
    if (!t->substance || (t > domain->triangles && t->substance == t[-1].substance)) continue;
    for (int k = 0; k < 2 * count; k++)
      step = fmin(
          step, sqrt(12 * tolerance / sharpness(domain, t, (dc_field)(k % 2), frequencies[k / 2])) /
                    (2 * M_PI * frequencies[k / 2]));
  }
  return step;
}
