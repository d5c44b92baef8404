#include "fourier.h"

#include <math.h>

static void reverse_bits(int64_t count, double complex *x) {
  for (int64_t k = 0; k < count; k++) {
    int64_t place = 0;
    for (int64_t bit = 1; bit < count; bit *= 2)
      place = 2 * place + ((k & bit) != 0);
    if (place <= k) continue;
    double complex own = x[k];
    x[k] = x[place];
    x[place] = own;
  }
}

void dc_fourier_transform(int64_t count, double complex *x) {
  for (int64_t half = count / 2; half > 0; half /= 2) {
    double complex turn = cexp(M_PI / (double)half * (double complex)I);
    for (double complex *block = x; block < x + count; block += 2 * half) {
      double complex phase = 1;
      for (int64_t k = 0; k < half; k++, phase *= turn) {
        double complex difference = block[k] - block[k + half];
        block[k] += block[k + half];
        block[k + half] = difference * phase;
      }
    }
  }
  reverse_bits(count, x);
}
