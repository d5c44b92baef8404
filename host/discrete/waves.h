// What a discretisation does for a plane wave of the band's pulse, and for far fields.
#ifndef DC_DISCRETE_WAVES_H
#define DC_DISCRETE_WAVES_H

#include "plan/coupler.h"

typedef struct {
  const char *place;
  double direction[2];
  int angles;    // of the far field
  double tilt;   // the sine of a fixed angle, or 0. A run then has the angle at one frequency.
  bool periodic; // it meets a row of objects
} dc_incidence;

// A plane wave into which a row diffracts.
// The arrays are by the band's frequencies, ascending, and are 0 where the order does not travel.
typedef struct {
  bool transmitted;
  double number;           // its wave number along the row is K + 2π number / period
  double *share, *re, *im; // the phase is the scalar's at the origin, and re² + im² is the share
} dc_order;

// By the band's frequencies, ascending.
typedef struct {
  double *spectra[2]; // the scattered and absorbed widths, or the reflected and transmitted shares
  double *far_field;  // [frequency][angle]: the width a radian, at even angles from +x
  double complex *incident; // the transform of the incident scalar, at the origin
  int order_count;
  dc_order *orders; // all that travel somewhere in the band
} dc_scattered;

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
  void (*mark)(const void *wave, struct dc_scene *scene);
  // The result has all its arrays but the orders, which come from `pool`.
  bool (*measure)(const void *wave, const struct dc_monitors *monitors, dc_pool *pool,
                  dc_scattered *result, dc_error *error);

  // Takes spectra of all that leaves the mesh. Gives what `radiate` needs, or null on failure.
  const void *(*surround)(dc_coupler *b, const char *place);
  bool (*radiate)(const void *surroundings, const struct dc_monitors *monitors, dc_radiated result,
                  dc_error *error);
} dc_wave_methods;

#endif
