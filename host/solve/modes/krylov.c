// The operator maps the first `size` vectors V to V H + v hᵀ, where v is the next vector and h the
// next row of H. A single start finds only one copy of a repeated eigenvalue. So once the wanted
// ones have converged, the search keeps them, and starts afresh until that brings nothing new.
#include "krylov.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
  CHUNK = 512,     // numbers of each vector that are combined at a time
  LEAST_STEPS = 8, // after a fresh start
  MOST_TIES = 4,
};

// The first unwanted value must stay so if it grows by this many times its residual.
#define SAFETY 4.0

typedef struct {
  const dc_linear_map *op;
  const dc_wanted *wanted;
  dc_row_shape shape;
  int parts; // 1 while all vectors are real
  int room, size, steps;
  double *vectors, *chunks; // [room + 1], and [room][CHUNK]
  dc_complex *H, *work;     // [column][room + 1], and [room + 1]
  dc_schur schur;
  uint64_t seed;
} search;

int dc_krylov_room(int count) {
  return 2 * count + 36;
}

static double *vector_at(const search *s, int k) {
  return s->vectors + (size_t)k * dc_row_size(s->shape);
}

static dc_complex *entry_of(const search *s, int row, int column) {
  return s->H + (size_t)column * (size_t)(s->room + 1) + row;
}

DC_FOR_EACH_CPU static dc_complex inner(const search *s, const double *a, const double *b) {
  return dc_row_dot((dc_row_shape){s->shape.length, s->parts}, s->parts, 0, -1, a, b);
}

// to += sign × Σ factors × vectors, for those from `from` up to `count`, on one chunk.
DC_FOR_EACH_CPU static void add_vectors(const search *s, size_t first, int from, int count,
                                        const dc_complex *factors, double sign, double *to) {
  size_t end = first + CHUNK < s->shape.length ? first + CHUNK : s->shape.length;
  for (int k = from; k < count; k++)
    dc_row_add(s->shape, s->parts, first, end, sign * factors[k], vector_at(s, k), to);
}

// Takes away vector k's parts along the earlier ones from `from` on, and adds them to `parts`
// unless that is null. Gives the length that is left.
static double project(search *s, int from, int k, dc_complex *parts) {
  double *v = vector_at(s, k);
#pragma omp parallel for num_threads(s->op->threads)
  for (int j = from; j < k; j++)
    s->work[j] = inner(s, vector_at(s, j), v);
#pragma omp parallel for num_threads(s->op->threads)
  for (size_t first = 0; first < s->shape.length; first += CHUNK)
    add_vectors(s, first, from, k, s->work, -1, v);
  for (int j = from; parts && j < k; j++)
    parts[j] += s->work[j];
  return sqrt(creal(inner(s, v, v)));
}

// Gives the vector's length once it is orthogonal, or 0 if nothing but round-off is left. A pass
// that takes much away must be repeated. The last few vectors have most of that, so they go first.
static double orthonormalise(search *s, int k, dc_complex *parts) {
  enum { RECENT = 3, MOST_PASSES = 3 };
  double *v = vector_at(s, k);
  for (size_t i = 0; s->parts == 1 && i < s->shape.length; i++)
    if (v[s->shape.length + i] != 0) s->parts = 2;
  double length = project(s, k > RECENT ? k - RECENT : 0, k, parts);
  for (int pass = 0; pass < MOST_PASSES; pass++) {
    double before = length;
    length = project(s, 0, k, parts);
    if (!(length > M_SQRT1_2 * before)) continue;
    for (size_t i = 0; i < s->shape.length * (size_t)s->parts; i++)
      v[i] *= 1 / length;
    return length;
  }
  return 0;
}

static void start_afresh(search *s) {
  double *v = vector_at(s, s->size);
  memset(v, 0, dc_row_size(s->shape) * sizeof *v);
  for (size_t k = 0; k < s->op->size; k++) {
    s->seed = s->seed * 6364136223846793005U + 1442695040888963407U;
    v[k] = (double)(s->seed >> 11) * 0x1p-52 - 1;
  }
  orthonormalise(s, s->size, NULL);
}

