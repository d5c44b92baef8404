// A line holds four complex numbers. The threads take whole stretches, whose sums are added in
// order, so the bits do not depend on their number.
#include "vectors.h"

#include "discrete/section/rows.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 512, IN_A_LINE = 4, MOST_LINES = MOST_ROWS / IN_A_LINE };

typedef struct dc_stretch_of_rows {
  int64_t first;
  int count, term;
  dc_products products[DC_MOST_VECTORS];
} stretch;

typedef union {
  dc_line8 lines[MOST_LINES];
  dc_complex rows[MOST_ROWS];
} buffer;

bool dc_open_vectors(dc_vectors *v, const dc_harmonic *h, int threads, dc_pool *pool,
                     dc_error *error) {
  int64_t length = h->starts[h->term_count];
  *v = (dc_vectors){.equations = h,
                    .threads = threads,
                    .length = length,
                    .numbers = DC_NEW(pool, dc_complex, length * DC_MOST_VECTORS),
                    .stretches = DC_NEW(pool, stretch, length / MOST_ROWS + h->term_count)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int term = 0; term < h->term_count; term++)
    for (int64_t first = h->starts[term], end = h->starts[term + 1]; first < end;
         first += MOST_ROWS) {
      stretch *s = &v->stretches[v->stretch_count++];
      s->first = first;
      s->count = end - first < MOST_ROWS ? (int)(end - first) : MOST_ROWS;
      s->term = term;
    }
  return true;
}

DC_ROW_INLINE const dc_line8 *lines_of(const dc_vectors *v, const stretch *s, int index) {
  return (const dc_line8 *)(dc_vector_at(v, index) + s->first);
}

// It reads a few vectors at once, and fetches the next ones meanwhile.
DC_FOR_EACH_CPU static void combine_stretch(const dc_vectors *v, const stretch *s, int count,
                                            const dc_complex *factors, dc_complex *rows) {
  enum { AT_ONCE = 4 };
  buffer by_real, by_imaginary;
  memset(&by_real, 0, (size_t)s->count * sizeof(dc_complex));
  memset(&by_imaginary, 0, (size_t)s->count * sizeof(dc_complex));
  for (int first = 0; first < count; first += AT_ONCE) {
    const dc_line8 *x[AT_ONCE], *next[AT_ONCE];
    double re[AT_ONCE], im[AT_ONCE];
#pragma GCC unroll 4
    for (int j = 0; j < AT_ONCE; j++) {
      bool exists = first + j < count;
      x[j] = lines_of(v, s, exists ? first + j : first);
      next[j] = first + AT_ONCE + j < count ? lines_of(v, s, first + AT_ONCE + j) : x[j];
      re[j] = exists ? creal(factors[first + j]) : 0;
      im[j] = exists ? cimag(factors[first + j]) : 0;
    }
    for (int k = 0; k < s->count / IN_A_LINE; k++) {
#pragma GCC unroll 4
      for (int j = 0; j < AT_ONCE; j++)
        __builtin_prefetch(next[j] + k);
      by_real.lines[k] += (re[0] * x[0][k] + re[1] * x[1][k]) + (re[2] * x[2][k] + re[3] * x[3][k]);
      by_imaginary.lines[k] +=
          (im[0] * x[0][k] + im[1] * x[1][k]) + (im[2] * x[2][k] + im[3] * x[3][k]);
    }
  }
  for (int k = 0; k < s->count; k++)
    rows[s->first + k] =
        dc_times(v->equations->weights[s->first + k],
                 __builtin_complex(creal(by_real.rows[k]) - cimag(by_imaginary.rows[k]),
                                   cimag(by_real.rows[k]) + creal(by_imaginary.rows[k])));
}

void dc_combine_vectors(const dc_vectors *v, int count, dc_complex (*factors)[DC_MOST_VECTORS],
                        dc_complex *rows) {
#pragma omp parallel for num_threads(v->threads)
  for (int64_t k = 0; k < v->stretch_count; k++)
    combine_stretch(v, &v->stretches[k], count, factors[v->stretches[k].term], rows);
}

// vᴴ u for two vectors v. As products of real numbers, its parts are v·u and v·(-iu). The next
// two are fetched meanwhile.
DC_ROW_INLINE void multiply_pair(int lines, const dc_line8 *const v[4], const buffer u[2],
                                 dc_complex results[2]) {
  dc_line8 re0 = {0}, im0 = {0}, re1 = {0}, im1 = {0};
  for (int k = 0; k < lines; k++) {
    __builtin_prefetch(v[2] + k);
    __builtin_prefetch(v[3] + k);
    re0 += v[0][k] * u[0].lines[k];
    im0 += v[0][k] * u[1].lines[k];
    re1 += v[1][k] * u[0].lines[k];
    im1 += v[1][k] * u[1].lines[k];
  }
  results[0] = dc_line_sums(&re0, &im0);
  results[1] = dc_line_sums(&re1, &im1);
}

DC_ROW_INLINE void put(buffer u[2], int row, dc_complex value) {
  u[0].rows[row] = value;
  u[1].rows[row] = __builtin_complex(cimag(value), -creal(value));
}

// Outside the PML most weights are positive, and then the three products are one.
DC_FOR_EACH_CPU static void multiply_stretch(const dc_vectors *v, stretch *s, int newest) {
  const dc_complex *d = v->equations->weights + s->first, *w = dc_vector_at(v, newest) + s->first;
  buffer u[3][2];
  int kinds = 1;
  for (int k = 0; k < s->count; k++)
    if (cimag(d[k]) != 0 || creal(d[k]) < 0) kinds = 3;
  for (int k = 0; k < s->count; k++) {
    put(u[0], k, (kinds == 1 ? creal(d[k]) : sqrt(dc_norm(d[k]))) * w[k]);
    if (kinds == 1) continue;
    put(u[1], k, dc_times(d[k], w[k]));
    put(u[2], k, dc_times(conj(d[k]), w[k]));
  }
  for (int first = 0; first <= newest; first += 2) {
    const dc_line8 *pair[4];
    for (int j = 0; j < 4; j++)
      pair[j] = lines_of(v, s, first + j < newest ? first + j : newest);
    dc_complex sums[3][2];
    for (int kind = 0; kind < kinds; kind++)
      multiply_pair(s->count / IN_A_LINE, pair, u[kind], sums[kind]);
    for (int j = 0; j < 2; j++)
      s->products[first + j] =
          (dc_products){sums[0][j], sums[kinds / 2][j], conj(sums[kinds - 1][j])};
  }
}

void dc_multiply_vectors(const dc_vectors *v, int newest,
                         dc_products (*products)[DC_MOST_VECTORS]) {
#pragma omp parallel for num_threads(v->threads) schedule(dynamic, 4)
  for (int64_t k = 0; k < v->stretch_count; k++)
    multiply_stretch(v, &v->stretches[k], newest);
  memset(products, 0, (size_t)v->equations->term_count * sizeof *products);
  for (const stretch *s = v->stretches; s < v->stretches + v->stretch_count; s++)
    for (int j = 0; j <= newest; j++) {
      products[s->term][j].size += s->products[j].size;
      products[s->term][j].weighted += s->products[j].weighted;
      products[s->term][j].mirrored += s->products[j].mirrored;
    }
}
