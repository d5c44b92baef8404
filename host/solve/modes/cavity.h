// The modes of a closed cavity without loss, or of such a periodic cell. Their ω² are real.
#ifndef DC_MODES_CAVITY_H
#define DC_MODES_CAVITY_H

#include "shifted.h"

// It starts zeroed, and must be closed whatever happens.
typedef struct {
  dc_system system;
  dc_pool pool;
  dc_complex *slope;
  double near, shift, spacing; // The last is about the gap between the lowest ω².
} dc_cavity;

// Condenses it, for the modes nearest ω² = `near` at any number of wave vectors.
bool dc_cavity_open(dc_cavity *cavity, const dc_form *form, double near, dc_error *error);
void dc_cavity_close(dc_cavity *cavity);

typedef struct {
  double square;      // ω²
  dc_complex *fields; // x* (dD/dω²) x is 1
} dc_cavity_mode;

typedef struct {
  const double *bloch; // or null
  int count;
  double tolerance, tie; // see krylov.h
} dc_cavity_request;

// Gives the modes by ascending frequency, and after them those that tie with the last. They belong
// to the pool.
bool dc_cavity_solve(dc_cavity *cavity, dc_cavity_request request, dc_pool *pool,
                     dc_cavity_mode **modes, int *count, dc_error *error);

// Six components have any number of static fields, which count as no modes. Below this share of the
// shift, an ω² is one of theirs.
#define DC_STATIC_SHARE 1e-4

#endif