static void extend(search *s) {
  int k = s->size++;
  s->op->apply(s->op->context, vector_at(s, k), vector_at(s, k + 1));
  s->steps++;
  memset(entry_of(s, 0, k), 0, (size_t)(s->room + 1) * sizeof *s->H);
  double length = orthonormalise(s, k + 1, entry_of(s, 0, k));
  if ((size_t)s->size == s->op->size) return;
  *entry_of(s, k + 1, k) = length;
  if (length == 0) start_afresh(s);
}

static bool decompose(search *s, dc_error *error) {
  const dc_wanted *w = s->wanted;
  s->schur.size = s->size;
  for (int k = 0; k < s->size; k++)
    memcpy(s->schur.triangle + (size_t)k * (size_t)s->size, entry_of(s, 0, k),
           (size_t)s->size * sizeof *s->H);
  return dc_schur_decompose(&s->schur, w->hermitian, w->rank, w->context, s->room, error);
}

// After a step, only the last entry of h is not 0.
static dc_complex residual_of(const search *s, int k) {
  size_t last = (size_t)s->schur.size - 1;
  return *entry_of(s, (int)last + 1, (int)last) * s->schur.basis[(size_t)k * (last + 1) + last];
}

// The first vectors become those of the Schur basis.
static void rotate(search *s, int count) {
  size_t size = (size_t)s->size;
  for (size_t k = 0; s->parts == 1 && k < size * (size_t)count; k++)
    if (cimag(s->schur.basis[k]) != 0) s->parts = 2;
  for (size_t first = 0; first < s->shape.length; first += CHUNK) {
    size_t bytes =
        sizeof(double) * (first + CHUNK < s->shape.length ? CHUNK : s->shape.length - first);
    double *spare = vector_at(s, s->room + 1);
    for (size_t k = 0; k < (size_t)count; k++) {
      for (size_t part = 0; part < 2; part++)
        memset(spare + part * s->shape.length + first, 0, bytes);
      add_vectors(s, first, 0, s->size, s->schur.basis + k * size, 1, spare);
      for (size_t part = 0; part < 2; part++)
        memcpy(s->chunks + (2 * k + part) * CHUNK, spare + part * s->shape.length + first, bytes);
    }
    for (size_t k = 0; k < 2 * (size_t)count; k++)
      memcpy(s->vectors + k * s->shape.length + first, s->chunks + k * CHUNK, bytes);
  }
}

// Keeps the first Schur vectors. It goes on from the next vector, or else afresh.
static void shrink(search *s, int count, bool afresh) {
  for (int k = 0; k < count; k++)
    s->work[k] = afresh ? 0 : residual_of(s, k);
  rotate(s, count);
  for (int k = 0; k < count; k++) {
    memset(entry_of(s, 0, k), 0, (size_t)(s->room + 1) * sizeof *s->H);
    memcpy(entry_of(s, 0, k), s->schur.triangle + (size_t)k * (size_t)s->size,
           (size_t)(k + 1) * sizeof *s->H);
    *entry_of(s, count, k) = s->work[k];
  }
  memcpy(vector_at(s, count), vector_at(s, s->size), dc_row_size(s->shape) * sizeof(double));
  s->size = count;
  if (afresh) start_afresh(s);
}

static double rank_of(const search *s, int k) {
  return s->wanted->rank(s->wanted->context, dc_schur_value(&s->schur, k));
}

static int count_wanted(const search *s) {
  const dc_wanted *w = s->wanted;
  int count = 0;
  for (; count < s->size && count < w->count + MOST_TIES && rank_of(s, count) < w->limit; count++) {
    if (count < w->count) continue;
    dc_complex last = dc_schur_value(&s->schur, w->count - 1);
    if (!(cabs(dc_schur_value(&s->schur, count) - last) < w->tie * cabs(last))) break;
  }
  return count;
}

static bool has_converged(const search *s, int k, double looseness) {
  double floor = 10 * DBL_EPSILON * cabs(dc_schur_value(&s->schur, 0));
  return cabs(residual_of(s, k)) <=
         fmax(floor, looseness * s->wanted->tolerance * cabs(dc_schur_value(&s->schur, k)));
}

