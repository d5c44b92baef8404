#include "mass.h"

#include "axis.h"

#include <math.h>
#include <string.h>

double dc_scalar_grade(const dc_domain *domain, int n, int32_t triangle, int node) {
  const double *grading = dc_grading_of(domain, n, &domain->triangles[triangle]);
  return grading ? grading[node] : 1;
}

// Null if the weights are constant.
static const double *grades_at(const dc_domain *domain, int n, int32_t cell, int a, int b) {
  const double *grading = dc_grading_of(domain, n, &domain->triangles[cell / 3]);
  return grading ? grading + dc_scalar_size(n) + 4 * dc_vector_node(n, 0, cell % 3, a, b) : NULL;
}

dc_symmetric dc_vector_grade(const dc_domain *domain, int n, int32_t cell, int a, int b) {
  const double *grades = grades_at(domain, n, cell, a, b);
  const dc_medium *medium = dc_medium_of(domain, &domain->triangles[cell / 3]);
  if (grades) return (dc_symmetric){grades[1], grades[2], grades[3]};
  return medium ? medium->shape : (dc_symmetric){1, 0, 1};
}

double dc_scalar_grade_beside(const dc_domain *domain, int n, int32_t cell, int a, int b) {
  const double *grades = grades_at(domain, n, cell, a, b);
  return grades ? grades[0] : 1;
}

static dc_pole_rule rule_for(const dc_domain *domain, const dc_triangle *t, dc_field field,
                             double dt) {
  return (dc_pole_rule){dt, t->damped ? t->sigma[0] + t->sigma[1] : 0, dc_base_weight(t, field),
                        domain->paces != NULL};
}

dc_section dc_triangle_section(const dc_domain *domain, int32_t triangle, dc_field field, int pole,
                               double dt) {
  const dc_triangle *t = &domain->triangles[triangle];
  return dc_section_of(&dc_medium_of(domain, t)->dispersion[field], pole,
                       rule_for(domain, t, field, dt));
}

dc_section dc_triangle_sections(const dc_domain *domain, int32_t triangle, dc_field field,
                                double dt) {
  const dc_triangle *t = &domain->triangles[triangle];
  if (!t->medium) return (dc_section){0};
  return dc_sum_sections(&dc_medium_of(domain, t)->dispersion[field],
                         rule_for(domain, t, field, dt));
}

static void plane_masses(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                         double *mass) {
  const dc_triangle *t = &domain->triangles[triangle];
  int n = basis->n, size = dc_scalar_size(n);
  const double *grading = dc_grading_of(domain, n, t);
  if (t->bend < 0) {
    double scale = t->scalar_weight * dc_cell_frame(domain, 3 * triangle, 0, 0).jacobian;
    for (int node = 0; node < size; node++)
      mass[node] = scale * basis->scalar_mass[node] * (grading ? grading[node] : 1);
    return;
  }
  memset(mass, 0, (size_t)size * sizeof *mass);
  for (int k = 0; k < 3; k++)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) {
        dc_frame f =
            dc_cell_frame(domain, 3 * triangle + k, basis->primal.x[i], basis->primal.x[j]);
        int node = dc_scalar_node(n, k, i, j);
        mass[node] += t->scalar_weight * basis->primal_weight[i][j] * f.jacobian *
                      (grading ? grading[node] : 1);
      }
}

void dc_scalar_masses(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                      double *mass) {
  plane_masses(domain, basis, triangle, mass);
  for (int node = 0; domain->axis.exists && node < dc_scalar_size(basis->n); node++) {
    double y = dc_scalar_radius(domain, basis, triangle, node);
    mass[node] *= dc_axis_factor(domain, triangle, DC_SCALAR, y, 0) *
                  dc_axis_ballast(domain, basis->n, triangle, y);
  }
}

