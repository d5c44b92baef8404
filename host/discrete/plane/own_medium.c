// With the weights s and V, a source on the scalar gives out ω √det V / 8. One on the vector, along
// the unit j, gives out s (j·V⁻¹j) / 2 times as much.
#include "own_medium.h"

#include "axis.h"
#include "cone_wave.h"
#include "mass.h"
#include "plan/added_weight.h"

#include <math.h>

typedef struct {
  double scalar;
  dc_symmetric vector;
} grades;

static grades grades_at(const dc_problem *problem, dc_hit hit) {
  const dc_domain *domain = &problem->mesh.domain;
  int n = problem->basis.n;
  double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE];
  dc_lagrange(&problem->basis.dual, hit.xi, along_xi);
  dc_lagrange(&problem->basis.dual, hit.eta, along_eta);
  grades sum = {0};
  for (int node = 0; node < n * n; node++) {
    double weight = along_xi[node / n] * along_eta[node % n];
    dc_symmetric grade = dc_vector_grade(domain, n, hit.cell, node / n, node % n);
    sum.scalar += weight * dc_scalar_grade_beside(domain, n, hit.cell, node / n, node % n);
    sum.vector.xx += weight * grade.xx;
    sum.vector.xy += weight * grade.xy;
    sum.vector.yy += weight * grade.yy;
  }
  return sum;
}

// The sum of a ring's far field over the sphere. Its loss would change a ring's own field, and a
// tensor has another far field.
static double power_about_axis(const dc_problem *problem, int component, dc_hit hit,
                               double frequency, double complex s, double weight) {
  const dc_domain *domain = &problem->mesh.domain;
  double radius = dc_cell_frame(domain, hit.cell, hit.xi, hit.eta).x[1],
         omega = 2 * M_PI * frequency, number = omega * creal(csqrt(s * weight)), sum = 0;
  if (cimag(s) > 0 && !dc_is_on_axis(domain, hit.cell / 3, radius)) return 0;
  bool flows_along = component && problem->physics->turn[1][component - 1] != 0;
  dc_rule rule = dc_gauss_rule(6);
  int stretches = 4 + (int)(2 * number * radius);
  for (int k = 0; k < stretches * rule.n; k++) {
    int stretch = k / rule.n;
    double angle = M_PI * (stretch + rule.x[k % rule.n]) / stretches;
    dc_lateral_wave wave = dc_lateral_wave_at(domain, number * sin(angle), radius);
    double complex product = wave.value;
    if (component)
      product = (flows_along ? number * cos(angle) * wave.value : wave.slope) / (omega * weight);
    sum += rule.w[k % rule.n] * sin(angle) *
           dc_flux_of_product(domain, number, omega * weight, product);
  }
  return M_PI * M_PI * sum / stretches;
}

double dc_power_in_own_medium(const dc_problem *problem, int component, dc_hit hit,
                              double frequency) {
  const dc_domain *domain = &problem->mesh.domain;
  const dc_triangle *t = &domain->triangles[hit.cell / 3];
  grades g = grades_at(problem, hit);
  double complex s = t->scalar_weight * g.scalar +
                     dc_dispersion_of(domain, t, DC_SCALAR, frequency),
                 added = dc_dispersion_of(domain, t, DC_VECTOR, frequency);
  if (cimag(added) > 0 || (component > 0 && cimag(s) > 0)) return INFINITY;
  dc_symmetric V = {t->vector_weight * g.vector.xx + creal(added), t->vector_weight * g.vector.xy,
                    t->vector_weight * g.vector.yy + creal(added)};
  if (dc_least_eigenvalue(V) <= 0) return 0;
  if (domain->axis.exists) {
    bool is_isotropic = fabs(V.xx - V.yy) + fabs(V.xy) <= 1e-9 * V.xx;
    return is_isotropic ? power_about_axis(problem, component, hit, frequency, s, V.xx) : 0;
  }
  double power = 2 * M_PI * frequency * sqrt(V.xx * V.yy - V.xy * V.xy) / 8;
  // This is the real part of Hankel's function at 0, for a complex wave number too.
  if (component == 0) return power * (1 - fabs(carg(s)) / M_PI);
  dc_symmetric inverse = dc_symmetric_inverse(V);
  return power * fmax(creal(s), 0) / 2 *
         (problem->physics->turn[0][component - 1] != 0 ? inverse.xx : inverse.yy);
}
