// The limit is 2 / √λ, for the largest eigenvalue λ of M⁻¹ C H Cᵀ. On a straight triangle, λ times
// the square of its area is a convex function of the squares of its sides, as H is linear in those.
// So a table of it, interpolated linearly, is an upper bound.
#include "lone_step.h"

#include "curl.h"
#include "mass.h"
#include "noise.h"
#include "swirl.h"
#include "tridiagonal.h"

#include <math.h>
#include <stdlib.h>

enum { DIVISIONS = 24, ITERATIONS = 48 };

typedef struct {
  const dc_basis *basis;
  double mass[DC_MAX_SCALARS], swirl[DC_MAX_SCALARS]; // the second is its stiffness
  dc_symmetric H[3 * DC_MAX_CELL];                    // [cell][a][b]
} lone;

// force = C H Cᵀ h
static void apply_stiffness(const lone *t, const double *h, double *force) {
  int n = t->basis->n;
  double e[6 * DC_MAX_CELL];
  dc_triangle_transposed_curl(t->basis, h, e);
  for (int node = 0; node < 3 * n * n; node++) {
    double *xi = &e[node], *eta = &e[dc_vector_node(n, 1, node / (n * n), node / n % n, node % n)],
           old = *xi;
    *xi = t->H[node].xx * old + t->H[node].xy * *eta;
    *eta = t->H[node].xy * old + t->H[node].yy * *eta;
  }
  dc_triangle_curl(t->basis, e, force);
  for (int node = 0; node < dc_scalar_size(n); node++)
    force[node] += t->swirl[node] * h[node];
}

// Gives h = M⁻¹ force and its norm.
static double invert_mass(const lone *t, const double *force, double *h) {
  int size = dc_scalar_size(t->basis->n);
  double square = 0;
  for (int k = 0; k < size; k++)
    h[k] = force[k] / t->mass[k];
  dc_weigh_centroid(t->basis, t->mass, h);
  for (int k = 0; k < size; k++)
    square += h[k] * force[k];
  return sqrt(fmax(0, square));
}

// Lanczos, on the vectors M h.
static double largest_eigenvalue(const lone *t) {
  int size = dc_scalar_size(t->basis->n);
  double older[DC_MAX_SCALARS] = {0}, force[DC_MAX_SCALARS], next[DC_MAX_SCALARS],
         h[DC_MAX_SCALARS];
  dc_scalar_noise(0, size, t->mass, force);
  for (int k = 0; k < size; k++)
    force[k] *= t->mass[k];
  dc_tridiagonal matrix = {0};
  double norm = invert_mass(t, force, h);
  do {
    double alpha = 0;
    apply_stiffness(t, h, next);
    for (int k = 0; k < size; k++)
      alpha += next[k] / norm * (h[k] / norm);
    for (int k = 0; k < size; k++) {
      double unit = force[k] / norm;
      force[k] = next[k] / norm - alpha * unit - matrix.off[matrix.size] * older[k];
      older[k] = unit;
    }
    matrix.diagonal[matrix.size] = alpha;
    matrix.off[++matrix.size] = norm = invert_mass(t, force, h);
  } while (matrix.size < ITERATIONS && matrix.size < size &&
           norm > 1e-8 * fabs(matrix.diagonal[0]));
  return dc_largest_eigenvalue(&matrix);
}

double dc_exact_lone_step(const dc_domain *domain, const dc_basis *basis, int32_t triangle) {
  lone t = {.basis = basis};
  int n = basis->n;
  dc_scalar_masses(domain, basis, triangle, t.mass);
  for (int node = 0; node < 3 * n * n; node++) {
    int32_t cell = 3 * triangle + node / (n * n);
    if (!dc_is_axis_node(domain, basis, cell, node / n % n, node % n))
      t.H[node] = dc_vector_inverse_mass(domain, basis, cell, node / n % n, node % n, 0);
  }
  dc_swirl_node swirls[DC_MAX_SCALARS];
  if (domain->axis.m) dc_swirl_nodes(domain, basis, triangle, swirls);
  for (int node = 0; domain->axis.m && node < dc_scalar_size(n); node++)
    t.swirl[node] = swirls[node].stiffness / swirls[node].grade;
  return 2 / sqrt(largest_eigenvalue(&t));
}

// λ (2 area)² for these squares of the sides, which need not make a triangle.
static double eigenvalue_for(const dc_basis *basis, const double squares[3]) {
  dc_triangle unit = {.corner = {{0, 0}, {1, 0}, {0, 1}}, .bend = -1, .scalar_weight = 1};
  dc_domain domain = {.count = 1, .triangles = &unit};
  dc_symmetric g = {squares[0], (squares[0] + squares[2] - squares[1]) / 2, squares[2]};
  lone t = {.basis = basis};
  int n = basis->n;
  dc_scalar_masses(&domain, basis, 0, t.mass);
  for (int node = 0; node < 3 * n * n; node++) {
    int a = node / n % n, b = node % n;
    dc_frame f = dc_cell_frame(&domain, node / (n * n), basis->dual.x[a], basis->dual.x[b]);
    double products[3];
    for (int k = 0; k < 3; k++) {
      const double *p = f.tangent[k / 2], *q = f.tangent[(k + 1) / 2];
      products[k] = (g.xx * p[0] * q[0] + g.xy * (p[0] * q[1] + p[1] * q[0]) + g.yy * p[1] * q[1]) /
                    (basis->dual_weight[a][b] * f.jacobian);
    }
    t.H[node] = (dc_symmetric){products[0], products[1], products[2]};
  }
  return largest_eigenvalue(&t);
}

