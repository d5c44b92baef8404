#include "axis.h"

#include "layout.h"

#include <math.h>

double dc_circumference(const dc_domain *domain, double y) {
  return domain->axis.exists ? 2 * M_PI * y : 1;
}

double dc_field_scale(const dc_domain *domain, dc_field field, double y) {
  return field == domain->axis.scaled ? dc_circumference(domain, y) : 1;
}

bool dc_is_on_axis(const dc_domain *domain, int32_t triangle, double y) {
  return domain->axis.exists && y < 1e-9 * dc_side_length(&domain->triangles[triangle], 0);
}

bool dc_is_axis_node(const dc_domain *domain, const dc_basis *basis, int32_t cell, int a, int b) {
  if (!domain->axis.exists || (a > 0 && b > 0)) return false;
  if (!dc_is_on_axis(domain, cell / 3, domain->triangles[cell / 3].corner[cell % 3][1]))
    return false;
  return dc_is_on_axis(domain, cell / 3,
                       dc_cell_frame(domain, cell, basis->dual.x[a], basis->dual.x[b]).x[1]);
}

int dc_corners_on_axis(const dc_domain *domain, int32_t triangle) {
  int count = 0;
  for (int k = 0; domain->axis.exists && k < 3; k++)
    count += dc_is_on_axis(domain, triangle, domain->triangles[triangle].corner[k][1]);
  return count;
}

double dc_mean_sigma(const dc_domain *domain, double y) {
  const dc_axis *axis = &domain->axis;
  double integral = 0;
  for (const dc_pml_ring *r = axis->rings; r < axis->rings + axis->ring_count; r++)
    if (y > r->from * (1 + 1e-12)) integral += r->sigma * (fmin(y, r->to) - r->from);
  return integral > 0 ? integral / y : 0;
}

double dc_outer_mean_sigma(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  if (domain->axis.ring_count == 0) return 0;
  return dc_mean_sigma(domain, fmax(t->corner[0][1], fmax(t->corner[1][1], t->corner[2][1])));
}

double dc_axis_factor(const dc_domain *domain, int32_t triangle, dc_field field, double y,
                      double dt) {
  if (!domain->axis.exists) return 1;
  if (dc_is_on_axis(domain, triangle, y)) y = dc_side_length(&domain->triangles[triangle], 0);
  double stretched = dc_circumference(domain, y) * (1 + dc_mean_sigma(domain, y) * dt / 2);
  return field == domain->axis.scaled ? 1 / stretched : stretched;
}

dc_filter dc_filter_of(double a, double b, double dt) {
  double keep = (2 - b * dt) / (2 + b * dt);
  return (dc_filter){(2 + a * dt) / (2 + b * dt), keep, keep - (2 - a * dt) / (2 + a * dt)};
}

dc_filter dc_radial_filter(const dc_domain *domain, dc_field field, double y, double dt) {
  double sigma = dc_mean_sigma(domain, y);
  return field == domain->axis.scaled ? dc_filter_of(sigma, 0, dt) : dc_filter_of(0, sigma, dt);
}

dc_scalar_place dc_place_of_scalar(int n, int node) {
  int last = n - 1;
  if (node == dc_scalar_size(n) - 1) return (dc_scalar_place){0, last, last};
  return (dc_scalar_place){node / last / n, node / last % n, node % last};
}

double dc_scalar_radius(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                        int node) {
  dc_scalar_place at = dc_place_of_scalar(basis->n, node);
  const double *x = basis->primal.x;
  return dc_cell_frame(domain, 3 * triangle + at.k, x[at.i], x[at.j]).x[1];
}

// A node's own angular frequency is m c / r. Let x be its square over that of the triangle's
// quickest wave, which is 2 / step. A mass of 1 + x - slack keeps the sum of the two within
// 1 + slack. That of m = 1 is left alone, since its field is not small there.
double dc_axis_ballast(const dc_domain *domain, int n, int32_t triangle, double y) {
  const double slack = 0.1, shape = 1.5; // the second is an equilateral triangle's, with levels
  double m = domain->axis.m, squares = 0;
  if (fabs(m) <= 1) return 1;
  for (int k = 0; k < 3; k++)
    squares += pow(dc_side_length(&domain->triangles[triangle], k), 2);
  double jacobian = dc_triangle_frame(domain, triangle, 1.0 / 3, 1.0 / 3).jacobian,
         step = shape * jacobian / (n * n * sqrt(squares));
  return 1 + fmax(0, (m * m - 1) * pow(step / (2 * y), 2) - slack);
}
