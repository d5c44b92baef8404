#include "reduced.h"

#include "discrete/section/rows.h"

#include <math.h>
#include <string.h>

static const dc_row_shape small = {DC_MOST_VECTORS, 2};

DC_ROW_INLINE dc_complex get(const dc_small_row *row, int k) {
  return dc_row_get(small, row->parts, (size_t)k);
}

DC_ROW_INLINE void set(dc_small_row *row, int k, dc_complex value) {
  dc_row_set(small, row->parts, (size_t)k, value);
}

// These two take the whole lines that hold the numbers from `first` up to `end`.
DC_ROW_INLINE void add(int first, int end, dc_complex factor, const dc_small_row *from,
                       dc_small_row *to) {
  dc_row_add(small, 2, (size_t)first, (size_t)end + 7, factor, from->parts, to->parts);
}

DC_ROW_INLINE dc_complex dot(int first, int end, const dc_small_row *a, const dc_small_row *b) {
  const dc_line8 *x = (const dc_line8 *)a->parts, *y = (const dc_line8 *)b->parts;
  int gap = DC_MOST_VECTORS / 8;
  dc_line8 re = {0}, im = {0};
  for (int k = first / 8; k < (end + 7) / 8; k++) {
    re += x[k] * y[k] - x[gap + k] * y[gap + k];
    im += x[k] * y[gap + k] + x[gap + k] * y[k];
  }
  return dc_line_sums(&re, &im);
}

// xᴴ matrix x, for a Hermitian one.
DC_ROW_INLINE double square_of(int count, const dc_small_row *matrix, const dc_small_row *x) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += creal(dc_times(conj(get(x, i)), dot(0, count, &matrix[i], x)));
  return fabs(sum);
}

bool dc_open_reduced(dc_reduced *m, const dc_harmonic_methods *methods, dc_harmonic *h, int threads,
                     dc_pool *pool, dc_error *error) {
  *m = (dc_reduced){.methods = methods,
                    .equations = h,
                    .rows = DC_NEW(pool, dc_complex, h->starts[h->term_count]),
                    .terms = DC_NEW(pool, dc_reduced_term, h->term_count),
                    .products = dc_pool_alloc(pool, (size_t)h->term_count, sizeof *m->products),
                    .at_shift = DC_NEW(pool, dc_small_row, DC_MOST_VECTORS)};
  return dc_open_vectors(&m->vectors, h, threads, pool, error);
}

bool dc_restart_reduced(dc_reduced *m, const dc_drive *drive, double shift, double spread,
                        dc_error *error) {
  int channels = drive->channels.count, terms = m->equations->term_count;
  int32_t taps = drive->channels.wiring->tap_count;
  dc_pool *pool = &m->pool;
  dc_pool_free(pool);
  m->drive = drive;
  m->shift = shift;
  m->spread = spread;
  m->count = 0;
  m->overlaps = DC_NEW(pool, dc_small_row, channels);
  m->in_loads = DC_NEW(pool, dc_small_row, channels);
  m->taps = DC_NEW(pool, dc_small_row, taps);
  m->is_rate = DC_NEW(pool, bool, taps);
  m->newest = (dc_harmonic_solution){NULL, DC_NEW(pool, dc_complex, channels),
                                     DC_NEW(pool, dc_complex, taps)};
  m->loads = DC_NEW(pool, dc_small_load, m->vectors.threads);
  for (int k = 0; m->loads && k < m->vectors.threads; k++)
    m->loads[k] = (dc_small_load){DC_NEW(pool, dc_complex, channels),
                                  dc_pool_alloc(pool, (size_t)terms, sizeof *m->loads->factors),
                                  DC_NEW(pool, dc_complex, terms),
                                  DC_NEW(pool, dc_small_row, DC_MOST_VECTORS)};
  if (!dc_pool_ok(pool, error)) return false;
  const dc_couplings *on_rates = &drive->channels.wiring->taps[DC_VECTOR];
  for (int64_t k = 0; k < on_rates->count; k++)
    m->is_rate[on_rates->items[k].channel] = true;
  memset(m->at_shift, 0, DC_MOST_VECTORS * sizeof *m->at_shift);
  memset(m->terms, 0, (size_t)terms * sizeof *m->terms);
  m->methods->coefficients(m->equations, shift, m->loads->theta);
  for (int k = 0; k < terms; k++)
    m->terms[k].theta = m->loads->theta[k];
  return m->methods->wire(m->equations, &drive->channels, error);
}

