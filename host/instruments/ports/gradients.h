// The derivatives of S by constants. By reciprocity, each is an overlap of two runs' fields over
// the triangles that the constant changes. docs/gradients.md has the formula.
#ifndef DC_PORTS_GRADIENTS_H
#define DC_PORTS_GRADIENTS_H

#include "instruments/instrument.h"
#include "pairs.h"
#include "runs.h"

typedef struct {
  const dc_port_keys *keys; // null if there are no gradients
  dc_pool *pool;            // of the first run, which outlasts the others
  dc_changes changes;
  dc_study study;
  int64_t field_size;
  double complex *fields; // [run][tap][frequency]
  double complex *values; // [constant][pair][frequency]; null until they are known
} dc_gradients;

// Finds what each constant changes. There may be so many runs.
bool dc_open_gradients(dc_coupler *b, const dc_port_keys *keys, const dc_port_modes *modes,
                       int runs, dc_gradients *g);

// Gives the spectrum, whose transforms the second function keeps.
int dc_tap_for_gradients(dc_coupler *b, const dc_gradients *g);
bool dc_keep_for_gradients(const dc_readings *readings, int spectrum, const dc_gradients *g);

// Once S is known.
bool dc_find_gradients(const dc_readings *readings, const dc_port_runs *runs, dc_gradients *g);
void dc_report_gradients(const dc_problem *problem, const dc_gradients *g, dc_tree *tree);

#endif
