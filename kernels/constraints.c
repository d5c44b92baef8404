#include "constraints.h"

#include "axis.h"
#include "mass.h"

#include <math.h>
#include <string.h>

int dc_constrained_corners(const dc_domain *domain, int32_t triangle) {
  return domain->axis.scaled == DC_SCALAR ? dc_corners_on_axis(domain, triangle) : 0;
}

static double dot(int size, const double *x, const double *y) {
  double sum = 0;
  for (int k = 0; k < size; k++)
    sum += x[k] * y[k];
  return sum;
}

static void subtract(int size, double factor, const double *x, double *from) {
  for (int k = 0; k < size; k++)
    from[k] -= factor * x[k];
}

void dc_weighted_column(const dc_constraints *c, int k, double *weighted) {
  for (int node = 0; node < dc_scalar_size(c->basis->n); node++)
    weighted[node] = c->columns[k][node] / c->mass[node];
  if (c->has_heavier_centroid) dc_weigh_centroid(c->basis, c->mass, weighted);
}

static void remove_columns(const dc_constraints *c, double *force) {
  int size = dc_scalar_size(c->basis->n);
  double weighted[DC_MAX_SCALARS];
  for (int k = 0; k < c->count; k++) {
    dc_weighted_column(c, k, weighted);
    subtract(size, dot(size, weighted, force), c->columns[k], force);
  }
}

// Gram and Schmidt's method is taken twice, which leaves only round-off.
static void add_column(dc_constraints *c, const dc_frame *frame, int k, int a, int b) {
  const dc_basis *basis = c->basis;
  int n = basis->n, size = dc_scalar_size(n);
  double *column = c->columns[c->count], weighted[DC_MAX_SCALARS];
  memset(column, 0, (size_t)size * sizeof *column);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      column[dc_scalar_node(n, k, i, j)] = basis->B[i][a] * basis->D[j][b] * frame->tangent[0][0] -
                                           basis->D[i][a] * basis->B[j][b] * frame->tangent[1][0];
  remove_columns(c, column);
  remove_columns(c, column);
  dc_weighted_column(c, c->count++, weighted);
  double norm = sqrt(dot(size, weighted, column));
  for (int node = 0; node < size; node++)
    column[node] /= norm;
}

void dc_find_constraints(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                         dc_constraints *c) {
  int n = basis->n;
  c->basis = basis;
  c->has_heavier_centroid = domain->paces != NULL;
  c->count = 0;
  if (!dc_constrained_corners(domain, triangle)) return;
  dc_scalar_masses(domain, basis, triangle, c->mass);
  for (int node = 0; node < 3 * n * n && c->count < 2 * n; node++) {
    int k = node / (n * n), a = node / n % n, b = node % n;
    if (!dc_is_axis_node(domain, basis, 3 * triangle + k, a, b)) continue;
    dc_frame frame = dc_cell_frame(domain, 3 * triangle + k, basis->dual.x[a], basis->dual.x[b]);
    add_column(c, &frame, k, a, b);
  }
}

// By Gauss and Jordan's elimination.
void dc_find_reactions(const dc_domain *domain, int32_t triangle, const dc_constraints *c,
                       double dt, double reactions[][DC_MAX_SCALARS]) {
  int n = c->basis->n, size = dc_scalar_size(n);
  double beta = dt > 0 ? dc_triangle_sections(domain, triangle, DC_SCALAR, dt).beta : 0;
  for (int k = 0; k < c->count; k++) {
    dc_weighted_column(c, k, reactions[k]);
    for (int node = 0; node < size; node++)
      reactions[k][node] /= 1 + beta / dc_scalar_grade(domain, n, triangle, node);
  }
  for (int k = 0; k < c->count; k++) {
    double pivot = dot(size, c->columns[k], reactions[k]);
    for (int node = 0; node < size; node++)
      reactions[k][node] /= pivot;
    for (int other = 0; other < c->count; other++)
      if (other != k)
        subtract(size, dot(size, c->columns[k], reactions[other]), reactions[k], reactions[other]);
  }
}

void dc_constrain_force(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                        double *force) {
  dc_constraints c;
  dc_find_constraints(domain, basis, triangle, &c);
  remove_columns(&c, force);
}

void dc_constrain_scalar(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                         double dt, double *h) {
  if (!dc_constrained_corners(domain, triangle)) return;
  dc_constraints c;
  int size = dc_scalar_size(basis->n);
  double reactions[2 * DC_MAX_LINE][DC_MAX_SCALARS] = {{0}};
  dc_find_constraints(domain, basis, triangle, &c);
  dc_find_reactions(domain, triangle, &c, dt, reactions);
  for (int k = 0; k < c.count; k++)
    subtract(size, dot(size, c.columns[k], h), reactions[k], h);
}
