// Nodes, weights and curl tables on the unit interval. They depend on the degree alone.
#ifndef DC_BASIS_H
#define DC_BASIS_H

enum {
  DC_MAX_DEGREE = 17,
  DC_MAX_LINE = DC_MAX_DEGREE + 1, // nodes on a line
  DC_MAX_CELL = DC_MAX_LINE * DC_MAX_LINE,
  DC_MAX_SCALARS = 3 * DC_MAX_LINE * DC_MAX_DEGREE + 1,
  DC_MAX_RULE = 32,
};

// A quadrature rule on [0, 1], and the Lagrange basis on its ascending nodes.
typedef struct {
  int n;
  double x[DC_MAX_RULE], w[DC_MAX_RULE];
  double barycentric[DC_MAX_RULE]; // 1 / Π (x_i - x_k)
} dc_rule;

dc_rule dc_gauss_rule(int n);

// values[i] = l_i(x)
void dc_lagrange(const dc_rule *rule, double x, double *values);

typedef struct {
  int degree, n;                      // n = degree + 1
  dc_rule primal, dual;               // Gauss-Radau, with a node at 1 and at 0
  double B[DC_MAX_LINE][DC_MAX_LINE]; // B[i][a] = ∫ l_i m_a
  double D[DC_MAX_LINE][DC_MAX_LINE]; // D[i][a] = ∫ l_i' m_a + l_i(0) δ(a, 0)
  // Lumping weights w_i w_j and z_a z_b. At degree 0 they make weight × J the micro-cell's area.
  double primal_weight[DC_MAX_LINE][DC_MAX_LINE], dual_weight[DC_MAX_LINE][DC_MAX_LINE];
  double scalar_mass[DC_MAX_SCALARS]; // of a straight triangle with J = 1 at its vertices
  // g·h is the centroid's value plus Σ g[j] h[cell][P][j] over the three micro-cells. It vanishes
  // for polynomials of degree P, and picks out the mode that limits a triangle's step. g[P] is 1.
  double centroid_mode[DC_MAX_LINE];
} dc_basis;

// Levelled steps scale the mass of that mode: they use M⁻¹ - β z zᵀ / (g·z), with z = M⁻¹ g, in
// place of the scalar's M⁻¹. This is β.
#define DC_CENTROID_SCALING 0.7

void dc_basis_init(dc_basis *basis, int degree);

#endif