// Whether value k, which is the first that is not wanted, will stay so.
static bool is_settled(const search *s, int k) {
  const dc_wanted *w = s->wanted;
  if (k == s->size) return false;
  dc_complex value = dc_schur_value(&s->schur, k);
  double growth = SAFETY * cabs(residual_of(s, k)) / cabs(value),
         bound = k >= w->count ? rank_of(s, k - 1) : w->limit;
  return has_converged(s, k, 100) || isinf(rank_of(s, k)) ||
         (growth < 1 && w->rank(w->context, value * (1 + growth)) >= bound);
}

// Steps until the wanted ones have converged, and gives their number. If it is `wary`, it also
// waits until no other may join them.
static bool converge(search *s, bool wary, int *count, dc_error *error) {
  int least = s->steps + LEAST_STEPS, most = s->steps + 100 * s->room;
  double credit = 0; // A small matrix is decomposed once the steps have cost more than that does.
  while (s->steps < most) {
    extend(s);
    credit += (double)s->op->size * (s->size + 100);
    bool is_whole = (size_t)s->size == s->op->size;
    if (!is_whole && s->size < s->room && (s->steps < least || credit < 200 * pow(s->size, 3)))
      continue;
    credit = 0;
    if (!decompose(s, error)) return false;
    *count = count_wanted(s);
    bool done = !wary || is_settled(s, *count);
    for (int k = 0; k < *count; k++)
      done &= has_converged(s, k, 1);
    if (done || is_whole) return true;
    if (s->size == s->room) shrink(s, *count + (s->room - *count) / 3, false);
  }
  return dc_fail(error, "the search for eigenvalues did not converge: look nearer to them");
}

// Whether one of the first Schur vectors has come since the first `kept` vectors were, and has done
// more than take the place of its equal.
static bool has_news(const search *s, int count, int kept, double last_rank) {
  for (int k = 0; k < count; k++) {
    double weight = 0;
    for (int j = kept; j < s->size; j++)
      weight += dc_norm(s->schur.basis[(size_t)k * (size_t)s->size + (size_t)j]);
    dc_complex value = dc_schur_value(&s->schur, k) * (1 - 100 * s->wanted->tolerance);
    if (weight > 0.01 && (count > kept || s->wanted->rank(s->wanted->context, value) < last_rank))
      return true;
  }
  return false;
}

static bool find_all_copies(search *s, int *count, dc_error *error) {
  start_afresh(s);
  if (!converge(s, false, count, error)) return false;
  for (int round = 0; round <= s->wanted->count && (size_t)s->size < s->op->size; round++) {
    int kept = *count;
    double last_rank = kept ? rank_of(s, kept - 1) : 0;
    shrink(s, kept, true);
    if (!converge(s, true, count, error)) return false;
    if (!has_news(s, *count, kept, last_rank)) break;
  }
  return true;
}

bool dc_find_eigenpairs(const dc_linear_map *op, const dc_wanted *wanted, dc_pool *pool,
                        dc_eigenpairs *result, dc_error *error) {
  size_t room = (size_t)dc_krylov_room(wanted->count);
  if (room > op->size) room = op->size;
  search s = {op, wanted, dc_row_shape_for(op->size, 2), .parts = 1, .room = (int)room, .seed = 1};
  s.vectors = DC_NEW(pool, double, (room + 2) * dc_row_size(s.shape));
  s.chunks = DC_NEW(pool, double, 2 * room * CHUNK);
  s.H = DC_NEW(pool, dc_complex, (room + 1) * room);
  s.work = DC_NEW(pool, dc_complex, room + 1);
  s.schur.triangle = DC_NEW(pool, dc_complex, room * room);
  s.schur.basis = DC_NEW(pool, dc_complex, room * room);
  *result = (dc_eigenpairs){.values = DC_NEW(pool, dc_complex, room), .vectors = s.vectors};
  if (!dc_pool_ok(pool, error) || !find_all_copies(&s, &result->count, error)) return false;
  for (int k = 0; k < result->count; k++)
    result->values[k] = dc_schur_value(&s.schur, k);
  if (!wanted->hermitian)
    dc_schur_eigenvectors(&s.schur, result->count, 10 * wanted->tolerance, s.work);
  rotate(&s, result->count);
  return true;
}