// The nodes of the centroid's mode are numbered [cell][j < P], and then the centroid.
static int mode_node(const dc_basis *basis, int index, double *g) {
  int last = basis->degree, j = index < 3 * last ? index % last : last;
  *g = basis->centroid_mode[j];
  return dc_scalar_node(basis->n, j < last ? index / last : 0, last, j);
}

double dc_centroid_mode_of(const dc_basis *basis, const double *values) {
  double sum = 0, g;
  for (int index = 0; index <= 3 * basis->degree; index++) {
    int node = mode_node(basis, index, &g);
    sum += g * values[node];
  }
  return sum;
}

double dc_centroid_mode_norm(const dc_basis *basis, const double *mass) {
  double sum = 0, g;
  for (int index = 0; index <= 3 * basis->degree; index++) {
    int node = mode_node(basis, index, &g);
    sum += g * g / mass[node];
  }
  return sum;
}

void dc_weigh_centroid(const dc_basis *basis, const double *mass, double *values) {
  double g, excess = DC_CENTROID_SCALING * dc_centroid_mode_of(basis, values) /
                     dc_centroid_mode_norm(basis, mass);
  for (int index = 0; index <= 3 * basis->degree; index++) {
    int node = mode_node(basis, index, &g);
    values[node] -= excess * g / mass[node];
  }
}

// A layer multiplies the vector's weight by diag(κ, 1 / κ).
static double kappa_of(const dc_triangle *t, double dt) {
  return (2 + t->sigma[1] * dt) / (2 + t->sigma[0] * dt);
}

static double product(dc_symmetric m, const double p[2], const double q[2]) {
  return m.xx * p[0] * q[0] + m.xy * (p[0] * q[1] + p[1] * q[0]) + m.yy * p[1] * q[1];
}

void dc_wall_masses(const dc_domain *domain, const dc_basis *basis, int32_t cell, int a, int b,
                    double dt, double masses[2]) {
  const dc_triangle *t = &domain->triangles[cell / 3];
  for (int c = 0; c < 2; c++) {
    int32_t across = dc_cell_across(domain, cell, c);
    masses[c] = 0;
    if (across > DC_FIRST_IMPEDANCE || (c ? a : b) > 0) continue;
    dc_wall wall = domain->walls[DC_FIRST_IMPEDANCE - across];
    dc_frame f = dc_cell_frame(domain, cell, basis->dual.x[a], basis->dual.x[b]);
    double length = hypot(f.tangent[c][0], f.tangent[c][1]), kappa = kappa_of(t, dt);
    const double unit[2] = {f.tangent[c][0] / length, f.tangent[c][1] / length};
    dc_symmetric inverse = dc_symmetric_inverse(dc_vector_grade(domain, basis->n, cell, a, b));
    double matched = sqrt(t->vector_weight /
                          (t->scalar_weight * dc_scalar_grade_beside(domain, basis->n, cell, a, b) *
                           product(inverse, unit, unit)));
    masses[c] = dt / 2 * wall.impedance * (wall.relative ? matched : 1) * basis->dual.w[c ? b : a] /
                length * product((dc_symmetric){kappa, 0, 1 / kappa}, unit, unit) *
                dc_axis_factor(domain, cell / 3, DC_VECTOR, f.x[1], dt);
  }
}

// The force on the normal component is z_a z_0 J times the scalar's slope along the sheet.
void dc_sheet_compliances(const dc_domain *domain, const dc_basis *basis, int32_t cell, int a,
                          int b, double dt, double compliances[2]) {
  const dc_triangle *t = &domain->triangles[cell / 3];
  for (int c = 0; c < 2; c++) {
    const dc_wall *sheet = dc_surface_of(domain, t, dc_edge_of(c, cell % 3));
    compliances[1 - c] = 0;
    if (!sheet || (c ? a : b) > 0) continue;
    dc_frame f = dc_cell_frame(domain, cell, basis->dual.x[a], basis->dual.x[b]);
    double length = hypot(f.tangent[c][0], f.tangent[c][1]), kappa = kappa_of(t, dt);
    const double unit[2] = {f.tangent[c][0] / length, f.tangent[c][1] / length};
    compliances[1 - c] = -sheet->channels[DC_NORMAL].base /
                         (basis->dual_weight[a][b] * basis->dual.w[0] * length) *
                         product((dc_symmetric){kappa, 0, 1 / kappa}, unit, unit) /
                         dc_axis_factor(domain, cell / 3, DC_VECTOR, f.x[1], dt);
  }
}

