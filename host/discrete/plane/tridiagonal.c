#include "tridiagonal.h"

#include <math.h>
#include <stdbool.h>

static bool is_above_spectrum(const dc_tridiagonal *t, double x) {
  double pivot = 1;
  for (int k = 0; k < t->size && pivot > 0; k++)
    pivot = x - t->diagonal[k] - t->off[k] * t->off[k] / pivot;
  return pivot > 0;
}

double dc_largest_eigenvalue(const dc_tridiagonal *t) {
  double low = 0, high = 0;
  for (int k = 0; k < t->size; k++)
    high = fmax(high, t->diagonal[k] + t->off[k] + t->off[k + 1]);
  for (int iteration = 0; iteration < 60; iteration++)
    *(is_above_spectrum(t, (low + high) / 2) ? &high : &low) = (low + high) / 2;
  return high;
}

double dc_share_above(const dc_tridiagonal *t, double x) {
  double before = 0, p = 1, sum = 1;
  for (int k = 0; k < t->size; k++) {
    double next = ((x - t->diagonal[k]) * p - t->off[k] * before) / t->off[k + 1];
    before = p;
    p = next;
    sum += p * p;
  }
  return 1 / sum;
}
