#include "eigenpairs.h"

#include "dense.h"
#include "locks.h"

#include <arpack.h>
#include <klu.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CS_LONG
#define NCOMPLEX
#include <cs.h>

typedef struct {
  dc_pool pool;
  dc_error *error;
  int size, run;
  cs *Gt, *W, *A; // A has all its diagonal, less `shift`
  double shift;
  klu_l_common common;
  klu_l_symbolic *symbolic;
  klu_l_numeric *numeric;
  css *ordering;
  csn *cholesky;    // if there is one, it stands for KLU's factors
  double *permuted; // room for its solves
  int found, room;
  double *values, *vectors; // [room], [room][size]
  uint64_t seed;
} solver;

static bool out_of_memory(const solver *s) {
  return dc_fail(s->error,
                 "out of memory for the eigenvalue problem: use a coarser mesh or a lower degree");
}

static cs *compress(const dc_triplets *matrix, bool transposed) {
  cs *list = cs_spalloc(transposed ? matrix->columns : matrix->rows,
                        transposed ? matrix->rows : matrix->columns, matrix->count, 1, 1);
  for (int64_t k = 0; list && k < matrix->count; k++) {
    dc_entry e = matrix->entries[k];
    cs_entry(list, transposed ? e.column : e.row, transposed ? e.row : e.column,
             e.value); // there is room
  }
  cs *result = cs_compress(list);
  cs_spfree(list);
  return cs_dupl(result) ? result : cs_spfree(result);
}

static bool assemble(solver *s, const dc_eigenproblem *problem) {
  s->Gt = compress(problem->G, true);
  s->W = compress(problem->W, false);
  cs *G = cs_transpose(s->Gt, 1), *WGt = cs_multiply(s->W, s->Gt), *product = cs_multiply(G, WGt);
  cs_spfree(G);
  cs_spfree(WGt);
  cs *diagonal = cs_spalloc(s->size, s->size, s->size, 1, 1);
  for (int k = 0; diagonal && k < s->size; k++)
    cs_entry(diagonal, k, k, 0);
  cs *zeros = cs_compress(diagonal);
  s->A = cs_add(product, zeros, 1, 1);
  cs_spfree(product);
  cs_spfree(diagonal);
  cs_spfree(zeros);
  return s->A || out_of_memory(s);
}

static void move_shift(solver *s, double shift) {
  for (cs_long_t column = 0; column < s->size; column++)
    for (cs_long_t k = s->A->p[column]; k < s->A->p[column + 1]; k++)
      if (s->A->i[k] == column) s->A->x[k] -= shift - s->shift;
  s->shift = shift;
}

// Below the spectrum the matrix is positive definite, and Cholesky's factor is half the work. False
// if round-off hides that, or memory is short.
static bool factorise_definite(solver *s, double shift) {
  enum { AMD = 1 };
  move_shift(s, shift);
  s->permuted = DC_NEW(&s->pool, double, s->size);
  s->ordering = cs_schol(AMD, s->A);
  s->cholesky = s->permuted ? cs_chol(s->A, s->ordering) : NULL;
  return s->cholesky != NULL;
}

// Leaves `numeric` null if the shifted matrix is singular.
static bool factorise(solver *s, double shift) {
  move_shift(s, shift);
  klu_l_free_numeric(&s->numeric, &s->common);
  if (!s->symbolic) s->symbolic = klu_l_analyze(s->size, s->A->p, s->A->i, &s->common);
  if (s->symbolic) s->numeric = klu_l_factor(s->A->p, s->A->i, s->A->x, s->symbolic, &s->common);
  return s->numeric || s->common.status == KLU_SINGULAR || out_of_memory(s);
}

static double dot(int size, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int k = 0; k < size; k++)
    sum += x[k] * y[k];
  return sum;
}

static double *vector_at(const solver *s, int index) {
  return s->vectors + (size_t)index * (size_t)s->size;
}

// Takes away the part of x along i v.
static void deflate_twin(const solver *s, const double *v, double *x) {
  double along = 0;
  for (int re = 0, im = s->run; re < s->size; re += 2 * s->run, im += 2 * s->run)
    along += dot(s->run, v + re, x + im) - dot(s->run, v + im, x + re);
  for (int re = 0, im = s->run; re < s->size; re += 2 * s->run, im += 2 * s->run)
    for (int k = 0; k < s->run; k++) {
      x[re + k] += along * v[im + k];
      x[im + k] -= along * v[re + k];
    }
}

static void deflate(const solver *s, double *x) {
  for (int k = 0; k < s->found; k++) {
    const double *v = vector_at(s, k);
    double along = dot(s->size, v, x);
    for (int i = 0; i < s->size; i++)
      x[i] -= along * v[i];
    if (s->run) deflate_twin(s, v, x);
  }
}