// Gauss's elimination with pivoting turns the right-hand side into the solution.
DC_ROW_INLINE void solve_small(int count, dc_small_row *matrix, dc_small_row *y) {
  dc_small_row *rows[DC_MOST_VECTORS];
  dc_complex right[DC_MOST_VECTORS] = {0}, inverses[DC_MOST_VECTORS] = {0};
  for (int i = 0; i < count; i++) {
    rows[i] = &matrix[i];
    right[i] = get(y, i);
  }
  for (int k = 0; k < count; k++) {
    int best = k;
    double greatest = 0;
    for (int i = k; i < count; i++) {
      double size = dc_norm(get(rows[i], k));
      best = size > greatest ? i : best;
      greatest = size > greatest ? size : greatest;
    }
    dc_small_row *pivot = rows[best];
    dc_complex own = right[best];
    rows[best] = rows[k];
    right[best] = right[k];
    rows[k] = pivot;
    right[k] = own;
    inverses[k] = conj(get(pivot, k)) / greatest;
    for (int i = k + 1; i < count; i++) {
      dc_complex factor = -dc_times(get(rows[i], k), inverses[k]);
      add(k + 1, count, factor, pivot, rows[i]);
      right[i] += dc_times(factor, own);
    }
  }
  *y = (dc_small_row){0};
  for (int k = count; k-- > 0;)
    set(y, k, dc_times(right[k] - dot(k + 1, count, rows[k], y), inverses[k]));
}

static double size_of_amplitudes(const dc_reduced *m, const dc_complex *amplitudes) {
  const dc_channels *c = &m->drive->channels;
  double largest = 0, sum = 0;
  for (int k = 0; k < c->count; k++)
    largest =
        fmax(largest, c->sizes[k] * (fabs(creal(amplitudes[k])) + fabs(cimag(amplitudes[k]))));
  for (int k = 0; largest > 0 && k < c->count; k++)
    sum += dc_norm(c->sizes[k] / largest * amplitudes[k]);
  return largest * sqrt(sum);
}

// The load has the amplitudes, and the changes of θ. Gives the square of the terms' part, in which
// each is weighed by its θ to be an energy.
DC_ROW_INLINE double find_residual(const dc_reduced *m, const dc_small_row *y,
                                   const dc_small_load *load) {
  double square = 0;
  for (int k = 0; k < m->drive->channels.count; k++)
    load->amplitudes[k] -= dot(0, m->count, &m->in_loads[k], y);
  for (int k = 0; k < m->equations->term_count; k++) {
    const dc_reduced_term *t = &m->terms[k];
    dc_small_row factors = {0};
    for (int i = 0; i < m->count; i++) {
      load->factors[k][i] =
          dc_times(load->theta[k], get(y, i)) - dot(i + 1, m->count, &t->in_loads[i], y);
      set(&factors, i, load->factors[k][i]);
    }
    double usual = cabs(t->theta) + cabs(load->theta[k]);
    if (usual > 0)
      square += square_of(m->count, t->sizes, &factors) * creal(m->terms[0].theta) / usual;
  }
  return square;
}

DC_FOR_EACH_CPU static void answer_load(const dc_reduced *m, const dc_small_load *load,
                                        dc_answer *a) {
  a->y = (dc_small_row){0};
  for (int k = 0; k < m->drive->channels.count; k++)
    add(0, m->count, load->amplitudes[k], &m->overlaps[k], &a->y);
  memcpy(load->matrix, m->at_shift, (size_t)m->count * sizeof *load->matrix);
  for (int k = 0; k < m->equations->term_count; k++)
    for (int i = 0; i < m->count; i++)
      add(0, m->count, -load->theta[k], &m->terms[k].weighted[i], &load->matrix[i]);
  solve_small(m->count, load->matrix, &a->y);
  a->size = sqrt(square_of(m->count, m->terms[0].sizes, &a->y));
  double square = find_residual(m, &a->y, load);
  a->left[0] = size_of_amplitudes(m, load->amplitudes);
  a->left[1] = square == 0 ? 0 : sqrt(square) / m->spread;
}

// The strongest channel is made real. A point's near field then stays apart from the part that
// carries power, which may be 1e12 times as faint and would be lost in its rounding.
static dc_complex scale_of(const dc_reduced *m, const dc_complex *amplitudes) {
  const dc_channels *c = &m->drive->channels;
  double size = size_of_amplitudes(m, amplitudes);
  int strongest = 0;
  for (int k = 1; k < c->count; k++)
    if (c->sizes[k] * cabs(amplitudes[k]) > c->sizes[strongest] * cabs(amplitudes[strongest]))
      strongest = k;
  return size > 0 ? size * (amplitudes[strongest] / cabs(amplitudes[strongest])) : 0;
}

