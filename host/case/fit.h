// Fits a base, a conductivity and as few poles as will do to a weight that is known over a band.
// No strength is negative, so the fit is passive.
#ifndef DC_CASE_FIT_H
#define DC_CASE_FIT_H

#include "poles.h"
#include "pool.h"

#include <complex.h>

enum { DC_FIT_POINTS = 41, DC_MOST_FITTED_POLES = 20 };

typedef struct {
  double low, high;
} dc_range;

// Point k of the DC_FIT_POINTS in a range of frequencies. They crowd towards its ends.
double dc_fit_frequency(dc_range range, int k);

typedef struct {
  dc_range range;
  double complex values[DC_FIT_POINTS];
  double tolerances[DC_FIT_POINTS][2]; // of the real and the imaginary part
  double least_base;
  double gap; // A sharp line stays this factor away from the range.
  int most_poles;
} dc_fit_wish;

typedef struct {
  double base;
  dc_dispersion dispersion;
  double miss; // the greatest error in units of its tolerance, so at most 1 if the wish is met
} dc_fit;

// Where all the values are real, so is the fit.
bool dc_fit_weight(const dc_fit_wish *wish, dc_pool *pool, dc_fit *fit, dc_error *error);

// What a conductivity and poles add to a weight.
double complex dc_dispersive_part(const dc_dispersion *dispersion, double frequency);

#endif
