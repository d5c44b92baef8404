// The symmetric tridiagonal matrix that Lanczos builds.
#ifndef DC_PLANE_TRIDIAGONAL_H
#define DC_PLANE_TRIDIAGONAL_H

enum { DC_MAX_ITERATIONS = 400 };

// off[k] joins k - 1 and k.
typedef struct {
  int size;
  double diagonal[DC_MAX_ITERATIONS], off[DC_MAX_ITERATIONS + 1];
} dc_tridiagonal;

// Or 0, if that is greater.
double dc_largest_eigenvalue(const dc_tridiagonal *t);

// At most this share of the start vector lies in eigenvalues above x, for x above the Ritz values:
// 1 / Σ p_k(x)² over the orthonormal Lanczos polynomials (Chebyshev-Markov-Stieltjes).
double dc_share_above(const dc_tridiagonal *t, double x);

#endif