// Of the vectors from `first` on, keeps those that are no complex multiples of earlier ones.
static void drop_twins(solver *s, int first) {
  int end = s->found;
  if (!s->run) return;
  s->found = first;
  for (int k = first; k < end; k++) {
    double *x = vector_at(s, k);
    deflate(s, x);
    double norm = sqrt(dot(s->size, x, x));
    if (norm < 0.1) continue;
    for (int i = 0; i < s->size; i++)
      vector_at(s, s->found)[i] = x[i] / norm;
    s->values[s->found++] = s->values[k];
  }
}

// x = (A - shift)⁻¹ x, away from the vectors found.
static void apply_inverse(solver *s, double *x) {
  deflate(s, x);
  if (s->cholesky) {
    cs_ipvec(s->ordering->pinv, x, s->permuted, s->size);
    cs_lsolve(s->cholesky->L, s->permuted);
    cs_ltsolve(s->cholesky->L, s->permuted);
    cs_pvec(s->ordering->pinv, s->permuted, x, s->size);
  } else {
    klu_l_solve(s->symbolic, s->numeric, s->size, 1, x, &s->common);
  }
  deflate(s, x);
}

static void fill_randomly(solver *s, double *x) {
  for (int k = 0; k < s->size; k++) {
    s->seed = s->seed * 6364136223846793005U + 1442695040888963407U;
    x[k] = (double)(s->seed >> 11) * 0x1p-52 - 1;
  }
}

// A shift on top of one eigenvalue would drown the others in round-off. Inverse iteration shows how
// close the nearest is, and the shift moves down until there is some room.
static bool place_shift(solver *s, double near, double scale) {
  double *x = vector_at(s, 0), room = 1e-3 * scale + 1e-9 * fabs(near);
  if (near <= 0 && factorise_definite(s, -scale)) return true;
  for (int attempt = 0; attempt < 8; attempt++) {
    if (!factorise(s, near <= 0 ? -scale : near - 7 * room * attempt)) return false;
    if (!s->numeric) continue;
    if (near <= 0) return true;
    fill_randomly(s, x);
    double growth = sqrt(dot(s->size, x, x));
    for (int iteration = 0; iteration < 4; iteration++) {
      for (int k = 0; k < s->size; k++)
        x[k] /= growth;
      apply_inverse(s, x);
      growth = sqrt(dot(s->size, x, x));
    }
    if (growth * room < 1 || attempt == 7) return true;
  }
  return dc_fail(s->error, "the matrix is singular at every shift tried near %g: give another",
                 near);
}

// Adds the `count` eigenvectors nearest the shift that are not yet found.
static bool run_arpack(solver *s, int count) {
  int n = s->size, width = 2 * count + 16 < n ? 2 * count + 16 : n, work_size = width * (width + 8);
  dc_pool pool = {0};
  double *residual = DC_NEW(&pool, double, n),
         *basis = DC_NEW(&pool, double, (size_t)n *(size_t)width),
         *vectors = DC_NEW(&pool, double, 3 * (size_t)n);
  double *work = DC_NEW(&pool, double, work_size), tolerance = 1e-11;
  a_int *select = DC_NEW(&pool, a_int, width), request = 0, info = 1,
        settings[11] = {[0] = 1, [2] = 1000, [6] = 3}, pointers[14] = {0};
  bool ok = dc_pool_ok(&pool, s->error);
  if (ok) {
    fill_randomly(s, residual);
    dc_lock(DC_ARPACK_LOCK);
    for (;;) {
      dsaupd_c(&request, "I", n, "LM", count, tolerance, residual, width, basis, n, settings,
               pointers, vectors, work, work_size, &info);
      if (request != 1 && request != -1) break;
      apply_inverse(s, memcpy(vectors + pointers[1] - 1, vectors + pointers[0] - 1,
                              (size_t)n * sizeof(double)));
    }
    if (info == 0)
      dseupd_c(1, "A", select, s->values + s->found, vector_at(s, s->found), n, s->shift, "I", n,
               "LM", count, tolerance, residual, width, basis, n, settings, pointers, vectors, work,
               work_size, &info);
    dc_unlock(DC_ARPACK_LOCK);
    ok = info == 0 || dc_fail(s->error,
                              "ARPACK did not converge (code %d): try a shift nearer to the "
                              "eigenvalues, or another count",
                              (int)info);
  }
  s->found += ok ? count : 0;
  dc_pool_free(&pool);
  return ok;
}

// Whether `count` of the values are at least as near as any beyond `reach` of the shift can be.
static bool is_complete(const solver *s, int count, double near, double reach) {
  double bound = near <= 0 ? reach + s->shift - near : reach - fabs(near - s->shift);
  for (int k = 0; k < s->found; k++)
    count -= fabs(s->values[k] - near) <= bound + 1e-9 * reach;
  return count <= 0;
}

