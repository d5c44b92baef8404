// The frequencies that a case holds: in its monitors, its signals and its initial data.
#ifndef DC_BAND_H
#define DC_BAND_H

#include "plan/problem.h"

typedef struct dc_band {
  double monitored; // the highest that a flux or the resonances ask for
  double signal;    // the highest below which some signal has 99% of its energy
  int source;       // that signal's
  double quiet;     // the time from which all signals are under 1e-4 of their peaks, or infinity
  double crossing;  // the time that the slowest wave takes over the mesh's diagonal
  double memory;    // of the materials' lines; see line_memory.h
  double interval;  // between samples that hold all of the run's fields; 0 if they have jumps
  bool has_static_part; // the vector has initial data, or a signal whose integral is not zero
  double initial;       // the root of the initial data's mean square frequency
  double initial_error; // about the relative error with which the mesh holds that data
  int32_t roughest;     // the triangle with the most of that error
} dc_band;

// A pulse reaches so many times its mean frequency.
#define DC_PULSE_REACH 1.5

// The highest that matters.
double dc_band_edge(const dc_band *band);

// `dt` is a step that resolves whatever the mesh can carry. All ranks find the same.
bool dc_find_band(const dc_problem *problem, double dt, int threads, dc_band *band,
                  dc_error *error);

// When the record for the resonances begins. A run that ends by itself waits for its sources.
double dc_start_of_fit(const dc_problem *problem, const dc_band *band);

#endif
