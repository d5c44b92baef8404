// With the wave number k, a source gives out ω k W / 12π, where W is the other field's weight. For
// sound the factor is 1/8π on the pressure and 1/24π on the velocity.
#include "own_medium.h"

#include "case/fit.h"
#include "evaluate.h"

#include <math.h>

// On the nearest B plane of the hit's prism.
static double grade_near(const dc_problem *problem, dc_hit hit, int layer, dc_field field) {
  const dc_domain *domain = &problem->mesh.domain;
  int n = problem->basis.n, plane = dc_plane_of(domain->layers, layer, 1);
  for (int k = 3; k < 2 * domain->layers->degree; k += 2) {
    int other = dc_plane_of(domain->layers, layer, k);
    if (fabs(dc_plane_height(domain->layers, other) - hit.z) <
        fabs(dc_plane_height(domain->layers, plane) - hit.z))
      plane = other;
  }
  dc_plane_weights w = dc_weights_on(domain, &problem->basis, hit.cell / 3, field, plane, 0);
  if (!w.grades) return 1;
  const dc_rule *rule = w.dual ? &problem->basis.dual : &problem->basis.primal;
  double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE], sum = 0;
  dc_lagrange(rule, hit.xi, along_xi);
  dc_lagrange(rule, hit.eta, along_eta);
  for (int node = 0; node < n * n; node++)
    sum += along_xi[node / n] * along_eta[node % n] * w.grades[hit.cell % 3 * n * n + node];
  return sum;
}

// A tensor has no such closed form.
double dc_power_in_own_filling(const dc_problem *problem, int component, dc_hit hit,
                               double frequency) {
  const dc_layers *layers = problem->mesh.domain.layers;
  dc_height_place place = dc_place_height(layers, hit.z);
  dc_field own = dc_field_of(problem->physics, component);
  double power = 0, omega = 2 * M_PI * frequency;
  for (int side = 0; side < place.count; side++) {
    const dc_filling *f = dc_filling_of(layers, problem->mesh.domain.triangles[hit.cell / 3].stack,
                                        place.layers[side]);
    double weights[2];
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
      double complex added = dc_dispersive_part(&f->dispersion[field], frequency);
      if (cimag(added) > 0) return INFINITY;
      weights[field] =
          f->weights[field] * grade_near(problem, hit, place.layers[side], field) + creal(added);
    }
    bool is_isotropic = f->shape.xx == 1 && f->shape.yy == 1 && f->shape.xy == 0 && f->axial == 1;
    if (!is_isotropic || f->is_block || weights[0] <= 0 || weights[1] <= 0) continue;
    power = omega * omega * sqrt(weights[0] * weights[1]) * weights[1 - own] /
            (M_PI * (!layers->acoustic  ? 12
                     : own == DC_SCALAR ? 8
                                        : 24));
  }
  return power;
}
