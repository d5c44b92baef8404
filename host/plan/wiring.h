// How a run's signals and samples are coupled to the unknowns, before any choice of lanes or ranks.
// The instruments make it, and the engine knows them by nothing else.
#ifndef DC_PLAN_WIRING_H
#define DC_PLAN_WIRING_H

#include "problem.h"

#include <complex.h>

// One entry of the plan's loads or taps.
typedef struct {
  int32_t triangle, position; // as in layout.h; with complex fields the triangle is a twin
  int32_t channel;            // the source, or the tap
  double weight;
} dc_coupling;

typedef struct {
  int64_t count;
  dc_coupling *items; // by dc_field; a tap reads one triangle, or a pair of twins
} dc_couplings;

// A curve has three taps for each of the n nodes of a half-edge: the tangential e at that dual
// node, times its weight, and the two sides' parts of the scalar, at that primal node.
enum { DC_TAPS_PER_POINT = 3 };

// A signal that the program makes: a term of the band's pulse, or the integral of a source's
// signal.
typedef struct {
  dc_field field;
  int integral_of; // a source, or -1
  double delay;
  int order; // see pulse.h
  bool quadrature;
} dc_waveform;

// Taps whose transforms are taken.
typedef struct {
  dc_name name;
  int count;
  const double *frequencies;
  // By frequency: how much, from 0 to 1, it matters that the transforms have converged there before
  // the run ends. Null stands for all ones.
  const double *needs;
  bool is_bulky; // Its taps fill a volume, so that few of their samples can be kept.
} dc_spectrum;

// The couplings are needed only until a plan has them.
typedef struct {
  int excitation; // that this run launches
  dc_pool coupling_pool;
  dc_couplings loads[2], taps[2];
  int32_t signal_count, tap_count; // the signals are the sources', and then the waveforms
  dc_waveform *waveforms;
  double lag; // by so much a launch outlasts the pulse's way through the mesh
  int spectrum_count;
  dc_spectrum *spectra;
  // Probe p has three taps, one a component, for each triangle that it touches: from probe_tap[p]
  // on. With complex fields, each part of a probe counts as one, and a curve has all its taps
  // twice.
  int32_t *probe_tap;    // [probe + 1]
  int32_t *spectrum_tap; // [spectrum + 1]

  // Null, or the power that the program has launched at a frequency; NaN where that is next to
  // none. It is known once the run has been concluded.
  double (*launched_power)(const void *launcher, double frequency);
  // Null, or the transform of the launched wave's amplitude, at one of the band's ascending
  // frequencies. It is known once the launcher has concluded the run.
  double complex (*launched_wave)(const void *launcher, int index);
  const void *launcher;
  // Null for all ones, or the launched wave over the pulse, at each of the whole field's
  // frequencies.
  const double complex *launch_gains;
} dc_wiring;

#endif
