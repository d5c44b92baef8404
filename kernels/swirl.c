#include "swirl.h"

#include "mass.h"

#include <math.h>

// A grading has the density at the dual nodes. Where a formula jumps, their polynomial overshoots.
double dc_azimuthal_grade(const dc_domain *domain, const dc_basis *basis, int32_t cell, int i,
                          int j) {
  if (!domain->triangles[cell / 3].grading) return 1;
  int n = basis->n;
  double along[2][DC_MAX_LINE], sum = 0, least = INFINITY;
  dc_lagrange(&basis->dual, basis->primal.x[i], along[0]);
  dc_lagrange(&basis->dual, basis->primal.x[j], along[1]);
  for (int node = 0; node < n * n; node++) {
    dc_symmetric g = dc_vector_grade(domain, n, cell, node / n, node % n);
    double grade = sqrt(g.xx * g.yy - g.xy * g.xy);
    sum += along[0][node / n] * along[1][node % n] * grade;
    least = fmin(least, grade);
  }
  return fmax(sum, least / 2);
}

void dc_swirl_nodes(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                    dc_swirl_node *nodes) {
  int n = basis->n;
  double m = domain->axis.m, density = domain->triangles[triangle].vector_weight;
  for (int node = 0; node < dc_scalar_size(n); node++)
    nodes[node] = (dc_swirl_node){0};
  for (int index = 0; index < 3 * n * n; index++) {
    int k = index / (n * n), i = index / n % n, j = index % n;
    dc_frame f = dc_cell_frame(domain, 3 * triangle + k, basis->primal.x[i], basis->primal.x[j]);
    double r = f.x[1],
           volume = basis->primal_weight[i][j] * f.jacobian * dc_circumference(domain, r);
    dc_swirl_node *node = &nodes[dc_scalar_node(n, k, i, j)];
    node->radius = r;
    node->stiffness += m * m * volume / (r * r * density);
    node->grade = dc_azimuthal_grade(domain, basis, 3 * triangle + k, i, j);
  }
}

void dc_swirl_filters(const dc_domain *domain, int32_t triangle, double y, double dt,
                      dc_filter filters[2]) {
  const double *sigma = domain->triangles[triangle].sigma;
  filters[0] = dc_filter_of(sigma[0], 0, dt);
  filters[1] = dc_filter_of(sigma[1], dc_mean_sigma(domain, y), dt);
}
