// With the weights s and V, a source on the scalar gives out ω √det V / 8. One on the vector, along
// the unit j, gives out s (j·V⁻¹j) / 2 times as much.
#include "own_medium.h"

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
  double power = 2 * M_PI * frequency * sqrt(V.xx * V.yy - V.xy * V.xy) / 8;
  // This is the real part of Hankel's function at 0, for a complex wave number too.
  if (component == 0) return power * (1 - fabs(carg(s)) / M_PI);
  dc_symmetric inverse = dc_symmetric_inverse(V);
  return power * fmax(creal(s), 0) / 2 *
         (problem->physics->turn[0][component - 1] != 0 ? inverse.xx : inverse.yy);
}