void dc_answer_at(const dc_reduced *m, int thread, int index, double detuning, dc_answer *a) {
  const dc_small_load *load = &m->loads[thread];
  dc_amplitudes_at(m->drive, index, m->shift, load->amplitudes);
  a->scale = scale_of(m, load->amplitudes);
  for (int k = 0; a->scale != 0 && k < m->drive->channels.count; k++)
    load->amplitudes[k] /= a->scale;
  m->methods->coefficients(m->equations, detuning * m->drive->frequencies[index], load->theta);
  for (int k = 0; k < m->equations->term_count; k++)
    load->theta[k] -= m->terms[k].theta;
  answer_load(m, load, a);
  if (!isfinite(a->size + a->left[0] + a->left[1])) a->size = a->left[0] = a->left[1] = INFINITY;
}

static dc_harmonic_load make_load(const dc_reduced *m, const dc_small_load *load) {
  dc_combine_vectors(&m->vectors, m->count, load->factors, m->rows);
  return (dc_harmonic_load){load->amplitudes, m->rows};
}

// w_iᴴ u_j
static dc_complex overlap_with_load(const dc_reduced *m, int i, int j) {
  dc_complex sum = 0;
  for (int k = 0; k < m->drive->channels.count; k++)
    sum += dc_times(get(&m->overlaps[k], i), get(&m->in_loads[k], j));
  for (const dc_reduced_term *t = m->terms; t < m->terms + m->equations->term_count; t++)
    for (int l = 0; l < j; l++)
      sum += dc_times(get(&t->weighted[i], l), get(&t->in_loads[l], j));
  return sum;
}

static void keep_newest(dc_reduced *m, const dc_small_load *load) {
  int j = m->count++;
  for (int k = 0; k < m->drive->channels.count; k++) {
    set(&m->overlaps[k], j, m->newest.overlaps[k]);
    set(&m->in_loads[k], j, load->amplitudes[k]);
  }
  for (int32_t k = 0; k < m->drive->channels.wiring->tap_count; k++)
    set(&m->taps[k], j, m->newest.taps[k]);
  for (int k = 0; k < m->equations->term_count; k++)
    for (int i = 0; i <= j; i++) {
      dc_reduced_term *t = &m->terms[k];
      const dc_products *p = &m->products[k][i];
      set(&t->weighted[j], i, p->mirrored);
      set(&t->weighted[i], j, p->weighted);
      set(&t->sizes[j], i, conj(p->size));
      set(&t->sizes[i], j, p->size);
      if (i < j) set(&t->in_loads[i], j, load->factors[k][i]);
    }
  for (int i = 0; i <= j; i++) {
    set(&m->at_shift[i], j, overlap_with_load(m, i, j));
    set(&m->at_shift[j], i, overlap_with_load(m, j, i));
  }
}

double dc_extend_reduced(dc_reduced *m, double gain, double least) {
  const dc_small_load *load = m->loads;
  for (int k = 0; k < m->drive->channels.count; k++)
    load->amplitudes[k] *= gain;
  for (int k = 0; k < m->equations->term_count; k++)
    for (int i = 0; i < m->count; i++)
      load->factors[k][i] *= gain;
  m->newest.rows = dc_vector_at(&m->vectors, m->count);
  m->methods->solve(m->equations, make_load(m, load), m->newest);
  dc_multiply_vectors(&m->vectors, m->count, m->products);
  double size = sqrt(creal(m->products[0][m->count].size));
  if (size > least) keep_newest(m, load);
  return size;
}

DC_FOR_EACH_CPU static dc_complex read_tap(const dc_reduced *m, const dc_answer *a, int32_t tap) {
  return dot(0, m->count, &m->taps[tap], &a->y);
}

// Compilers differ in how other files may call a function that has clones.
dc_complex dc_tap_of(const dc_reduced *m, const dc_answer *answer, int32_t tap) {
  return answer->scale * read_tap(m, answer, tap);
}

double dc_newest_over(const dc_reduced *m, const dc_answer *a) {
  const dc_wiring *w = m->drive->channels.wiring;
  double greatest = 0;
  for (int k = 0; k <= w->spectrum_count; k++) {
    double newest = 0, own = 0;
    for (int32_t tap = k ? w->spectrum_tap[k - 1] : 0; tap < w->spectrum_tap[k]; tap++) {
      if (m->is_rate[tap]) continue;
      newest += dc_norm(m->newest.taps[tap]);
      own += dc_norm(read_tap(m, a, tap));
    }
    if (own > 0) greatest = fmax(greatest, sqrt(newest / own));
  }
  return greatest;
}

void dc_show_answer(const dc_reduced *m, const dc_answer *a, double frequency, double *records) {
  const dc_small_load *load = m->loads;
  for (int k = 0; k < m->drive->channels.count; k++)
    load->amplitudes[k] = a->scale * dot(0, m->count, &m->in_loads[k], &a->y);
  for (int k = 0; k < m->equations->term_count; k++)
    for (int i = 0; i < m->count; i++)
      load->factors[k][i] = a->scale * dot(0, m->count, &m->terms[k].in_loads[i], &a->y);
  m->methods->show(m->equations, make_load(m, load), frequency, records);
}