// By the least and the greatest of the squares, in units of their sum over DIVISIONS. Entries are
// zero until they are needed.
typedef struct {
  const dc_basis *basis;
  double entries[DIVISIONS + 1][DIVISIONS + 1];
} table;

static double entry_at(table *t, int i, int j) {
  int k = DIVISIONS - i - j, least = i < j ? i : j, most = i + j - least;
  least = k < least ? k : least;
  most = k > most ? k : most;
  double *entry = &t->entries[least][most];
  if (*entry == 0)
    *entry = eigenvalue_for(t->basis, (double[]){least, most, DIVISIONS - least - most});
  return *entry;
}

// Of the straight triangle with this map, at unit speed. No square is over 2/3 of the sum.
static double step_for(table *t, dc_frame f) {
  const double *u = f.tangent[0], *v = f.tangent[1];
  double squares[3] = {u[0] * u[0] + u[1] * u[1], v[0] * v[0] + v[1] * v[1],
                       pow(u[0] - v[0], 2) + pow(u[1] - v[1], 2)};
  double unit = (squares[0] + squares[1] + squares[2]) / DIVISIONS;
  double x = fmin(fmin(squares[0], squares[1]), squares[2]) / unit,
         y = fmax(fmax(squares[0], squares[1]), squares[2]) / unit;
  int i = (int)x, j = (int)y;
  x -= i;
  y -= j;
  double corner = x + y <= 1 ? entry_at(t, i, j) : entry_at(t, i + 1, j + 1);
  double value = fabs(1 - x - y) * corner + fmin(x, 1 - y) * entry_at(t, i + 1, j) +
                 fmin(y, 1 - x) * entry_at(t, i, j + 1);
  return 2 * f.jacobian / sqrt(unit * value);
}

// A constant tensor W of determinant 1 is the same as 1 on the triangle that W^-½ makes. That root
// is a multiple of 1 + W⁻¹.
static dc_frame isotropic_frame(const dc_domain *domain, int32_t triangle, double r, double s) {
  const dc_triangle *t = &domain->triangles[triangle];
  dc_frame f = dc_triangle_frame(domain, triangle, r, s);
  if (!dc_is_anisotropic(domain, t)) return f;
  dc_symmetric W = domain->media[t->medium - 1].shape;
  double scale = 1 / sqrt(W.xx + W.yy + 2);
  for (int c = 0; c < 2; c++) {
    double x = f.tangent[c][0], y = f.tangent[c][1];
    f.tangent[c][0] = scale * ((1 + W.yy) * x - W.xy * y);
    f.tangent[c][1] = scale * ((1 + W.xx) * y - W.xy * x);
  }
  return f;
}

// How much slower a wave is with the least of a triangle's weights than with the typical ones.
static double least_grade(const dc_domain *domain, int n, int32_t triangle) {
  double scalar = 1, vector = 1;
  if (!domain->triangles[triangle].grading) return 1;
  for (int node = 0; node < dc_scalar_size(n); node++)
    scalar = fmin(scalar, dc_scalar_grade(domain, n, triangle, node));
  for (int node = 0; node < 3 * n * n; node++)
    vector = fmin(vector, dc_least_eigenvalue(dc_vector_grade(
                              domain, n, 3 * triangle + node / (n * n), node / n % n, node % n)));
  return sqrt(scalar * vector);
}

// Whether the radius changes much within a triangle, or the swirl is nearly as quick as the waves
// that limit the step.
static bool is_near_the_axis(const dc_domain *domain, const dc_triangle *t, double step) {
  const double most_ratio = 2, most_swirl = 0.15;
  double least = fmin(t->corner[0][1], fmin(t->corner[1][1], t->corner[2][1])),
         most = fmax(t->corner[0][1], fmax(t->corner[1][1], t->corner[2][1]));
  return most > most_ratio * least || abs(domain->axis.m) * step / 2 > most_swirl * least;
}

// A curved triangle is taken as its tangent at the centroid, and a graded one with its least
// weights, unless a corner or those are much worse. A sheet lightens its triangle.
void dc_lone_steps(const dc_domain *domain, const dc_basis *basis, double *limits) {
  table t = {.basis = basis};
  for (int32_t k = 0; k < domain->count; k++) {
    double step = step_for(&t, isotropic_frame(domain, k, 1.0 / 3, 1.0 / 3)), least = step,
           grade = least_grade(domain, basis->n, k);
    for (int corner = 0; domain->triangles[k].bend >= 0 && corner < 3; corner++)
      least = fmin(least, step_for(&t, isotropic_frame(domain, k, corner == 1, corner == 2)));
    const dc_triangle *own = &domain->triangles[k];
    bool is_unusual = least * grade < 0.85 * step || dc_has_sheet(own) ||
                      (own->revolved && is_near_the_axis(domain, own, step));
    limits[k] =
        is_unusual ? dc_exact_lone_step(domain, basis, k) : step * grade / dc_wave_speed(own);
  }
}
