// A rough start for iterations, which depends on the mesh alone and not on where a back end keeps
// it.
#ifndef DC_PLANE_NOISE_H
#define DC_PLANE_NOISE_H

#include <stdint.h>

// Fills a triangle's scalar with numbers in (-1, 1), each over the root of its mass.
void dc_scalar_noise(int32_t triangle, int size, const double *mass, double *h);

#endif
