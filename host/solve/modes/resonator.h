// The resonances of an open or lossy resonator. It moves the PML as far out as their Q needs.
#ifndef DC_MODES_RESONATOR_H
#define DC_MODES_RESONATOR_H

#include "enclosure.h"

// Round-off hides any smaller loss.
#define DC_HIGHEST_Q 1e13

typedef struct {
  dc_complex omega;
  double doubt;       // the share of its Q that depends on the PML
  dc_complex *fields; // see physical.h
  dc_complex *slopes; // [constant]: of ω², if the enclosure has changes
} dc_quasi_mode;

// Gives up to `*count` of those nearest ω, the nearest first, with fields from the pool. The form
// is the last that the enclosure has built.
bool dc_solve_resonator(const dc_enclosure *enclosure, double omega, int *count, dc_pool *pool,
                        dc_quasi_mode *modes, dc_error *error);

#endif
