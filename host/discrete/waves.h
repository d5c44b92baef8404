// What a discretisation does for a plane wave of the band's pulse, and for far fields.
#ifndef DC_DISCRETE_WAVES_H
#define DC_DISCRETE_WAVES_H

#include "plan/coupler.h"

typedef struct {
  const char *place;
  double direction[3];
  double polarisation[2]; // in 3D: the direction of E's part in the plane
  int angles;             // of the far field
  double tilt;   // the sine of a fixed angle, or 0. A run then has the angle at one frequency.
  bool periodic; // it meets a row of objects
} dc_incidence;

// Those of a plane wave: light in 3D has two.
static inline int dc_polarisation_count(const dc_problem *problem) {
  return problem->physics->component_count == 6 ? 2 : 1;
}

// A plane wave into which a row diffracts.
// The arrays are by the band's frequencies, ascending, and are 0 where the order does not travel.
typedef struct {
  bool transmitted;
  int numbers[2]; // of reciprocal vectors that it adds to K; a row in the plane has only the first
  double *share;  // the sum of the squared amplitudes
  double *re[2], *im[2]; // in the incident polarisation and across it, with the phase at the origin
} dc_order;

static inline void dc_set_amplitude(dc_order *o, int polarisation, int index, double complex wave) {
  o->re[polarisation][index] = creal(wave);
  o->im[polarisation][index] = cimag(wave);
  o->share[index] = (polarisation ? o->share[index] : 0) + creal(wave * conj(wave));
}

// By the band's frequencies, ascending.
typedef struct {
  double *spectra[2]; // the scattered and absorbed widths, or the reflected and transmitted shares
  double *far_field;  // [frequency][angle]: the width a radian, at even angles from +x
  double complex
      *incident; // the transform of the incident scalar, or in 3D of E or p, at the origin
  int order_count;
  dc_order *orders; // all that travel somewhere in the band
} dc_scattered;

// Gives a new order of no amplitude; or null, if `pool` refuses.
static inline dc_order *dc_add_order(const dc_problem *problem, bool transmitted,
                                     const int numbers[2], dc_pool *pool, dc_scattered *result) {
  int count = problem->band.count, polarisations = dc_polarisation_count(problem);
  double *values = DC_NEW(pool, double, (1 + 2 * polarisations) * count);
  if (!values || !DC_GROW(pool, result->orders, result->order_count)) return NULL;
  dc_order *o = &result->orders[result->order_count++];
  *o = (dc_order){transmitted, {numbers[0], numbers[1]}, .share = values};
  for (int k = 0; k < polarisations; k++) {
    o->re[k] = values + (1 + 2 * k) * count;
    o->im[k] = o->re[k] + count;
  }
  return o;
}

// At even angles from +x, and by the band's frequencies, ascending.
typedef struct {
  int angles;
  const double complex *unit; // [frequency]: what the fields are divided by
  double *far_field;          // [frequency][angle]: the flux a radian, or about an axis a steradian
} dc_radiated;

struct dc_monitors;
struct dc_scene;

typedef struct {
  // Takes its loads and spectra. Gives the placed wave, or null on failure.
  const void *(*place)(dc_coupler *b, const dc_incidence *given);
  void (*mark)(const void *wave, struct dc_scene *scene); // null if nothing shows from above
  // The result has all its arrays but the orders, which come from `pool`.
  bool (*measure)(const void *wave, const struct dc_monitors *monitors, dc_pool *pool,
                  dc_scattered *result, dc_error *error);

  // Takes spectra of all that leaves the mesh. Gives what `radiate` needs, or null on failure.
  const void *(*surround)(dc_coupler *b, const char *place);
  bool (*radiate)(const void *surroundings, const struct dc_monitors *monitors, dc_radiated result,
                  dc_error *error);
} dc_wave_methods;

#endif
