// A plane wave that falls on a stack of layers, with all its echoes, at one frequency.
#ifndef DC_PLANE_WAVES_FLAT_WAVE_H
#define DC_PLANE_WAVES_FLAT_WAVE_H

#include "background.h"

// The wave that goes inwards is `size` at the layer's top. The other is `echo` times it at the
// bottom.
typedef struct {
  double complex number, admittance; // across the layer
  double complex inverse_weight;     // one over ω times the vector's weight
  double complex size, echo;
} dc_stratum_wave;

// Before the stack, the incident scalar is 1 at the origin.
typedef struct {
  const dc_stack *stack;
  double along;           // the wave number
  dc_stratum_wave *waves; // [stratum]; the caller gives the room
} dc_flat_wave;

void dc_solve_flat_wave(const dc_domain *domain, double frequency, dc_flat_wave *wave);

// The two waves' scalars at a depth, without their phase along the layer. In the PML, a depth is
// complex.
typedef struct {
  double complex inwards, outwards;
} dc_two_ways;
dc_two_ways dc_flat_wave_at(const dc_flat_wave *wave, int stratum, double complex depth);

// The wave number in the medium before the stack, or 0 if that takes waves in or lets none travel.
double dc_outer_number(const dc_domain *domain, const dc_outlook *outlook, double frequency);

#endif
