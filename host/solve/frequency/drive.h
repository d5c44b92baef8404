// The spectra of a run's signals, which are what time steps would transform them to.
#ifndef DC_FREQUENCY_DRIVE_H
#define DC_FREQUENCY_DRIVE_H

#include "discrete/harmonic.h"

// Gives the transform of one of the experiment's sources.
typedef struct {
  bool (*transform)(void *context, int source, int count, const double *frequencies,
                    double complex *spectrum, dc_error *error);
  void *context;
} dc_source_transformer;

typedef struct {
  const dc_problem *problem;
  const double *frequencies; // borrowed
  dc_channels channels;
  struct dc_channel_spectrum *spectra; // [channel]
} dc_drive;

bool dc_open_drive(dc_drive *d, const dc_problem *problem, const dc_wiring *wiring,
                   dc_source_transformer sources, int count, const double *frequencies,
                   dc_pool *pool, dc_error *error);

// The amplitudes of discrete/harmonic.h at one of those frequencies, with the factors at `shift`.
void dc_amplitudes_at(const dc_drive *d, int index, double shift, double complex *amplitudes);

#endif
