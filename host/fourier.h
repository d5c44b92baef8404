// The fast Fourier transform.
#ifndef DC_FOURIER_H
#define DC_FOURIER_H

#include <complex.h>
#include <stdint.h>

// Turns x[k] into Σ x[m] exp(2πi km / count), in place. The count is a power of two.
void dc_fourier_transform(int64_t count, double complex *x);

#endif
