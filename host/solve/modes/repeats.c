#include "repeats.h"

#include "dense.h"

#include <math.h>
#include <stdlib.h>

// The copies of a mode, and the matrices of N⁻¹ G x = -(dω²) x among them.
typedef struct {
  int count, rank; // The second is the place of the mode itself, by ascending frequency.
  int *copies;
  double complex *norms, *matrices; // [column][row], and that for each constant
} repeat;

static void find_copies(const dc_mode_family *family, int mode, repeat *r) {
  double complex own = family->squares[mode];
  for (int k = 0; k < family->count; k++) {
    double complex square = family->squares[k];
    if (cabs(square - own) > DC_REPEAT_TIE * cabs(own)) continue;
    r->copies[r->count++] = k;
    r->rank += creal(square) < creal(own) || (creal(square) == creal(own) && k < mode);
  }
}

static bool fill_matrices(const dc_mode_family *family, double complex square, const repeat *r,
                          dc_mode_products products, dc_error *error) {
  int n = r->count, constants = family->nudges->count;
  for (int entry = 0; entry < n * n; entry++) {
    if (!family->multiply(family->context, r->copies[entry % n], r->copies[entry / n], square,
                          &products, error))
      return false;
    r->norms[entry] = products.norm;
    for (int k = 0; k < constants; k++)
      r->matrices[k * n * n + entry] = -products.overlaps[k];
  }
  return dc_solve_dense(n, r->norms, n * constants, r->matrices, error);
}

static int compare_real_parts(const void *a, const void *b) {
  double p = creal(*(const double complex *)a), q = creal(*(const double complex *)b);
  return (p > q) - (p < q);
}

// A step that changes ω² by less than a hundredth of its own share is taken not to part them.
static void warn_of_parting(const dc_log *log, const dc_nudge *nudge, double complex square,
                            double complex gap) {
  if (cabs(gap) * nudge->scale > 0.01 * cabs(square))
    dc_warn(
        log,
        "%s: '%s' parts the modes that share the frequency %.6g, so their derivatives hold only "
        "as it grows: start from a shape that parts them",
        nudge->name.place, nudge->name.name, creal(csqrt(square)) / (2 * M_PI));
}

bool dc_slopes_in_family(const dc_mode_family *family, int mode, double complex *slopes,
                         dc_error *error) {
  const dc_nudges *nudges = family->nudges;
  double complex square = family->squares[mode];
  dc_pool pool = {0};
  repeat r = {.copies = DC_NEW(&pool, int, family->count)};
  if (r.copies) find_copies(family, mode, &r);
  int n = r.count;
  r.norms = DC_NEW(&pool, double complex, n *n);
  r.matrices = DC_NEW(&pool, double complex, n *n * nudges->count);
  double complex *values = DC_NEW(&pool, double complex, n);
  bool ok = dc_pool_ok(&pool, error) &&
            fill_matrices(family, square, &r, (dc_mode_products){0, slopes}, error);
  for (int k = 0; ok && k < nudges->count; k++) {
    ok = dc_complex_eigenvalues(n, r.matrices + k * n * n, values, error);
    qsort(values, (size_t)n, sizeof *values, compare_real_parts);
    slopes[k] = values[r.rank];
    if (r.rank == 0)
      warn_of_parting(family->log, &nudges->items[k], square, values[n - 1] - values[0]);
  }
  dc_pool_free(&pool);
  return ok;
}
