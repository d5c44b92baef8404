// A reduced model of the equations near one factorisation. docs/frequency.md derives it.
//
// Its vectors are w_j = T(ω₀)⁻¹ u_j. Each load u_j is the residual that the earlier vectors left at
// some frequency, and so is a sum of the channels' loads and of the terms times those vectors. Only
// the factors of that sum are kept. At a frequency, the model is Galerkin's.
#ifndef DC_FREQUENCY_REDUCED_H
#define DC_FREQUENCY_REDUCED_H

#include "drive.h"
#include "vectors.h"

// A number for each vector, as a row of discrete/section/rows.h.
typedef struct {
  _Alignas(64) double parts[2 * DC_MOST_VECTORS];
} dc_small_row;

// What the model has of one term. The matrices are by rows.
typedef struct {
  dc_small_row weighted[DC_MOST_VECTORS], sizes[DC_MOST_VECTORS]; // see dc_products
  dc_small_row in_loads[DC_MOST_VECTORS]; // [i]: the term times w_i, in each u_j
  double complex theta;                   // at ω₀
} dc_reduced_term;

// The model's answer at one frequency, for a load whose size is 1.
typedef struct {
  dc_small_row y;       // the solution is Σ y_j w_j
  double complex scale; // the true load over this one
  double size;          // of the solution's first field
  double left[2]; // the sizes of the residual's two parts; the second is in the units of `size`
} dc_answer;

// A sum of the channels' loads and of the terms times the vectors; and a thread's room to find one.
typedef struct {
  double complex *amplitudes;                 // [channel]
  double complex (*factors)[DC_MOST_VECTORS]; // [term]
  double complex *theta;
  dc_small_row *matrix;
} dc_small_load;

typedef struct {
  const dc_harmonic_methods *methods;
  dc_harmonic *equations;
  dc_vectors vectors;
  double complex *rows; // of a load
  dc_reduced_term *terms;
  dc_products (*products)[DC_MOST_VECTORS];
  dc_small_row *at_shift; // [i]: w_iᴴ u_j

  // These are one run's, at one factorisation.
  dc_pool pool;
  const dc_drive *drive;
  double shift, spread; // the frequency of the factors, and the greatest change of ω² from there
  int count;
  dc_small_row *overlaps, *in_loads; // [channel]: w_jᴴ times its load, and its amplitude in u_j
  dc_small_row *taps;                // [tap]
  bool *is_rate;                     // [tap]: it reads the second field
  dc_harmonic_solution newest;
  dc_small_load *loads; // [thread]
} dc_reduced;

// The caller frees the model's own pool as well, whatever happens.
bool dc_open_reduced(dc_reduced *m, const dc_harmonic_methods *methods, dc_harmonic *equations,
                     int threads, dc_pool *pool, dc_error *error);

// Leaves it without vectors. The equations have been factored at `shift`.
bool dc_restart_reduced(dc_reduced *m, const dc_drive *drive, double shift, double spread,
                        dc_error *error);

// At one of the drive's frequencies, but with the equations of `detuning` times it. The residual
// stays in that thread's load. A singular model leaves an infinite one.
void dc_answer_at(const dc_reduced *m, int thread, int index, double detuning, dc_answer *answer);

// Solves for the first thread's load times `gain`, and gives the size of the result. That becomes a
// vector of the model unless it is below `least`.
double dc_extend_reduced(dc_reduced *m, double gain, double least);

// The taps of the last solve, over those of an answer. It is the greatest such ratio among the
// spectra and the probes, on the first field.
double dc_newest_over(const dc_reduced *m, const dc_answer *answer);

// A tap's value, for the true load.
double complex dc_tap_of(const dc_reduced *m, const dc_answer *answer, int32_t tap);

// The whole field, likewise; see discrete/harmonic.h.
void dc_show_answer(const dc_reduced *m, const dc_answer *answer, double frequency,
                    double *records);

#endif