// dFᵀ W⁻¹ dF / (z_a z_b J), for W = `grade` times the typical weight. A layer's grade is diagonal.
static dc_symmetric inverse_mass_for(const dc_domain *domain, const dc_basis *basis, int32_t cell,
                                     int a, int b, double dt, dc_symmetric grade) {
  const dc_triangle *t = &domain->triangles[cell / 3];
  dc_frame f = dc_cell_frame(domain, cell, basis->dual.x[a], basis->dual.x[b]);
  const double *p = f.tangent[0], *q = f.tangent[1];
  double kappa = kappa_of(t, dt),
         scale = 1 / (t->vector_weight * basis->dual_weight[a][b] * f.jacobian *
                      dc_axis_factor(domain, cell / 3, DC_VECTOR, f.x[1], dt));
  dc_symmetric m = dc_symmetric_inverse(grade);
  m = (dc_symmetric){m.xx * scale / kappa, m.xy * scale, m.yy * scale * kappa};
  return (dc_symmetric){product(m, p, p), product(m, p, q), product(m, q, q)};
}

dc_symmetric dc_typical_mass(const dc_domain *domain, const dc_basis *basis, int32_t cell, int a,
                             int b, double dt) {
  return dc_symmetric_inverse(
      inverse_mass_for(domain, basis, cell, a, b, dt, (dc_symmetric){1, 0, 1}));
}

// A sheet softens the base weight's mass, and the poles add to that.
static dc_symmetric inverse_mass_at_sheet(const dc_domain *domain, const dc_basis *basis,
                                          int32_t cell, int a, int b, double dt, double beta) {
  double compliances[2];
  dc_sheet_compliances(domain, basis, cell, a, b, dt, compliances);
  dc_symmetric H = inverse_mass_for(domain, basis, cell, a, b, dt,
                                    dc_vector_grade(domain, basis->n, cell, a, b));
  dc_symmetric base =
      dc_symmetric_inverse((dc_symmetric){H.xx + compliances[0], H.xy, H.yy + compliances[1]});
  dc_symmetric typical = dc_typical_mass(domain, basis, cell, a, b, dt);
  return dc_symmetric_inverse((dc_symmetric){
      base.xx + beta * typical.xx, base.xy + beta * typical.xy, base.yy + beta * typical.yy});
}

dc_symmetric dc_vector_inverse_mass(const dc_domain *domain, const dc_basis *basis, int32_t cell,
                                    int a, int b, double dt) {
  const dc_triangle *t = &domain->triangles[cell / 3];
  dc_symmetric grade = dc_vector_grade(domain, basis->n, cell, a, b);
  double beta = t->medium ? dc_triangle_sections(domain, cell / 3, DC_VECTOR, dt).beta : 0,
         walls[2];
  dc_symmetric H =
      dc_has_sheet(t)
          ? inverse_mass_at_sheet(domain, basis, cell, a, b, dt, beta)
          : inverse_mass_for(domain, basis, cell, a, b, dt,
                             (dc_symmetric){grade.xx + beta, grade.xy, grade.yy + beta});
  if (!dc_has_impedance(t)) return H;
  dc_symmetric mass = dc_symmetric_inverse(H);
  dc_wall_masses(domain, basis, cell, a, b, dt, walls);
  return dc_symmetric_inverse((dc_symmetric){mass.xx + walls[0], mass.xy, mass.yy + walls[1]});
}