static bool make_room(solver *s, int room) {
  double *values = DC_NEW(&s->pool, double, room),
         *vectors = DC_NEW(&s->pool, double, (size_t)room *(size_t)s->size);
  if (!dc_pool_ok(&s->pool, s->error)) return false;
  if (s->found) {
    memcpy(values, s->values, (size_t)s->found * sizeof *values);
    memcpy(vectors, s->vectors, (size_t)s->found * (size_t)s->size * sizeof *vectors);
  }
  s->values = values;
  s->vectors = vectors;
  s->room = room;
  return true;
}

static bool solve_dense(solver *s) {
  s->found = 0;
  if (!make_room(s, s->size)) return false;
  for (cs_long_t column = 0; column < s->size; column++)
    for (cs_long_t k = s->A->p[column]; k < s->A->p[column + 1]; k++)
      vector_at(s, (int)column)[s->A->i[k]] = s->A->x[k] + (s->A->i[k] == column ? s->shift : 0);
  s->found = s->size;
  if (!dc_symmetric_eigenpairs(s->size, s->vectors, s->values, s->error)) return false;
  drop_twins(s, 0);
  return true;
}

// Lanczos can miss copies of a repeated eigenvalue. So it runs again, away from what it has found,
// until the nearest that is left is too far to matter.
static bool solve_sparse(solver *s, int count, double near, double scale) {
  if (!make_room(s, count + 8) || !place_shift(s, near, scale) || !run_arpack(s, count))
    return false;
  drop_twins(s, 0);
  for (int more = 1 + count - s->found;; more *= 2) {
    if ((s->run ? 6 : 3) * (s->found + more) > s->size) return solve_dense(s);
    if (s->found + more > s->room && !make_room(s, 2 * s->room + more)) return false;
    if (!run_arpack(s, more)) return false;
    double reach = INFINITY;
    for (int k = s->found - more; k < s->found; k++)
      reach = fmin(reach, fabs(s->values[k] - s->shift));
    drop_twins(s, s->found - more);
    if (is_complete(s, count, near, reach)) return true;
  }
}

typedef struct {
  double key;
  int index;
} ranking;

static int compare_rankings(const void *a, const void *b) {
  const ranking *p = a, *q = b;
  return p->key != q->key ? (p->key > q->key) - (p->key < q->key) : p->index - q->index;
}

// The quotient through G has none of the cancellation that A has on a graded mesh.
static double rayleigh_quotient(const solver *s, const double *x, double *work) {
  int size = (int)s->W->n;
  memset(work, 0, 2 * (size_t)size * sizeof *work);
  cs_gaxpy(s->Gt, x, work);
  cs_gaxpy(s->W, work, work + size);
  return dot(size, work, work + size) / dot(s->size, x, x);
}

static bool select_nearest(solver *s, int count, double near, double *values, double *vectors) {
  ranking *order = DC_NEW(&s->pool, ranking, s->found);
  double *work = DC_NEW(&s->pool, double, 2 * s->W->n);
  if (!dc_pool_ok(&s->pool, s->error)) return false;
  for (int k = 0; k < s->found; k++)
    order[k] = (ranking){fabs(s->values[k] - near), k};
  qsort(order, (size_t)s->found, sizeof *order, compare_rankings);
  for (int k = 0; k < count; k++)
    order[k].key = rayleigh_quotient(s, vector_at(s, order[k].index), work);
  qsort(order, (size_t)count, sizeof *order, compare_rankings);
  for (int k = 0; k < count; k++) {
    values[k] = order[k].key;
    memcpy(vectors + (size_t)k * (size_t)s->size, vector_at(s, order[k].index),
           (size_t)s->size * sizeof *vectors);
  }
  return true;
}

bool dc_eigenpairs(const dc_eigenproblem *problem, int count, double near, double *values,
                   double *vectors, dc_error *error) {
  enum { SMALL = 200 };
  solver s = {.error = error, .size = (int)problem->G->rows, .run = problem->run, .seed = 1};
  klu_l_defaults(&s.common);
  s.common.btf = 0;
  bool dense = s.size <= SMALL || (s.run ? 8 : 4) * (int64_t)count > s.size;
  bool ok = assemble(&s, problem) &&
            (dense ? solve_dense(&s) : solve_sparse(&s, count, near, problem->scale)) &&
            select_nearest(&s, count, near, values, vectors);
  klu_l_free_numeric(&s.numeric, &s.common);
  klu_l_free_symbolic(&s.symbolic, &s.common);
  cs_nfree(s.cholesky);
  cs_sfree(s.ordering);
  cs_spfree(s.Gt);
  cs_spfree(s.W);
  cs_spfree(s.A);
  dc_pool_free(&s.pool);
  return ok;
}
