#include "pencil.h"

#include "dense.h"

#include <math.h>
#include <string.h>

enum { MOST_COLUMNS = 200 };

static bool find_poles(int count, const double complex *samples, double noise, double width,
                       dc_pool *pool, dc_pencil *result, dc_error *error) {
  int columns = (int)fmax(1, fmin(width * count, MOST_COLUMNS)), rows = count - columns + 1;
  double complex *u = DC_NEW(pool, double complex, rows *columns),
                 *upper = DC_NEW(pool, double complex, rows *columns),
                 *lower = DC_NEW(pool, double complex, rows *columns);
  double *singular = DC_NEW(pool, double, columns);
  *result = (dc_pencil){0, DC_NEW(pool, double complex, columns),
                        DC_NEW(pool, double complex, count), DC_NEW(pool, double, columns), 0};
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < rows * columns; k++)
    u[k] = samples[k % rows + k / rows];
  if (!dc_left_singular_vectors(rows, columns, u, singular, error)) return false;
  int rank = 0;
  while (rank < columns && singular[rank] > noise * sqrt(rows * columns))
    rank++;
  if (rank == 0) return true;
  for (int k = 0; k < (rows - 1) * rank; k++) {
    upper[k] = u[k + k / (rows - 1)];
    lower[k] = u[k + k / (rows - 1) + 1];
  }
  if (!dc_least_squares(rows - 1, rank, upper, rank, lower, error)) return false;
  for (int k = 0; k < rank * rank; k++)
    u[k] = lower[k / rank * (rows - 1) + k % rank];
  result->count = rank;
  return dc_complex_eigenvalues(rank, u, result->poles, error);
}

// Each term is scaled so that it is at most 1.
static double complex first_power(double complex pole, int count) {
  return cabs(pole) > 1 ? cpow(pole, 1 - count) : 1;
}

static bool fit_amplitudes(int count, const double complex *samples, dc_pool *pool, dc_pencil *p,
                           dc_error *error) {
  double complex *powers = DC_NEW(pool, double complex, count * p->count),
                 *rest = DC_NEW(pool, double complex, count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < p->count; k++) {
    double complex power = first_power(p->poles[k], count);
    for (int m = 0; m < count; m++, power *= p->poles[k])
      powers[k * count + m] = power;
  }
  memcpy(p->amplitudes, samples, (size_t)count * sizeof *samples);
  memcpy(rest, samples, (size_t)count * sizeof *samples);
  if (p->count && !dc_least_squares(count, p->count, powers, 1, p->amplitudes, error)) return false;
  for (int k = 0; k < p->count; k++) {
    double complex term = p->amplitudes[k] *= first_power(p->poles[k], count);
    for (int m = 0; m < count; m++, term *= p->poles[k]) {
      rest[m] -= term;
      p->sizes[k] += creal(term * conj(term)) / count;
    }
    p->sizes[k] = sqrt(p->sizes[k]);
  }
  for (int m = 0; m < count; m++)
    p->residual += creal(rest[m] * conj(rest[m])) / count;
  p->residual = sqrt(p->residual);
  return true;
}

bool dc_fit_pencil(int count, const double complex *samples, double noise, double width,
                   dc_pool *pool, dc_pencil *pencil, dc_error *error) {
  return find_poles(count, samples, noise, width, pool, pencil, error) &&
         fit_amplitudes(count, samples, pool, pencil, error);
}
