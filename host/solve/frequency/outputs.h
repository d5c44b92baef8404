// The frequencies at which runs are read, and the places that a piece's answers go to.
#ifndef DC_FREQUENCY_OUTPUTS_H
#define DC_FREQUENCY_OUTPUTS_H

#include "piece.h"

// The wiring still has its couplings.
typedef struct {
  const dc_wiring *wiring;
  double complex **spectra; // [spectrum], each [tap][frequency]
  double complex *probes;   // [tap][frequency of the band, ascending]
  double *shifts;  // [frequency of the band, ascending]: that of the factors, and so of the PML
  double **fields; // null, or the caller's room for the records at each frequency of `whole_field`
} dc_swept_run;

// Gives it spectra and probes of zeros, which are right at the frequency 0.
bool dc_open_swept_run(const dc_problem *problem, dc_swept_run *run, dc_pool *pool,
                       dc_error *error);

// Positive, ascending and without repeats.
typedef struct {
  int count;
  double *items;
} dc_frequency_list;

// All that the problem asks for.
bool dc_list_frequencies(const dc_problem *problem, dc_pool *pool, dc_frequency_list *list,
                         dc_error *error);

void dc_fill_outputs(const dc_reduced *model, const dc_piece *piece, const dc_swept_run *run);

#endif
