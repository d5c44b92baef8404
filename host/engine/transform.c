#include "transform.h"

#include "clones.h"

#include "basis.h"

#include <math.h>
#include <string.h>

enum {
  NUMBERS = 2 * DC_SPREAD, // of a channel's open nodes
  MAX_SPACING = 1024,
  RUN = 64,               // steps whose weights stay in the first cache
  PARALLEL_WORK = 1 << 21 // products that are worth waking other threads for
};

// The exponential of a semicircle, in units of nodes.
static double window_at(double distance) {
  double x = 2 * distance / DC_SPREAD;
  return exp(2.3 * DC_SPREAD * (sqrt(fmax(0, 1 - x * x)) - 1));
}

// Radians from one node to the next, once the band is shifted.
static double turn_of(const dc_transform *t, int f) {
  return 2 * M_PI * (t->frequencies[f] - t->centre) * t->dt * t->spacing;
}

static void set_gains(dc_transform *t) {
  dc_rule rule = dc_gauss_rule(24);
  for (int p = 0; p < rule.n; p++)
    rule.w[p] *= DC_SPREAD * window_at(rule.x[p] *= DC_SPREAD / 2.0);
  for (int f = 0; f < t->count; f++) {
    double sum = 0;
    for (int p = 0; p < rule.n; p++)
      sum += rule.w[p] * cos(turn_of(t, f) * rule.x[p]);
    t->gain[f] = 1 / sum;
  }
}

// Open node j of a step in interval q is node q + j + 1 - DC_SPREAD / 2.
static double node_of(int64_t interval, int j) {
  return (double)(interval + j + 1) - DC_SPREAD / 2.0;
}

bool dc_transform_init(dc_transform *t, int channels, int count, const double *frequencies,
                       double dt, dc_pool *pool, dc_error *error) {
  double low = INFINITY, high = 0;
  for (int f = 0; f < count; f++) {
    low = fmin(low, frequencies[f]);
    high = fmax(high, frequencies[f]);
  }
  int spacing = (int)fmax(1, 1 / fmax(2 * (high - low) * dt, 1.0 / MAX_SPACING));
  *t = (dc_transform){channels,
                      count,
                      frequencies,
                      dt,
                      (low + high) / 2,
                      spacing,
                      DC_NEW(pool, double, spacing *DC_SPREAD),
                      DC_NEW(pool, double, count),
                      DC_NEW(pool, double, 4 * count),
                      DC_NEW(pool, double, 2 * (int64_t)channels * count),
                      DC_NEW(pool, double, (int64_t)channels *NUMBERS)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int step = 0; step < spacing; step++)
    for (int j = 0; j < DC_SPREAD; j++)
      t->window[step * DC_SPREAD + j] = window_at((double)step / spacing - node_of(0, j));
  set_gains(t);
  return true;
}

// sums += node × phases, with `turned` = i × phases.
DC_FOR_EACH_CPU static void add_product(int numbers, const double node[2],
                                        const double *restrict phases,
                                        const double *restrict turned, double *restrict sums) {
  double re = node[0], im = node[1];
#pragma omp simd
  for (int k = 0; k < numbers; k++)
    sums[k] += re * phases[k] + im * turned[k];
}

// Adds open node j of every channel to `sums`.
static void fold_node(const dc_transform *t, int64_t interval, int j, double *sums, int threads) {
  size_t numbers = 2 * (size_t)t->count;
  double *phases = t->scratch, *turned = phases + numbers;
  for (size_t f = 0; f < (size_t)t->count; f++) {
    double angle = turn_of(t, (int)f) * node_of(interval, j);
    phases[2 * f] = turned[2 * f + 1] = t->gain[f] * cos(angle);
    phases[2 * f + 1] = t->gain[f] * sin(angle);
    turned[2 * f] = -phases[2 * f + 1];
  }
#pragma omp parallel for num_threads(threads) if (numbers * (size_t)t->channels > PARALLEL_WORK)
  for (size_t c = 0; c < (size_t)t->channels; c++)
    add_product((int)numbers, t->open + c * NUMBERS + 2 * (size_t)j, phases, turned,
                sums + c * numbers);
}

DC_FOR_EACH_CPU static void spread_channel(int steps, const double *restrict weights,
                                           const double *samples, size_t stride,
                                           double *restrict open) {
  typedef double four __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));
  four sums[NUMBERS / 4];
  memcpy(sums, open, sizeof sums);
  for (int step = 0; step < steps; step++, samples += stride, weights += NUMBERS)
#pragma GCC unroll 8
    for (int k = 0; k < NUMBERS / 4; k++)
      sums[k] += *samples * ((const four *)weights)[k];
  memcpy(open, sums, sizeof sums);
}

// For steps within one interval.
static void spread(dc_transform *t, int64_t first, int steps, const double *samples, size_t stride,
                   int threads) {
  _Alignas(32) double weights[RUN][DC_SPREAD][2];
  for (int k = 0; k < steps; k++) {
    int64_t step = first + k;
    double angle = 2 * M_PI * t->centre * ((double)step * t->dt), weight = step ? t->dt : t->dt / 2,
           re = weight * cos(angle), im = weight * sin(angle);
    const double *window = t->window + step % t->spacing * DC_SPREAD;
    for (int j = 0; j < DC_SPREAD; j++) {
      weights[k][j][0] = window[j] * re;
      weights[k][j][1] = window[j] * im;
    }
  }
#pragma omp parallel for num_threads(threads) if ((int64_t)steps * NUMBERS * t->channels >         \
                                                  PARALLEL_WORK)
  for (size_t c = 0; c < (size_t)t->channels; c++)
    spread_channel(steps, weights[0][0], samples + c, stride, t->open + c * NUMBERS);
}

void dc_transform_add(dc_transform *t, int64_t first, int steps, const double *samples,
                      size_t stride, int threads) {
  for (int64_t step = first; step < first + steps;) {
    int64_t count = t->spacing - step % t->spacing;
    count = count < first + steps - step ? count : first + steps - step;
    count = count < RUN ? count : RUN;
    spread(t, step, (int)count, samples + (size_t)(step - first) * stride, stride, threads);
    step += count;
    if (step % t->spacing) continue;
    fold_node(t, step / t->spacing - 1, 0, t->sums, threads);
    for (double *open = t->open; open < t->open + (size_t)t->channels * NUMBERS; open += NUMBERS) {
      memmove(open, open + 2, (NUMBERS - 2) * sizeof *open);
      open[NUMBERS - 2] = open[NUMBERS - 1] = 0;
    }
  }
}

void dc_transform_read(const dc_transform *t, int64_t last, double *result) {
  memcpy(result, t->sums, 2 * (size_t)t->channels * (size_t)t->count * sizeof *result);
  for (int j = 0; j < DC_SPREAD; j++)
    fold_node(t, (last + 1) / t->spacing, j, result, 1);
}
