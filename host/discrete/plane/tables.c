#include "tables.h"

static void put(const dc_plan *plan, int place, double value) {
  dc_real_set(plan->op.tables, plan->precision, (size_t)place, value);
}

// U by columns, then L from its last entry to its first; and S, as `pivots`. No rows need swapping.
static void set_derivative(const dc_plan *plan, double *pivots) {
  int n = plan->basis->n, place = dc_table_matrix(n, DC_DERIVATIVE);
  double a[DC_MAX_LINE][DC_MAX_LINE];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      a[i][j] = j ? -plan->basis->D[j][i] : i == 0;
  for (int k = 0; k < n; k++) {
    pivots[k] = a[k][k];
    for (int i = k + 1; i < n; i++)
      for (int j = k + 1; j < n; j++)
        a[i][j] -= a[i][k] * a[k][j] / pivots[k];
  }
  for (int j = 1; j < n; j++)
    for (int i = 0; i < j; i++)
      put(plan, place++, a[i][j] / pivots[i]);
  for (int i = n - 1; i > 0; i--)
    for (int j = i - 1; j > 0; j--)
      put(plan, place++, a[i][j] / pivots[i]);
}

// At x, the polynomial that is even about 1/2, and 1 at node j of the first `count` but 0 at the
// rest.
static double even_lagrange(const double *nodes, int count, int j, double x) {
  long double value = 1;
  for (int k = 0; k < count; k++) {
    long double node = nodes[k];
    if (k != j) value *= (x - node) * (x + node - 1) / ((nodes[j] - node) * (nodes[j] + node - 1));
  }
  return (double)value;
}

// V by columns, but for its identity; then U by rows.
static void set_reflection(const dc_plan *plan) {
  const dc_basis *basis = plan->basis;
  int n = basis->n, evens = n - n / 2, place = dc_table_matrix(n, DC_REFLECTION);
  for (int j = 0; j < evens; j++)
    for (int k = evens; k < n; k++)
      put(plan, place++, -even_lagrange(basis->primal.x, evens, j, basis->primal.x[k]));
  for (int i = 0; i < n; i++) {
    double mirrored[DC_MAX_LINE];
    dc_lagrange(&basis->primal, basis->dual.x[n - 1 - i], mirrored);
    for (int k = evens; k < n; k++)
      put(plan, place++, mirrored[k] - (i == k));
  }
}

void dc_set_tables(const dc_plan *plan, double *f) {
  const dc_basis *basis = plan->basis;
  int n = basis->n;
  double pivots[DC_MAX_LINE];
  set_derivative(plan, pivots);
  set_reflection(plan);
  for (int a = 0; a < n; a++) {
    f[a] = basis->dual.w[0] * pivots[a] / basis->dual_weight[0][a];
    put(plan, dc_table_entry(n, DC_TABLE_LINES, DC_THIRD, a), basis->dual.x[a] / 3);
    put(plan, dc_table_entry(n, DC_TABLE_LINES, DC_FACTOR, a), f[a]);
    put(plan, dc_table_entry(n, DC_TABLE_LINES, DC_FACTOR_THIRD, a), f[a] * basis->dual.x[a] / 3);
    put(plan, dc_table_entry(n, DC_TABLE_LINES, DC_MODE, a), basis->centroid_mode[a]);
    put(plan, dc_table_entry(n, DC_TABLE_LINES, DC_MODE_OVER_MASS, a),
        basis->centroid_mode[a] / basis->scalar_mass[dc_scalar_node(n, 0, n - 1, a)]);
  }
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      double s = basis->primal.w[i] * pivots[n - 1 - j], t = basis->dual.w[i] * pivots[j];
      double transposed_s = basis->primal.w[j] * pivots[n - 1 - i];
      put(plan, dc_table_entry(n, DC_TABLE_SCALAR_LOAD, i, j), 1 / s);
      put(plan, dc_table_entry(n, DC_TABLE_VECTOR_LOAD, i, j), 1 / t);
      put(plan, dc_table_entry(n, DC_TABLE_SCALAR_FORCE, i, j), s);
      put(plan, dc_table_entry(n, DC_TABLE_VECTOR_FORCE, i, j), t);
      put(plan, dc_table_entry(n, DC_TABLE_SCALAR, i, j),
          s / basis->scalar_mass[dc_scalar_node(n, 0, i, j)]);
      put(plan, dc_table_entry(n, DC_TABLE_SCALAR_RATIO, i, j), transposed_s / s);
      put(plan, dc_table_entry(n, DC_TABLE_VECTOR_RATIO, i, j), f[j] / f[i]);
      put(plan, dc_table_entry(n, DC_TABLE_JACOBIAN, i, j),
          1 / (1 - (basis->dual.x[i] + basis->dual.x[j]) / 3));
    }
}
