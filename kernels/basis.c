#include "basis.h"

#include "layout.h"

#include <math.h>
#include <string.h>

typedef struct {
  long double value, slope, lower, lower_slope; // of P_n and P_(n-1)
} legendre_pair;

static legendre_pair legendre(int n, long double t) {
  legendre_pair p = {1, 0, 0, 0};
  for (int k = 1; k <= n; k++)
    p = (legendre_pair){((2 * k - 1) * t * p.value - (k - 1) * p.lower) / k,
                        p.lower_slope + (2 * k - 1) * p.value, p.value, p.slope};
  return p;
}

// The root of P_n - mix P_(n-1) near cos(angle), by Newton's method.
static long double legendre_root(int n, int mix, double angle) {
  long double t = cos(angle);
  for (int iteration = 0; iteration < 20; iteration++) {
    legendre_pair p = legendre(n, t);
    t -= (p.value - mix * p.lower) / (p.slope - mix * p.lower_slope);
  }
  return t;
}

static void set_barycentric(dc_rule *rule) {
  for (int i = 0; i < rule->n; i++) {
    long double product = 1;
    for (int k = 0; k < rule->n; k++)
      if (k != i) product *= (long double)rule->x[i] - rule->x[k];
    rule->barycentric[i] = (double)(1 / product);
  }
}

dc_rule dc_gauss_rule(int n) {
  dc_rule rule = {.n = n};
  for (int i = 0; i < n; i++) {
    long double t = legendre_root(n, 0, M_PI * (n - i - 0.25) / (n + 0.5));
    long double slope = legendre(n, t).slope;
    rule.x[i] = (double)((1 + t) / 2);
    rule.w[i] = (double)(1 / ((1 - t * t) * slope * slope));
  }
  set_barycentric(&rule);
  return rule;
}

static void set_radau_rules(dc_basis *basis) {
  int n = basis->n;
  basis->primal.n = basis->dual.n = n;
  for (int a = 0; a < n; a++) {
    long double t = a ? legendre_root(n, 1, 2 * M_PI * a / (2 * n - 1)) : 1;
    long double lower = legendre(n, t).lower;
    basis->dual.x[a] = (double)((1 - t) / 2);
    basis->primal.x[n - 1 - a] = (double)((1 + t) / 2);
    basis->dual.w[a] = basis->primal.w[n - 1 - a] = (double)((1 + t) / (2 * n * n * lower * lower));
  }
  set_barycentric(&basis->primal);
  set_barycentric(&basis->dual);
}

void dc_lagrange(const dc_rule *rule, double x, double *values) {
  double below = 1, above = 1;
  for (int i = 0; i < rule->n; i++) {
    values[i] = below * rule->barycentric[i];
    below *= x - rule->x[i];
  }
  for (int i = rule->n - 1; i >= 0; i--) {
    values[i] *= above;
    above *= x - rule->x[i];
  }
}

static double lagrange_slope(const dc_rule *rule, int i, double x) {
  long double value = 1, slope = 0;
  for (int k = 0; k < rule->n; k++) {
    if (k == i) continue;
    slope = slope * ((long double)x - rule->x[k]) + value;
    value *= (long double)x - rule->x[k];
  }
  return (double)(slope * rule->barycentric[i]);
}

// The dual rule is exact for degree 2P, so it gives both integrals.
static void set_curl_tables(dc_basis *basis) {
  for (int a = 0; a < basis->n; a++) {
    double y = basis->dual.x[a], z = basis->dual.w[a], l[DC_MAX_LINE] = {0};
    dc_lagrange(&basis->primal, y, l);
    for (int i = 0; i < basis->n; i++) {
      basis->B[i][a] = z * l[i];
      basis->D[i][a] = z * lagrange_slope(&basis->primal, i, y) + (a == 0 ? l[i] : 0);
    }
  }
}

static void set_weights(dc_basis *basis) {
  int n = basis->n;
  // J falls from 1 at the vertex to 1/3 at the centroid, and its mean is 2/3.
  double primal_scale = n == 1 ? 2 : 1, dual_scale = n == 1 ? 2.0 / 3 : 1;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      basis->primal_weight[i][j] = primal_scale * basis->primal.w[i] * basis->primal.w[j];
      basis->dual_weight[i][j] = dual_scale * basis->dual.w[i] * basis->dual.w[j];
      double jacobian = 1 - (basis->primal.x[i] + basis->primal.x[j]) / 3;
      for (int cell = 0; cell < 3; cell++)
        basis->scalar_mass[dc_scalar_node(n, cell, i, j)] += basis->primal_weight[i][j] * jacobian;
    }
}

// With r_j = 1 - x_j, the g_j solve Σ g_j = -1/3 and Σ g_j r_j^m = 0 for m = 2 to P. So g_j r_j² is
// a multiple of the weight of a divided difference over the first P nodes.
static void set_centroid_mode(dc_basis *basis) {
  const double *x = basis->primal.x;
  double *g = basis->centroid_mode, sum = 0;
  for (int j = 0; j < basis->degree; j++)
    sum += g[j] = basis->primal.barycentric[j] / (1 - x[j]);
  for (int j = 0; j < basis->degree; j++)
    g[j] /= -3 * sum;
  g[basis->degree] = 1;
}

void dc_basis_init(dc_basis *basis, int degree) {
  memset(basis, 0, sizeof *basis);
  basis->degree = degree;
  basis->n = degree + 1;
  set_radau_rules(basis);
  set_curl_tables(basis);
  set_weights(basis);
  set_centroid_mode(basis);
}
