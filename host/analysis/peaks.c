// Wherever the spectrum bends most, two rational functions of different degrees are fitted to a few
// samples. Both have the true poles, and their others differ. Broad lines are sought likewise among
// every second sample, every fourth, and so on.
#include "peaks.h"

#include "dense.h"

#include <math.h>
#include <stdlib.h>

enum { REACH = 6, POINTS = 2 * REACH + 1, MOST_POLES = 4, MOST_UNKNOWNS = 2 * MOST_POLES + 2 };

// The variable runs from -1 to 1 over the points.
typedef struct {
  double middle, scale, x[POINTS];
  double complex values[POINTS];
} window;

typedef struct {
  int count;
  double complex poles[MOST_POLES], residues[MOST_POLES];
} fraction;

// The numerator has one degree more than the denominator, whose leading term is 1.
static fraction fit(const window *w, int degree) {
  double complex matrix[POINTS * MOST_UNKNOWNS], terms[POINTS],
      companion[MOST_POLES * MOST_POLES] = {0};
  for (int row = 0; row < POINTS; row++) {
    double power = 1;
    for (int k = 0; k < degree + 2; k++, power *= w->x[row]) {
      if (k < degree) matrix[k * POINTS + row] = -power * w->values[row];
      if (k == degree) terms[row] = power * w->values[row];
      matrix[(degree + k) * POINTS + row] = power;
    }
  }
  fraction r = {0};
  dc_error ignored; // samples that no fraction fits have no poles
  if (!dc_least_squares(POINTS, 2 * degree + 2, matrix, 1, terms, &ignored)) return r;
  for (int k = 0; k < degree; k++) {
    companion[(degree - 1) * degree + k] = -terms[k];
    if (k > 0) companion[(k - 1) * degree + k] = 1;
  }
  if (!dc_complex_eigenvalues(degree, companion, r.poles, &ignored)) return r;
  for (; r.count < degree; r.count++) {
    double complex pole = r.poles[r.count], residue = 0;
    for (int k = degree + 1; k >= 0; k--)
      residue = residue * pole + terms[degree + k];
    for (int k = 0; k < degree; k++)
      if (k != r.count) residue /= pole - r.poles[k];
    r.residues[r.count] = residue;
  }
  return r;
}

typedef struct {
  dc_sampled_spectrum s;
  dc_pool *pool;
  int count;
  dc_peak *peaks;
} search;

static double half_width(dc_peak p) {
  return p.frequency / (2 * p.q);
}

// Of two finds of one pole, the surer stays.
static void keep(search *x, dc_peak peak) {
  const double same = 0.2; // half widths
  if (peak.frequency < x->s.frequencies[0] || peak.frequency > x->s.frequencies[x->s.count - 1])
    return;
  for (dc_peak *p = x->peaks; p < x->peaks + x->count; p++) {
    if (hypot(p->frequency - peak.frequency, half_width(*p) - half_width(peak)) >
        same * half_width(peak))
      continue;
    if (peak.doubt < p->doubt) *p = peak;
    return;
  }
  if (x->pool->refused == 0 && DC_GROW(x->pool, x->peaks, x->count)) x->peaks[x->count++] = peak;
}

static void look_about(search *x, int centre, int stride) {
  const double most_doubt = 0.02, widest = 0.6; // the second is a half width, in the variable
  const double *frequencies = x->s.frequencies;
  int first = (int)fmax(0, fmin(centre - REACH * stride, x->s.count - 1 - 2 * REACH * stride));
  window w = {.scale = (frequencies[first + 2 * REACH * stride] - frequencies[first]) / 2};
  w.middle = frequencies[first] + w.scale;
  for (int k = 0; k < POINTS; k++) {
    w.x[k] = (frequencies[first + k * stride] - w.middle) / w.scale;
    w.values[k] = x->s.values[first + k * stride];
    if (!isfinite(w.x[k] + cabs(w.values[k]))) return;
  }
  fraction fine = fit(&w, MOST_POLES), coarse = fit(&w, MOST_POLES - 1);
  for (int k = 0; k < fine.count; k++) {
    double width = -cimag(fine.poles[k]), doubt = INFINITY,
           frequency = w.middle + w.scale * creal(fine.poles[k]);
    if (!(width > 0 && width < widest && fabs(creal(fine.poles[k])) <= 1)) continue;
    for (int m = 0; m < coarse.count; m++)
      doubt = fmin(doubt, cabs(coarse.poles[m] - fine.poles[k]) / width);
    if (doubt < most_doubt && cabs(fine.residues[k]) > x->s.least * width)
      keep(x, (dc_peak){frequency, frequency / (2 * w.scale * width), doubt});
  }
}

// How far a sample is from the chord of its neighbours.
static double bend_at(const dc_sampled_spectrum *s, int k, int stride) {
  if (k < stride || k + stride >= s->count) return 0;
  const double *f = s->frequencies + k;
  const double complex *v = s->values + k;
  double part = (f[0] - f[-stride]) / (f[stride] - f[-stride]);
  return cabs(v[0] - (1 - part) * v[-stride] - part * v[stride]);
}

static int compare_peaks(const void *a, const void *b) {
  double p = ((const dc_peak *)a)->frequency, q = ((const dc_peak *)b)->frequency;
  return (p > q) - (p < q);
}

int dc_find_peaks(dc_sampled_spectrum s, dc_pool *pool, dc_peak **peaks) {
  const double least_bend = 0.01; // of `least`
  search x = {.s = s, .pool = pool};
  for (int stride = 1; 2 * REACH * stride < s.count; stride *= 2)
    for (int k = stride; k + stride < s.count; k += stride) {
      double bend = bend_at(&s, k, stride);
      if (bend > least_bend * s.least && bend >= bend_at(&s, k - stride, stride) &&
          bend > bend_at(&s, k + stride, stride))
        look_about(&x, k, stride);
    }
  if (x.count) qsort(x.peaks, (size_t)x.count, sizeof *x.peaks, compare_peaks);
  *peaks = x.peaks;
  return x.count;
}
