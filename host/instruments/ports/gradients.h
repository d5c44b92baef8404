// The derivatives of S by constants. By reciprocity, each is an overlap of two runs' fields over
// the triangles that the constant changes. docs/gradients.md has the formula.
#ifndef DC_PORTS_GRADIENTS_H
#define DC_PORTS_GRADIENTS_H

#include "instruments/instrument.h"
#include "nudges.h"
#include "runs.h"

typedef struct {
  const dc_nudges *nudges;
  dc_pool *pool;   // of the first run, which outlasts the others
  int32_t *starts; // [constant + 1]: its first variation
  dc_variation *variations;
  int32_t *slots, slot_count; // [triangle]: 1 + its place among those that are tapped, or 0
  double complex **fields;    // [run], each [tap][frequency]
  double complex *values;     // [constant][pair][frequency]; null until they are known
} dc_gradients;

// Finds what each constant changes. There may be so many runs.
bool dc_open_gradients(dc_coupler *b, const dc_port_keys *keys, int runs, dc_gradients *g);

// Gives the spectrum, whose transforms the second function keeps.
int dc_tap_for_gradients(dc_coupler *b, const dc_gradients *g);
bool dc_keep_for_gradients(const dc_readings *readings, int spectrum, const dc_gradients *g);

// Once S is known.
bool dc_find_gradients(const dc_readings *readings, const dc_port_runs *runs, dc_gradients *g);
void dc_report_gradients(const dc_problem *problem, const dc_gradients *g, dc_tree *tree);

#endif
