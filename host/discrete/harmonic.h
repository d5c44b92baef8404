// What a discretisation does for the solver in the frequency domain.
//
// The unknowns x are the phasors of the first field, and of the second field's rate of change. With
// the wiring's loads l₁ and l₂ on the two fields, the equations are T(ω) x = (iω l₁, -l₂). They
// depend on ω through a few terms:
//
//   T(ω) = T(ω₀) - Σ_k (θ_k(ω) - θ_k(ω₀)) P_kᴴ diag(weights_k) P_k
//
// The numbers P_k x are the term's rows, and a solver sees no more of x than those and its taps.
// The first term's rows are all of the first field, and its θ is ω².
#ifndef DC_DISCRETE_HARMONIC_H
#define DC_DISCRETE_HARMONIC_H

#include "plan/wiring.h"

enum { DC_ROW_BLOCK = 8 }; // Each term has a multiple of so many rows.

// It starts zeroed, and must be closed whatever happens.
typedef struct {
  dc_pool pool;
  int term_count;
  const int64_t *starts;         // [term + 1]: its first row
  const double complex *weights; // [row], as last factored
  double widest;                 // the ratio of the frequencies that one factorisation may serve
  bool is_closed;                // nothing absorbs
  double rounding;               // the error that it may leave, times ω²
  double bytes;                  // that the factors will take
  double factor_seconds, solve_seconds; // about, on one core
  void *own;
} dc_harmonic;

// Signals with one spectrum, on one field, are one channel.
typedef struct {
  const dc_wiring *wiring;
  int count;
  int *of_signal[2]; // by dc_field
  double *sizes;     // [channel]: the root of the sum of its loads' squares
} dc_channels;

// The load is the sum of each channel's times its amplitude, and of Pᴴ times the rows.
typedef struct {
  const double complex *amplitudes, *rows;
} dc_harmonic_load;

typedef struct {
  double complex *rows;
  double complex *overlaps; // [channel]: xᴴ times its load
  double complex *taps;
} dc_harmonic_solution;

typedef struct {
  // Takes next to no time or memory, and gives all but the weights. The problem is borrowed.
  bool (*open)(const dc_problem *problem, dc_harmonic *h, dc_error *error);
  void (*close)(dc_harmonic *h);

  // The natural frequencies below this one, by Weyl's law.
  double (*count_modes)(const dc_problem *problem, double frequency);

  // θ for each term.
  void (*coefficients)(const dc_harmonic *h, double frequency, double complex *theta);

  // At ω₀. The PML keeps the stretch that it has there.
  bool (*factor)(dc_harmonic *h, double frequency, dc_error *error);

  // Takes the loads and taps of a run, and fills in the channels' sizes. It follows `factor`.
  bool (*wire)(dc_harmonic *h, const dc_channels *channels, dc_error *error);

  // Both apply the inverse of T(ω₀). The second gives the user's triangles' records, each with its
  // real and its imaginary part, of the two fields at this frequency.
  void (*solve)(dc_harmonic *h, dc_harmonic_load load, dc_harmonic_solution solution);
  void (*show)(dc_harmonic *h, dc_harmonic_load load, double frequency, double *records);
} dc_harmonic_methods;

#endif
