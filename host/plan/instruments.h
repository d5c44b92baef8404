// Sources, probes and fluxes as weights on the unknowns, before any choice of lanes or ranks.
#ifndef DC_INSTRUMENTS_H
#define DC_INSTRUMENTS_H

#include "mesh/locate.h"
#include "problem.h"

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

// A flux has three taps for each of the n nodes of a half-edge: the tangential e at that dual node,
// times its weight, and the halves of the scalar's mean from the two sides, at that primal node.
enum { DC_TAPS_PER_POINT = 3 };

// The couplings are needed only until a plan has them.
typedef struct {
  dc_pool coupling_pool;
  dc_couplings loads[2], taps[2];
  int32_t signal_count, tap_count;
  // Probe p has three taps, one a component, for each triangle that it touches: from probe_tap[p]
  // on. With complex fields, each part of a probe counts as one, and a flux has all its taps twice.
  int32_t *probe_tap; // [probe + 1]
  int32_t *flux_tap;  // [flux + 1]
} dc_instruments;

// The lists of taps go into `pool`. The caller frees `coupling_pool`, whatever happens.
bool dc_instruments_build(const dc_problem *problem, dc_pool *pool, dc_instruments *instruments,
                          dc_error *error);

// The micro-cells that hold a point of the user's mesh. Refuses one outside, naming `place`.
bool dc_find_point(const dc_locator *locator, const double point[2], const char *place,
                   dc_hit hits[DC_MAX_HITS], int *count, dc_error *error);

#endif
